"""What pairing produces."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from iqa_cli.errors import Problem


@dataclass(frozen=True, slots=True)
class Pair:
    """A reference and a test image to score, or a file that has no partner.

    Attributes:
        reference: The path as the user would type it, or a colour such as "#ffab0e"; "" if the test has no partner.
        test: The path as the user would type it; "" if the reference has no partner.
        name: The test's path inside its folder or list, with forward slashes (the reference's if there is no test).
            It stays the same when the folder moves.
        group: The TEST folder that the pair belongs to, as typed; "" for single files and lists.
        problem: Why the pair cannot be judged, where pairing already knows.
        name_in_tree: For a single file against a folder, its path from where that folder shows its tree to begin.
    """

    reference: str
    test: str
    name: str
    group: str = ""
    problem: Problem | None = None
    name_in_tree: str = field(default="", compare=False)


class Pairing(NamedTuple):
    """The pairs of a run, in the order of its rows, and lines for standard error on how they were found.

    Attributes:
        dead_end: If no test image has a reference, why not and what would help.
    """

    pairs: list[Pair]
    messages: list[str]
    dead_end: Problem | None = None


NOTHING_PAIRS = "nothing to compare: no test image has a reference"


def has_a_pair(pairs: Iterable[Pair]) -> bool:
    """Whether any file has a partner, or might have had one but for a problem."""
    return any((pair.reference and pair.test) or pair.problem for pair in pairs)
