"""What a column came to, how several outcomes become one, and the note that explains them."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from iqa_cli.images.planes import Channel
from iqa_cli.metrics import Metric


class Outcome(NamedTuple):
    """A score, or None where it is undefined, and what the row's note should say of it."""

    score: float | None
    remark: str = ""


class Scores(NamedTuple):
    """A pair's scores by column name, None where undefined, and the note on them."""

    values: dict[str, float | None]
    note: str


def mean_of_planes(planes: Mapping[Channel, Outcome]) -> Outcome:
    """The mean, leaving out undefined planes, and infinite ones unless all are.

    >>> mean_of_planes({"L*": Outcome(0.5), "a*": Outcome(None, "the reference is flat"), "b*": Outcome(math.inf)})
    Outcome(score=0.5, remark='a* left out (the reference is flat), b* left out (infinite)')
    """
    defined = {channel: outcome.score for channel, outcome in planes.items() if outcome.score is not None}
    if not defined:
        return Outcome(None, ", ".join(dict.fromkeys(outcome.remark for outcome in planes.values())))
    counted = {channel: score for channel, score in defined.items() if math.isfinite(score)} or defined
    left_out = _grouped((outcome.remark or "infinite", c) for c, outcome in planes.items() if c not in counted)
    mean = sum(counted.values()) / len(counted)
    remark = ", ".join(f"{' and '.join(channels)} left out ({reason})" for reason, channels in left_out.items())
    return Outcome(-math.inf if math.isnan(mean) else mean, remark)


def worst(metric: Metric, outcomes: list[Outcome]) -> Outcome:
    """The worst of a column's outcomes over the backgrounds on which it has a score."""
    defined = {outcome: metric.badness(outcome.score) for outcome in outcomes if outcome.score is not None}
    if not defined:
        return outcomes[0]
    chosen = max(defined, key=defined.__getitem__)
    reason = next((outcome.remark for outcome in outcomes if outcome.score is None), "")
    return chosen._replace(remark=f"one background left out ({reason})") if reason else chosen


def summarise(outcomes: Mapping[str, Outcome], remarks: Iterable[str] = ()) -> Scores:
    """Columns with the same thing to say share one clause of the note.

    >>> summarise({"vif_l": Outcome(None, "too small"), "ifc_l": Outcome(None, "too small")}).note
    'vif_l, ifc_l: undefined (too small)'
    """
    said = _grouped(
        (f"undefined ({remark})" if score is None else remark, name)
        for name, (score, remark) in outcomes.items()
        if remark
    )
    clauses = [*remarks, *(f"{', '.join(names)}: {remark}" for remark, names in said.items())]
    return Scores({name: outcome.score for name, outcome in outcomes.items()}, "; ".join(clauses))


def _grouped(entries: Iterable[tuple[str, str]]) -> dict[str, list[str]]:
    groups = defaultdict(list)
    for key, member in entries:
        groups[key].append(member)
    return groups
