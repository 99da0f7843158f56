"""What is known of one pair."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from iqa_cli.pairing import Pair

Status = Literal["ok", "failed", "unmatched", "error"]


class Miss(NamedTuple):
    """A check that a pair did not pass: the column, or "" for the row as a whole, and the score and limit in words."""

    column: str
    message: str


@dataclass(frozen=True, slots=True)
class Row:
    """A pair, its scores and the verdict on them.

    Attributes:
        scores: By column name; None where undefined. A column that was not scored for this pair is absent.
        note: Why the status is "error" or "unmatched", or remarks on the scores.
        exposure: The test image's exposure time in seconds, if it was asked for and is known.
        misses: Why the status is "failed".
        before: The baseline's scores, if it has this pair.
        forgiven: Whether a flag allows this file to have no partner.
    """

    pair: Pair
    status: Status
    scores: dict[str, float | None] = field(default_factory=dict)
    note: str = ""
    exposure: float | None = None
    misses: tuple[Miss, ...] = ()
    before: dict[str, float | None] | None = None
    forgiven: bool = False

    @property
    def passed(self) -> bool:
        return self.status == "ok" or self.forgiven

    @property
    def path(self) -> str:
        """The file that the row is about."""
        return self.pair.test or self.pair.reference

    @property
    def full_note(self) -> str:
        """The misses and the note."""
        return "; ".join(filter(None, [*(miss.message for miss in self.misses), self.note]))
