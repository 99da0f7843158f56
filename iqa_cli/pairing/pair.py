"""What pairing produces."""

import operator
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple

from iqa_cli.errors import Problem

Values = tuple[tuple[str, str], ...]
"""Some fields, each with its value."""


class Side(NamedTuple):
    """Test images whose means compete with those of others: a test folder, or a combination of a pattern's own fields.

    Attributes:
        argument: The folder or the pattern, as typed.
        values: Of the fields that the references lack.
        is_a_folder: Whether the argument names a folder or folders, and not the files themselves.
    """

    argument: str
    values: Values = ()
    is_a_folder: bool = False

    def __str__(self) -> str:
        """Such as "out/{name}_octree_8.png"."""
        text = self.argument
        for name, value in self.values:
            text = text.replace(f"{{{name}}}", value)
        return text


@dataclass(frozen=True, slots=True)
class Pair:
    """A reference and a test image to score, or a file that has no partner.

    Attributes:
        reference: The path as the user would type it, or a colour such as "#ffab0e"; "" if the test has no partner.
        test: The path as the user would type it; "" if the reference has no partner.
        name: The test's path inside its folder or list, with forward slashes (the reference's if there is no test).
            It stays the same when the folder moves.
        group: The TEST folder that the pair belongs to, as typed; "" for single files and lists. For a pattern, it
            is the folder in which its fields begin.
        problem: Why the pair cannot be judged, where pairing already knows.
        name_in_tree: For a single file against a folder, its path from where that folder shows its tree to begin.
            For a pattern, the path that the test image would have in a plain test folder.
        fields: Those that are known, from patterns or from the kept columns of a list.
        combination: Where the test is a pattern, that and the values of its own fields.
    """

    reference: str
    test: str
    name: str
    group: str = ""
    problem: Problem | None = None
    name_in_tree: str = field(default="", compare=False)
    fields: Values = ()
    combination: Side | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        """Long runs keep their pairs pickled, and a dataclass's own way takes several times as long."""
        return Pair, _values_of(self)

    @property
    def side(self) -> Side:
        return self.combination or Side(self.group, is_a_folder=True)

    def value_of(self, field: str) -> str:
        """The value of a field; "" if the pair has none."""
        return dict(self.fields).get(field, "")


_values_of = operator.attrgetter(*(each.name for each in fields(Pair)))


class Pairing(NamedTuple):
    """The pairs of a run, in the order of its rows, and lines for standard error on how they were found.

    Attributes:
        dead_end: If no test image has a reference, why not and what would help.
        fields: The names of all the pairs' fields, in the order of their columns.
    """

    pairs: Sequence[Pair]
    messages: list[str]
    dead_end: Problem | None = None
    fields: tuple[str, ...] = ()


NOTHING_PAIRS = "nothing to compare: no test image has a reference"


def has_a_pair(pairs: Iterable[Pair]) -> bool:
    """Whether any file has a partner, or might have had one but for a problem."""
    return any((pair.reference and pair.test) or pair.problem for pair in pairs)
