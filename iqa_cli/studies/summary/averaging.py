"""What is averaged where an image has several rows in one group, and whether that is alike in all the groups."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas

from iqa_cli.arrays import Array
from iqa_cli.lists.rows import column_key
from iqa_cli.studies.summary.groups import Groups
from iqa_cli.studies.summary.reading.results import Results


class Averaging(NamedTuple):
    """Nothing, by default.

    Attributes:
        fields: The settings that vary among the rows of one image in a group.
        uneven_fields: Those of which an image has other values in one group than in another.
        has_uneven_counts: Whether an image has more rows in one group than in another.
        repeats: The rows whose test file is in their group already.
    """

    fields: Sequence[str] = ()
    uneven_fields: Sequence[str] = ()
    has_uneven_counts: bool = False
    repeats: int = 0

    @property
    def is_uneven(self) -> bool:
        return bool(self.uneven_fields) or self.has_uneven_counts


def averaging_of(results: Results, groups: Groups, along: Sequence[str]) -> Averaging:
    """`along` is the field of the curves, if each group is one. Curves need not have the same points."""
    counts = np.bincount(groups.cell_of_row)
    if len(counts) == len(groups.rows):
        return Averaging()
    fields, uneven = [], []
    used = set(map(column_key, [*groups.fields, *along]))
    for field in results.own_fields:
        if field not in used and results.all_have(field):
            values, codes = np.unique(results.field(field).codes[groups.rows], return_inverse=True)
            cells, codes = np.divmod(np.unique(groups.cell_of_row * len(values) + codes), len(values))
            is_a_setting = len(values) <= groups.count * counts.max()  # A measurement, such as a time, has more values.
            if is_a_setting and len(cells) > len(counts):
                fields.append(field)
                if not _are_alike_in_all_groups(groups, cells, codes):
                    uneven.append(field)
    has_uneven_counts = not along and not _are_alike_in_all_groups(groups, np.arange(len(counts)), counts)
    pairs = pandas.DataFrame({"cell": groups.cell_of_row, "test": results.tests[groups.rows]})
    repeats = int(pairs[results.is_paired[groups.rows]].duplicated().sum())
    return Averaging(fields, uneven, has_uneven_counts, repeats)


def _are_alike_in_all_groups(groups: Groups, cells: Array, codes: Array) -> bool:
    """Whether each code that one cell of an image has is had by all of them. No cell may have a code twice."""
    code_count = codes.max() + 1
    keys, holders = np.unique(groups.image_of_cell[cells] * code_count + codes, return_counts=True)
    return bool((holders == np.bincount(groups.image_of_cell)[keys // code_count]).all())
