"""Which row of a baseline belongs to which pair, even though the test folders may have moved since."""

import posixpath
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from iqa_cli.checks.earlier_results import EarlierResults, EarlierRow
from iqa_cli.errors import InputError
from iqa_cli.pairing import Pair
from iqa_cli.pairing.pair import Values
from iqa_cli.spelling import canonical, escaped


def match_rows(earlier: EarlierResults, pairs: Sequence[Pair]) -> tuple[dict[Pair, EarlierRow], list[EarlierRow]]:
    """Each pair's earlier row, by its path inside its test folder, and the rows left over."""
    unclaimed: dict[str, list[EarlierRow]] = defaultdict(list)
    for row in earlier.rows:
        unclaimed[_normalised(row.test)].append(row)
    matched: dict[Pair, EarlierRow] = {}

    def claim(pair: Pair, test_path: str) -> None:
        """A test image that has rows against several references takes the one whose reference is most like its own."""
        if rows := unclaimed.get(_normalised(test_path)):
            matched[pair] = max(rows, key=lambda row: _common_ending(row.reference, pair.reference))
            rows.remove(matched[pair])

    for pair in pairs:
        if not pair.group:
            claim(pair, pair.test)
    others = [pair for pair in pairs if pair not in matched]
    try:
        folders = _earlier_folders([path for path, rows in unclaimed.items() if rows], others)
    except InputError as error:
        raise error.about(earlier.path) from None
    for pair in others:
        if pair.group in folders:
            claim(pair, posixpath.join(folders[pair.group], _name_in_folder(pair)))
    left = [row for rows in unclaimed.values() for row in rows]
    moved = _by_fields(
        left, [pair for pair in others if not pair.side.is_a_folder and pair.test and pair not in matched]
    )
    taken = set(map(id, moved.values()))
    return matched | moved, [row for row in left if id(row) not in taken]


def _by_fields(rows: Sequence[EarlierRow], pairs: Sequence[Pair]) -> dict[Pair, EarlierRow]:
    """The pairs of a pattern whose folders have new names, as old-{tool}/ has in new-{tool}/.

    A pair takes the row with its fields and its file's name, if no other pair or row has those.
    """

    def key(fields: Values, test: str) -> tuple[Values, str]:
        return tuple(field for field in fields if field[1]), posixpath.basename(_normalised(test))

    rivals: dict[tuple[Values, str], tuple[list[Pair], list[EarlierRow]]] = defaultdict(lambda: ([], []))
    for pair in pairs:
        rivals[key(pair.fields, pair.test)][0].append(pair)
    for row in rows:
        rivals[key(row.fields, row.test)][1].append(row)
    return {new[0]: old[0] for new, old in rivals.values() if len(new) == len(old) == 1}


def _earlier_folders(paths: Sequence[str], pairs: Sequence[Pair]) -> dict[str, str]:
    """Where each test folder was: in the same place, else under the same name, else where most of its images were."""
    names: dict[str, set[str]] = defaultdict(set)
    for pair in pairs:
        names[pair.group].add(_name_in_folder(pair))
    found = {group: _count_by_folder(paths, names[group]) for group in names}
    folders = {group: _normalised(group) for group in found if group and _normalised(group) in found[group]}
    moved = [group for group in found if group not in folders]
    for group in moved:
        free = {folder: count for folder, count in found[group].items() if folder not in folders.values()}
        if free:
            folders[group] = _likeliest_folder(group, free, has_rivals=len(found) - len(folders) > 1)
    return folders


def _likeliest_folder(group: str, counts: dict[str, int], has_rivals: bool) -> str:
    """The earlier folder of a test folder that has moved. A choice that would be a guess is refused.

    Args:
        counts: How many of its images each earlier folder has.
        has_rivals: Whether other test folders have yet to find theirs too.
    """

    def has_same_name(folder: str) -> bool:
        return bool(group) and _common_ending(folder, group) > 0

    ranks = {folder: (has_same_name(folder), count) for folder, count in counts.items()}
    top = max(ranks.values())
    candidates = [folder for folder in ranks if ranks[folder] == top]
    if len(candidates) == 1 and has_rivals and not has_same_name(candidates[0]):
        candidates = list(counts)  # A count alone cannot tell several test folders apart.
    if len(candidates) > 1:
        images = f"the images of {group}" if group else "the images"
        raise InputError(
            f"{images} could be those of {candidates[0]} or of {candidates[1]}",
            "keep each test folder's own name, or give each its own baseline",
        )
    return candidates[0]


def _count_by_folder(paths: Sequence[str], names: set[str]) -> Counter[str]:
    return Counter(folder for path in paths for folder, name in _splits(path) if name in names)


def _normalised(path: str) -> str:
    return posixpath.normpath(canonical(escaped(path)).replace("\\", "/"))


def _name_in_folder(pair: Pair) -> str:
    """A pair's path inside its test folder. That of a listed pair may begin with ../, which is dropped."""
    return re.sub(r"^(\.\./)+", "", _normalised(pair.name))


def _splits(path: str) -> Iterator[tuple[str, str]]:
    """Every way to read a path as a folder and a name inside it."""
    yield ".", path
    for position, letter in enumerate(path):
        if letter == "/":
            yield path[:position] or "/", path[position + 1 :]


def _common_ending(one: str, other: str) -> int:
    """The number of parts with which two paths both end.

    >>> _common_ending("old/jpeg/a.png", "new/jpeg/a.png")
    2
    """
    parts, other_parts = _normalised(one).split("/"), _normalised(other).split("/")
    count = 0
    while parts and other_parts and parts.pop() == other_parts.pop():
        count += 1
    return count
