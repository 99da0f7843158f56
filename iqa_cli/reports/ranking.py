"""The order of rows for a reader who may look at only the first few."""

import heapq
import math
from collections.abc import Iterable

from iqa_cli.runs.comparison import Comparison
from iqa_cli.scoring.rows import Row
from iqa_cli.settings.columns import Column

STATES = ("failed", "error", "unmatched", "allowed", "ok")


def state_of(row: Row) -> str:
    return "allowed" if row.allowed else row.status


def is_checked_with_spot(comparison: Comparison) -> bool:
    """Whether it is a check in which `spot` comes first or has a limit, and is not just one column of many."""
    columns = [comparison.columns[0], *(threshold.column for threshold in comparison.checks.thresholds.all)]
    return comparison.is_a_check and any(map(_is_spot, columns))


def ranked(comparison: Comparison, rows: Iterable[Row], most: int) -> list[Row]:
    """Failures first. Unless the run is sorted or is a check without `spot`, the worst of each state comes first."""
    if comparison.is_sorted or (comparison.is_a_check and not is_checked_with_spot(comparison)):
        return heapq.nsmallest(most, rows, lambda row: STATES.index(state_of(row)))
    return worst_first(comparison, rows, most)


def worst_first(comparison: Comparison, rows: Iterable[Row], most: int) -> list[Row]:
    """By state, and then by the first column that a row misses, or else the first of all. `spot` goes before others."""
    columns = comparison.columns
    if is_checked_with_spot(comparison):
        columns = sorted(columns, key=lambda column: not _is_spot(column))
    positions = {column.name: position for position, column in enumerate(columns)}

    def rank(row: Row) -> tuple[int, float, float]:
        missed = [positions[miss.column] for miss in row.misses if miss.column in positions]
        column = columns[min(missed, default=0)]
        score = row.scores.get(column.name)
        goodness = math.inf if score is None else -column.metric.badness(score)
        return STATES.index(state_of(row)), min(missed, default=math.inf), goodness

    return heapq.nsmallest(most, rows, rank)


def _is_spot(column: Column) -> bool:
    return column.choice.name == "spot" and column.choice.is_built_in
