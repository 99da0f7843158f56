"""What pairing produces."""

from dataclasses import dataclass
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
    """

    reference: str
    test: str
    name: str
    group: str = ""
    problem: Problem | None = None


class Pairing(NamedTuple):
    """The pairs of a run, in the order of its rows, and lines for standard error on how they were found."""

    pairs: list[Pair]
    messages: list[str]
