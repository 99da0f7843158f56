"""Rows in groups, and which groups compete."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from iqa_cli.arrays import Array
from iqa_cli.errors import InputError
from iqa_cli.studies.summary.reading.labels import Labels, as_numbers
from iqa_cli.studies.summary.reading.results import Results
from iqa_cli.studies.summary.stats.codes import any_by, numbered
from iqa_cli.wording import listing, suggestion

_MOST_LISTED = 12  # values in a message


class Groups:
    """A group for each combination of some fields' values that the rows have, numbered in the values' order.

    A *cell* is one image in one group. A *contest* is some groups that are linked by the images that they share: with
    `--by dataset,tool`, the tools of each data set.

    Attributes:
        rows: The positions of the rows that belong to a group. One with no score and an empty field belongs to none.
        cell_of_row: For each of those rows.
        group_of_cell, image_of_cell: Cells are in the order of their groups, and then of their images.
    """

    def __init__(self, results: Results, fields: Sequence[str]) -> None:
        self.fields = list(fields)
        self.images = results.images.values
        labels = {field: results.field(field) for field in fields}
        has_a_place = ~results.images.rows_with("")
        for each in labels.values():
            has_a_place &= results.is_scored | ~each.rows_with("")
        self.rows = np.flatnonzero(has_a_place)

        group_of_row, firsts = numbered([each.codes[self.rows] for each in labels.values()], len(self.rows))
        self.count = len(firsts)
        self._labels = {field: Labels(each.values, each.codes[self.rows[firsts]]) for field, each in labels.items()}
        image_of_row = results.images.codes[self.rows]
        self.cell_of_row, firsts = numbered([group_of_row, image_of_row], len(self.rows))
        self.group_of_cell, self.image_of_cell = group_of_row[firsts], image_of_row[firsts]

        nodes = self.count + len(self.images)
        links = coo_array((np.ones(len(firsts)), (self.group_of_cell, self.count + self.image_of_cell)), (nodes, nodes))
        self.contest_count, contests = connected_components(links, directed=False)
        self.contest_of_group, self.contest_of_image = contests[: self.count], contests[self.count :]

    def value(self, group: int, field: str) -> str:
        labels = self._labels[field]
        return labels.values[labels.codes[group]]

    def values(self, field: str) -> list[str]:
        """Those that some group has, in order."""
        labels = self._labels[field]
        return [labels.values[code] for code in np.unique(labels.codes)]

    def name(self, group: int, fields: Sequence[str] | None = None) -> str:
        """What a sentence calls a group, by all of its fields or by some: "pngquant", or "pngquant k=16"."""
        values = {field: self.value(group, field) for field in (self.fields if fields is None else fields)}
        words = [f"{field}={value}" if as_numbers([value]) else value for field, value in values.items() if value]
        return " ".join(words) or " ".join(f"no {field}" for field in values) or "all rows"

    def numbered_by(self, fields: Sequence[str]) -> Array:
        """For each group, a number that it shares with those that have the same values of some fields."""
        return numbered([self._labels[field].codes for field in fields], self.count)[0]

    def split_by(self, fields: Sequence[str]) -> list[list[int]]:
        """The groups that share each combination of some fields' values, in order."""
        members = defaultdict(list)
        for group, number in enumerate(self.numbered_by(fields).tolist()):
            members[number].append(group)
        return [members[number] for number in sorted(members)]

    def cells_with(self, flags: Array) -> Array:
        """For each cell, whether any of its rows is flagged."""
        return any_by(self.cell_of_row, flags, len(self.group_of_cell))

    def anchors(self, against: Mapping[str, str]) -> Array:
        """For each group, the one that has the given values and is like it in the other fields; −1 if there is none."""
        is_anchor = np.ones(self.count, bool)
        for field, value in against.items():
            is_anchor &= self._labels[field].rows_with(self._spelt_as_in_rows(field, value))
        if not is_anchor.any():
            raise InputError(
                f"no group has {' and '.join(map('='.join, against.items()))}", "name one that the rows have"
            )
        family = self.numbered_by([field for field in self.fields if field not in against])
        anchor_of_family = np.full(self.count, -1)
        anchor_of_family[family[is_anchor]] = np.flatnonzero(is_anchor)
        return anchor_of_family[family]

    def cells_of(self, groups: Array, images: Array) -> Array:
        """The cell of each group and image; −1 where there is none."""
        keys, wanted = self.group_of_cell * len(self.images) + self.image_of_cell, groups * len(self.images) + images
        cells = np.searchsorted(keys, wanted).clip(max=len(keys) - 1)
        return np.where(keys[cells] == wanted, cells, -1)

    def _spelt_as_in_rows(self, field: str, typed: str) -> str:
        """A value may be typed as the same number, or a folder with its final slash."""
        values = self.values(field)
        if typed in values:
            return typed
        number = as_numbers([typed])
        near = [value for value in values if value == typed.removeprefix("./").rstrip("/")]
        near += [value for value in values if number and as_numbers([value]) == number]
        if len(near) == 1:
            return near[0]
        remedy = f"{suggestion(typed, values)}the values of {field} are {listing(values, _MOST_LISTED)}"
        raise InputError(f"no row has {field}={typed}", remedy)
