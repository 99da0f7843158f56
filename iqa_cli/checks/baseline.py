"""Holding scores against those of an earlier run: `--baseline` and `--tolerance`."""

import itertools
import math
import posixpath
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from iqa_cli.checks.earlier_results import Saved, SavedRow
from iqa_cli.checks.thresholds import apart
from iqa_cli.errors import InputError
from iqa_cli.pairing import Pair
from iqa_cli.scoring.rows import Miss
from iqa_cli.settings.columns import Column
from iqa_cli.spelling import canonical, escaped

Scores = Mapping[str, float | None]


def rounding(score: float) -> float:
    """The default tolerance: how far the last digits may differ between processors."""
    return 1e-6 * max(abs(score), 0.1) if math.isfinite(score) else 0


class Baseline:
    """An earlier run, matched with the pairs of this one.

    Attributes:
        gone: The earlier rows that no pair of this run matches.
    """

    def __init__(
        self, saved: Saved, pairs: Sequence[Pair], columns: Sequence[Column], tolerances: Mapping[Column, float]
    ) -> None:
        _require_same_columns(saved, [column.name.lower() for column in columns])
        self.path = saved.path
        self._saved, self._columns, self._tolerances = saved, columns, tolerances
        self._matched, self.gone = _match(saved, pairs)

    def before(self, pair: Pair) -> dict[str, float | None] | None:
        """The earlier scores of a pair; None if it is new."""
        row = self._matched.get(pair)
        return row and {column.name: row.scores[column.name.lower()] for column in self._columns}

    def misses(self, scores: Scores, before: Scores, allow_new: bool) -> Iterator[Miss]:
        for column in self._columns:
            name, allowed = column.name, self._tolerances.get(column, 0)
            new, old = scores.get(name), before[name]
            if old is None:
                if new is not None and not allow_new:
                    yield Miss(name, f"{name} has no score in the baseline")
            elif new is None:
                yield Miss(name, f"{name} has no score, but the baseline's is {old:.6g}")
            elif column.metric.badness(new) > column.metric.badness(old) + allowed + rounding(old):
                beyond = f" by more than {allowed:g}" if allowed else ""
                yield Miss(name, f"{name} {apart(new, old)} is worse than the baseline's {apart(old, new)}{beyond}")

    def warnings(self, settings: Mapping[str, Any]) -> list[str]:
        """What to say of the file, and of options that it was made with and this run is not."""
        theirs = self._saved.settings
        keys = [key for key in settings if key in theirs and key not in ("metrics", "modes")]
        changed = [f"{key} was {theirs[key]} and is {settings[key]}" for key in keys if theirs[key] != settings[key]]
        return self._saved.messages + [f"{self.path} was made with other settings: {'; '.join(changed)}"] * bool(
            changed
        )


def _require_same_columns(saved: Saved, names: Sequence[str]) -> None:
    if lacking := [name for name in names if name not in saved.columns]:
        cause = f"the baseline has no column {', '.join(lacking)}"
    elif extra := [name for name in saved.columns if name not in names]:
        cause = f"the baseline has the column {', '.join(extra)}, which this run does not score"
    else:
        return
    raise InputError(cause, "give the -m and -c that it was made with, or write it anew with -o", subject=saved.path)


def _match(saved: Saved, pairs: Sequence[Pair]) -> tuple[dict[Pair, SavedRow], list[SavedRow]]:
    """Each pair's earlier row, by its path inside its test folder, and the rows left over."""
    by_path: dict[str, list[SavedRow]] = defaultdict(list)
    for row in saved.rows:
        by_path[_key(row.test)].append(row)
    matched: dict[Pair, SavedRow] = {}

    def claim(pair: Pair, path: str) -> None:
        if rows := by_path.get(_key(path)):
            matched[pair] = max(rows, key=lambda row: _common_end(row.reference, pair.reference))
            rows.remove(matched[pair])

    for pair in pairs:
        if not pair.group:
            claim(pair, pair.test)
    others = [pair for pair in pairs if pair not in matched]
    roots = _earlier_roots(saved.path, [path for path, rows in by_path.items() if rows], others)
    for pair in others:
        if pair.group in roots:
            claim(pair, posixpath.join(roots[pair.group], _inside(pair)))
    return matched, [row for rows in by_path.values() for row in rows]


def _earlier_roots(source: str, paths: Sequence[str], pairs: Sequence[Pair]) -> dict[str, str]:
    """Where each test folder was: in the same place, else under the same name, else where most of its images were."""
    names: dict[str, set[str]] = defaultdict(set)
    for pair in pairs:
        names[pair.group].add(_inside(pair))
    votes = {group: _count_by_folder(paths, names[group]) for group in names}
    roots = {group: _key(group) for group in votes if group and _key(group) in votes[group]}
    for group in [group for group in votes if group not in roots]:
        free = [root for root in votes[group] if root not in roots.values()]
        ranks = {root: (bool(group and _common_end(root, group)), votes[group][root]) for root in free}
        top = max(ranks.values(), default=(False, 0))
        best = [root for root in free if ranks[root] == top]
        is_a_guess = len(best) > 1 or (len(free) > 1 and len(votes) - len(roots) > 1 and not top[0])
        if is_a_guess:
            one, other, *_ = best if len(best) > 1 else free
            cause = f"the images{f' of {group}' * bool(group)} could be those of {one} or of {other}"
            raise InputError(cause, "keep each test folder's own name, or give each its own baseline", subject=source)
        if best:
            roots[group] = best[0]
    return roots


def _count_by_folder(paths: Sequence[str], names: set[str]) -> Counter[str]:
    return Counter(folder for path in paths for folder, name in _splits(path) if name in names)


def _key(path: str) -> str:
    return posixpath.normpath(canonical(escaped(path)).replace("\\", "/"))


def _inside(pair: Pair) -> str:
    """A pair's path inside its folder. That of a list may begin by leaving the list's own."""
    return re.sub(r"^(\.\./)+", "", _key(pair.name))


def _splits(path: str) -> Iterator[tuple[str, str]]:
    """Every way to read a path as a folder and a name inside it."""
    yield ".", path
    for position, letter in enumerate(path):
        if letter == "/":
            yield path[:position] or "/", path[position + 1 :]


def _common_end(one: str, other: str) -> int:
    """The number of parts with which two paths both end."""
    parts = zip(*(reversed(_key(path).split("/")) for path in (one, other)), strict=False)
    return sum(1 for _ in itertools.takewhile(lambda both: both[0] == both[1], parts))
