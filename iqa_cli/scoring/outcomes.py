"""What a column came to, how several outcomes become one, and the notes that explain them."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from iqa_cli.images.planes import Channel
from iqa_cli.metrics import Metric
from iqa_cli.scoring.notes import Note


class Outcome(NamedTuple):
    """A score, or None where it is undefined, and what the row's note should say of it."""

    score: float | None
    remark: str = ""


class Scores(NamedTuple):
    """A pair's scores by column name, None where undefined, and the notes on them."""

    values: dict[str, float | None]
    notes: tuple[Note, ...]


def mean_of_planes(planes: Mapping[Channel, Outcome]) -> Outcome:
    """The mean, leaving out undefined planes, and infinite ones unless all are.

    >>> mean_of_planes({"L*": Outcome(0.5), "a*": Outcome(None, "the reference is flat"), "b*": Outcome(math.inf)})
    Outcome(score=0.5, remark='a* left out (the reference is flat), b* left out (infinite)')
    """
    defined = {channel: outcome.score for channel, outcome in planes.items() if outcome.score is not None}
    if len(defined) == len(planes) and math.isfinite(total := sum(defined.values())):
        return Outcome(total / len(planes))
    if not defined:
        return Outcome(None, ", ".join(dict.fromkeys(outcome.remark for outcome in planes.values())))
    finite = {channel: score for channel, score in defined.items() if math.isfinite(score)}
    counted = finite or defined
    mean = sum(counted.values()) / len(counted)
    if math.isnan(mean):  # There were infinities of both signs.
        mean = -math.inf

    left_out = defaultdict(list)
    for channel, outcome in planes.items():
        if channel not in counted:
            left_out[outcome.remark or "infinite"].append(channel)
    remark = ", ".join(f"{' and '.join(channels)} left out ({reason})" for reason, channels in left_out.items())
    return Outcome(mean, remark)


def worst_of_backgrounds(metric: Metric, outcomes: Sequence[Outcome]) -> Outcome:
    """The worst of a column's outcomes over the backgrounds on which it has a score."""
    badness = {outcome: metric.badness(outcome.score) for outcome in outcomes if outcome.score is not None}
    if not badness:
        return outcomes[0]
    worst = max(badness, key=lambda outcome: badness[outcome])
    for outcome in outcomes:
        if outcome.score is None:
            return Outcome(worst.score, f"one background left out ({outcome.remark})")
    return worst


def scores_of(outcomes: Mapping[str, Outcome], pair_notes: Iterable[Note] = ()) -> Scores:
    """The scores, the notes on the whole pair, and then one note for all the columns that have the same remark.

    >>> scores_of({"vif_l": Outcome(None, "too small"), "ifc_l": Outcome(None, "too small")}).notes
    (Note(text='undefined (too small)', columns=('vif_l', 'ifc_l'), warning=''),)
    """
    values = {}
    columns_by_text: dict[str, list[str]] = {}
    for name, (score, remark) in outcomes.items():
        values[name] = score
        if remark:
            text = f"undefined ({remark})" if score is None else remark
            columns_by_text.setdefault(text, []).append(name)
    notes = list(pair_notes)
    for text, names in columns_by_text.items():
        notes.append(Note(text, tuple(names)))
    return Scores(values, tuple(notes))
