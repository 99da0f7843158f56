"""--target: the cheapest level whose scores are good enough."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from iqa_cli.checks.thresholds import by_column, parse_assignments
from iqa_cli.settings.columns import Column, require_columns
from iqa_cli.studies.sweep.colours.palettes import Palette
from iqa_cli.studies.sweep.trials import Row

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


def judged(series: Sequence[Row], target: Target) -> list[Row]:
    """The rows of one image and kind, with their verdicts. All are looked at, since scores can rise and fall."""
    cheapest = min((row for row in series if _reaches(row, target)), key=_cost, default=None)
    return [
        replace(row, target="cheapest" if row is cheapest else "reached" if _reaches(row, target) else "missed")
        if row.scores
        else row
        for row in series
    ]


def _reaches(row: Row, target: Target) -> bool:
    return all(
        (score := row.scores.get(column.name)) is not None
        and column.metric.badness(score) <= column.metric.badness(value)
        for column, value in target.items()
    )


def _cost(row: Row) -> tuple[float, float]:
    """The bytes or the colours; with neither, the stronger a distortion the cheaper. The lower level breaks a tie."""
    level = 0 if isinstance(row.step.level, Palette) else row.step.level
    return row.costs.get("bytes") or row.costs.get("colours") or -abs(level - row.step.kind.neutral), level
