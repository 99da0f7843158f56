"""What is known of one pair."""

import operator
from dataclasses import dataclass, field, fields
from typing import Any, Literal, NamedTuple

from iqa_cli.errors import Problem
from iqa_cli.pairing import Pair
from iqa_cli.scoring.notes import Note, join_notes

Status = Literal["ok", "failed", "unmatched", "error"]


class Miss(NamedTuple):
    """A check that a pair did not pass: the column, or "" for the row as a whole, and the score and limit in words."""

    column: str
    message: str


@dataclass(frozen=True, slots=True)
class Row:
    """A pair and its scores. The fields from `misses` on are the verdict, which `checks/` fills in.

    Attributes:
        scores: By column name; None where undefined. A column that was not scored for this pair is absent.
        notes: Remarks on the scores, or why the status is "unmatched".
        error: Why the status is "error".
        exposure: The test image's exposure time in seconds, if it was asked for and is known.
        seconds: How long it took to read and score the pair.
        frame: For an animation, the frame that the row is about, counting from 0. For either file of the pair,
            `images.contents.read_frame(path, row.frame, settings.read)` gives it as a picture.
        misses: Why the status is "failed".
        baseline: The baseline's scores, if it has this pair.
        allowed: Whether a flag allows this file to have no partner.
    """

    pair: Pair
    status: Status
    scores: dict[str, float | None] = field(default_factory=dict)
    notes: tuple[Note, ...] = ()
    error: Problem | None = None
    exposure: float | None = None
    seconds: float = field(default=0.0, compare=False)
    frame: int | None = None
    misses: tuple[Miss, ...] = ()
    baseline: dict[str, float | None] | None = None
    allowed: bool = False

    def __reduce__(self) -> tuple[type["Row"], tuple[Any, ...]]:
        """Every row is pickled at least once, and a dataclass's own way is several times slower."""
        return Row, _values_of(self)

    @property
    def passed(self) -> bool:
        return self.status == "ok" or self.allowed

    @property
    def path(self) -> str:
        """The file that the row is about."""
        return self.pair.test or self.pair.reference

    @property
    def note(self) -> str:
        """The error or the notes, as text to show."""
        return str(self.error) if self.error else join_notes(self.notes)


_values_of = operator.attrgetter(*(each.name for each in fields(Row)))
