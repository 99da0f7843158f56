"""What stands left of the scores in the table of a comparison."""

import os
from collections.abc import Iterable

from iqa_cli.lists.spool import has_repeats
from iqa_cli.pairing import Pair, Side
from iqa_cli.runs.comparison import Comparison
from iqa_cli.scoring.rows import Row


class RowLabels:
    """The least that tells the rows apart, and then their status if there is one to tell.

    That is the fields of a pattern, if they do. Otherwise it is the test's name, with its folder among several, its
    reference if it has several, and any fields that its name does not show.
    """

    def __init__(self, comparison: Comparison, with_status: bool) -> None:
        examples = _one_of_each_kind(comparison.pairs)
        ungrouped = (pair.test for pair in comparison.pairs if pair.test and not pair.group)
        self._with_reference = any(not pair.group for pair in examples) and has_repeats(ungrouped)
        self._with_folder = len({pair.group for pair in examples}) > 1
        self._with_status = with_status
        self._by_fields = _fields_tell_apart(examples)
        has_test_patterns = any(pair.combination for pair in examples)
        self._fields = comparison.fields if self._by_fields or not has_test_patterns else ()
        self.titles = self._those_shown("Reference", "Image", list(self._fields), "Status")

    def of(self, row: Row) -> list[str]:
        pair = row.pair
        name = os.path.join(pair.group, pair.name) if self._with_folder else pair.name
        values = [pair.value_of(field) for field in self._fields]
        if self._by_fields and not all(values):
            values[values.index("")] = name
        return self._those_shown(pair.reference, name, values, row.status)

    def of_mean(self, side: Side | None) -> list[str]:
        """For the mean of one side, or of all the rows. A combination's values stand in their own columns."""
        values = dict(side.values) if side and self._by_fields else {}
        labels = [values.get(title, "") for title in self.titles]
        labels[labels.index("")] = f"Mean of {side}" if side and not values else "Mean"
        return labels

    def _those_shown(self, reference: str, name: str, values: list[str], status: str) -> list[str]:
        names = [reference, name] if self._with_reference else [name]
        labels = values if self._by_fields else names + values
        return [*labels, status] if self._with_status else labels


def _one_of_each_kind(pairs: Iterable[Pair]) -> list[Pair]:
    """Enough pairs to show every group and side, with a partner and without, so that a long run is read only once."""
    return list({(pair.group, pair.combination, bool(pair.reference and pair.test)): pair for pair in pairs}.values())


def _fields_tell_apart(pairs: Iterable[Pair]) -> bool:
    """Whether the test images are the files of one pattern, whose fields then say all that their names do."""
    sides = {pair.side for pair in pairs if pair.reference and pair.test}
    return len({side.argument for side in sides}) == 1 and not any(side.is_a_folder for side in sides)
