"""--target: the cheapest level whose scores are good enough."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from iqa_cli.reports.standing import Standing
from iqa_cli.settings.columns import Column, by_column, require_columns
from iqa_cli.settings.value_types import parse_assignments
from iqa_cli.studies.sweep.trials import PALETTE_LENGTH, SweepRow

Target = Mapping[Column, float]
"""The worst score that each column may have."""


def parse_target(texts: Sequence[str], columns: Sequence[Column]) -> Target:
    """Read COLUMN=X, where a metric's name covers all its columns."""
    values = parse_assignments(texts, "--target")
    for name in values:
        require_columns(name, columns, "--target")
    return by_column(values, columns)


def describe(target: Target) -> str:
    """The target as it could be typed."""
    return ", ".join(f"{column.name}={value:.12g}" for column, value in target.items())


def judged(series: Sequence[SweepRow], target: Target) -> list[SweepRow]:
    """The rows of one image and kind, with their verdicts. All are looked at, since scores can rise and fall."""
    cheapest = min((row for row in series if _reaches(row, target)), key=_cost, default=None)

    def with_verdict(row: SweepRow) -> SweepRow:
        if not row.is_scored:
            return row
        if row is cheapest:
            return replace(row, target="cheapest")
        return replace(row, target="reached" if _reaches(row, target) else "missed")

    return [with_verdict(row) for row in series]


def _reaches(row: SweepRow, target: Target) -> bool:
    """A mean does not owe a target to the finite stand-in for a score that is infinitely bad."""
    for column, value in target.items():
        score = row.values.get(column.name)
        if score is None:
            return False
        standing = Standing.of(score, row.infinities.get(column.name, 0), column.metric.badness)
        if standing.badness > column.metric.badness(value) or standing.infinite_badness > 0:
            return False
    return True


def _cost(row: SweepRow) -> tuple[float, float]:
    """The colours or the bytes; with neither, the stronger a distortion the cheaper. The lower level breaks a tie."""
    kind = row.step.kind
    level = row.step.level if isinstance(row.step.level, int | float) else 0
    if kind.family == "degradation":
        return -abs(level - kind.neutral), level
    return row.costs[PALETTE_LENGTH if kind.family == "quantizer" else "bytes"] or 0, level
