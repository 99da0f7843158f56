"""What the plot of a study shows."""

from typing import TYPE_CHECKING

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.studies.validate.agreement import Agreement, by_reference, units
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
    evidence = results.evidence
    kinds = {kind: members for kind, members in evidence.groups().items() if kind != ALL}
    kinds["no stated distortion" if kinds else "pairs"] = evidence.distortions == ""
    shown = {kind: members for kind, members in kinds.items() if (members & ~evidence.failed).any()}
    scatters = [
        Scatter(row.metric, _caption(row), evidence.scores[row.jnd][row.metric], row.curve) for row in results.ranking
    ]
    return scatter_figure(results.title, evidence.opinions, shown, scatters)


def _caption(row: Agreement) -> str:
    figures = [f"{name} {value:.4f}" for name, value in (("SROCC", row.srocc), ("PLCC", row.plcc)) if value is not None]
    left_out = row.infinite + row.undefined
    return ", ".join((figures or [row.note]) + [f"{left_out} left out"] * bool(left_out))


def _trends(results: Results) -> "Figure":
    evidence = results.evidence
    scored = np.flatnonzero(~evidence.failed)
    references = evidence.references[scored]
    halves = [scored[half] for half in random_halves(units(references), results.seed)]

    def along(metric: str, statistic: str, pairs: Array) -> Array:
        opinions = evidence.opinions[pairs]
        return np.array([_correlate(statistic, evidence.scores[jnd][metric][pairs], opinions) for jnd in results.jnds])

    trends = [
        Trend(metric, title, along(metric, name, scored), [along(metric, name, half) for half in halves])
        for metric in evidence.columns
        for name, title in STATISTICS.items()
    ]
    subsets = f"random halves of the {'references' if by_reference(references) else 'pairs'}"
    return jnd_figure(results.title, results.jnds, trends, subsets)


def _correlate(statistic: str, scores: Array, opinions: Array) -> float:
    x, y = scores[np.isfinite(scores)], opinions[np.isfinite(scores)]
    return np.nan if correlations.obstacle(x, y) else getattr(correlations, statistic)(x, y)
