"""What the plot of a study shows."""

from typing import TYPE_CHECKING

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.studies.validate.agreement import Agreement, can_resample_by_reference, resampling_units
from iqa_cli.studies.validate.figures import Scatter, Trend, jnd_figure, scatter_figure
from iqa_cli.studies.validate.jnd import STATISTICS, random_halves
from iqa_cli.studies.validate.ratings import ALL
from iqa_cli.studies.validate.results import Results
from iqa_cli.studies.validate.stats import correlations

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def draw(results: Results) -> "Figure":
    """Correlation against JND for a range of values; otherwise each metric's scatter, best first."""
    return _trends(results) if results.is_a_range else _scatters(results)


def _scatters(results: Results) -> "Figure":
    table = results.table
    kinds = {kind: members for kind, members in table.groups().items() if kind != ALL}
    kinds["no stated distortion" if kinds else "pairs"] = table.distortions == ""
    shown = {kind: members for kind, members in kinds.items() if (members & ~table.failed).any()}
    scatters = [
        Scatter(row.metric, _caption(row), table.scores[row.jnd][row.metric], row.curve) for row in results.ranking
    ]
    return scatter_figure(results.title, table.opinions, shown, scatters)


def _caption(row: Agreement) -> str:
    parts = [row.note if row.srocc is None else f"SROCC {row.srocc:.4f}"]
    if row.plcc is not None:
        parts.append(f"PLCC {row.plcc:.4f}")
    if left_out := row.infinite + row.undefined:
        parts.append(f"{left_out} left out")
    return ", ".join(parts)


def _trends(results: Results) -> "Figure":
    table = results.table
    scored = np.flatnonzero(~table.failed)
    references = table.references[scored]
    halves = [scored[half] for half in random_halves(resampling_units(references), results.seed)]

    def along(metric: str, statistic: str, pairs: Array) -> Array:
        opinions = table.opinions[pairs]
        return np.array([_correlate(statistic, table.scores[jnd][metric][pairs], opinions) for jnd in results.jnds])

    trends = [
        Trend(metric, title, along(metric, name, scored), [along(metric, name, half) for half in halves])
        for metric in table.columns
        for name, title in STATISTICS.items()
    ]
    subsets = f"random halves of the {'references' if can_resample_by_reference(references) else 'pairs'}"
    return jnd_figure(results.title, results.jnds, trends, subsets)


def _correlate(statistic: str, scores: Array, opinions: Array) -> float:
    x, y = scores[np.isfinite(scores)], opinions[np.isfinite(scores)]
    return np.nan if correlations.why_no_correlation(x, y) else getattr(correlations, statistic)(x, y)
