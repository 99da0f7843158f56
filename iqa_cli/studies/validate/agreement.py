"""How well each column of scores agrees with people, in each group of pairs and at each JND value."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.studies.validate.ratings import ALL, ScoreTable
from iqa_cli.studies.validate.stats import bootstrap
from iqa_cli.studies.validate.stats.correlations import direction, krocc, pearson, srocc, why_no_correlation
from iqa_cli.studies.validate.stats.logistic import FEWEST_TO_FIT, Logistic, fit_logistic

Verdict = Literal["best", "tied", "worse", ""]

REVERSED = "runs against its own overall direction"


@dataclass(frozen=True, slots=True)
class Agreement:
    """One row of a study. A statistic that does not exist is None, with the reason in `note`.

    Attributes:
        n: The pairs with a finite score, on which every statistic rests.
        verdict: "best" for the highest SROCC of the group at this JND; "tied" if it cannot be told from that.
        is_reversed: Whether the metric ranks this group the other way round from the whole set. It is then "worse".
        infinite, undefined, errors: The group's other pairs.
    """

    metric: str
    jnd: float
    group: str
    n: int
    srocc: float | None = None
    krocc: float | None = None
    plcc: float | None = None
    rmse: float | None = None
    pearson: float | None = None
    srocc_low: float | None = None
    srocc_high: float | None = None
    verdict: Verdict = ""
    is_reversed: bool = False
    infinite: int = 0
    undefined: int = 0
    errors: int = 0
    note: str = ""
    curve: Logistic | None = None


def study(table: ScoreTable, seed: int) -> list[Agreement]:
    """A row for each column, JND value and group, in that order."""
    rows: list[Agreement] = []
    for group, members in table.groups().items():
        opinions, failed = table.opinions[members], table.failed[members]
        resamples = np.zeros((bootstrap.RESAMPLES, len(opinions)), np.uint8)
        resamples[:, ~failed] = bootstrap.draw_resamples(resampling_units(table.references[members][~failed]), seed)
        for jnd, columns in table.scores.items():
            scores = {name: values[members] for name, values in columns.items()}
            counted = [_count_pairs(name, jnd, group, scores[name], failed) for name in scores]
            measured = [_measure(row, scores[row.metric], opinions) for row in counted]
            if group != ALL:
                measured = [_with_direction(row, columns[row.metric], table.opinions, members) for row in measured]
            rows += _judge(measured, scores, opinions, resamples)
    return sorted(rows, key=lambda row: (table.columns.index(row.metric), row.jnd))


def can_resample_by_reference(references: Array) -> bool:
    """Whether pairs can be resampled by their reference: each has a known one, and there are several."""
    return "" not in references and len(np.unique(references)) > 1


def resampling_units(references: Array) -> Array:
    """A label for each pair, shared by those that are drawn together."""
    return references if can_resample_by_reference(references) else np.arange(len(references))


def _count_pairs(metric: str, jnd: float, group: str, scores: Array, failed: Array) -> Agreement:
    """A row that so far only accounts for every pair."""
    finite = int(np.isfinite(scores).sum())
    infinite = int(np.isinf(scores).sum())
    errors = int(failed.sum())
    undefined = len(scores) - finite - infinite - errors
    return Agreement(metric, jnd, group, finite, infinite=infinite, undefined=undefined, errors=errors)


def _measure(row: Agreement, scores: Array, opinions: Array) -> Agreement:
    """The row with its correlations and its fit."""
    finite, defined = np.isfinite(scores), ~np.isnan(scores)
    x, y = scores[finite], opinions[finite]
    if reason := why_no_correlation(x, y):
        return replace(row, note=reason)
    row = replace(row, srocc=srocc(x, y), krocc=krocc(x, y), pearson=pearson(x, y))
    notes = []
    if row.infinite:  # Papers often rank these, and a metric that misses a distortion gains by their absence.
        notes.append(f"SROCC is {srocc(scores[defined], opinions[defined]):.4f} with the infinite scores ranked too")
    if row.n < FEWEST_TO_FIT:
        return replace(row, note="; ".join([f"the fit needs {FEWEST_TO_FIT} pairs", *notes]))
    curve = fit_logistic(x, y)
    predicted = curve(x)
    plcc = 0.0 if why_no_correlation(predicted, y) else pearson(predicted, y)
    rmse = float(np.sqrt(np.mean((predicted - y) ** 2)))
    return replace(row, plcc=plcc, rmse=rmse, curve=curve, note="; ".join(notes))


def _with_direction(row: Agreement, scores: Array, opinions: Array, members: Array) -> Agreement:
    """A group's row, marked if it runs against the whole set, which an absolute correlation would hide."""
    if row.srocc is None:
        return row
    whole = np.isfinite(scores)
    group = whole & members
    if direction(scores[group], opinions[group]) * direction(scores[whole], opinions[whole]) >= 0:
        return row
    return replace(row, is_reversed=True, note=f"{REVERSED}; {row.note}" if row.note else REVERSED)


def _judge(rows: list[Agreement], scores: dict[str, Array], opinions: Array, resamples: Array) -> list[Agreement]:
    """The rows of one group and JND value, with their intervals and verdicts."""
    sroccs = {row.metric: row.srocc for row in rows if row.srocc is not None}
    resampled = {name: bootstrap.resampled_srocc(scores[name], opinions, resamples) for name in sroccs}
    candidates = [row.metric for row in rows if row.metric in sroccs and not row.is_reversed]
    best = max(candidates, key=lambda name: round(sroccs[name], 12), default="")

    def on_shared_pairs(name: str, rival: str) -> Array:
        """A metric is never credited for leaving out pairs that its rival had to score."""
        unshared = np.isfinite(scores[name]) & ~np.isfinite(scores[rival])
        if not unshared.any():
            return resampled[name]
        return bootstrap.resampled_srocc(np.where(unshared, np.nan, scores[name]), opinions, resamples)

    def verdict(name: str) -> Verdict:
        if name == best:
            return "best"
        if name not in candidates:
            return "worse"
        return "worse" if bootstrap.surely_above(on_shared_pairs(best, name), on_shared_pairs(name, best)) else "tied"

    def judged(row: Agreement) -> Agreement:
        low, high = bootstrap.interval(resampled[row.metric]) or (None, None)
        return replace(row, srocc_low=low, srocc_high=high, verdict=verdict(row.metric))

    return [judged(row) if row.metric in sroccs else row for row in rows]
