"""`--shard`: one of several equal parts of a run, for separate machines."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from iqa_cli.errors import InputError
from iqa_cli.pairing import Pair


class Shard(NamedTuple):
    """Part `number` of `total`, counting from 1. By default it is the whole run."""

    number: int = 1
    total: int = 1

    @classmethod
    def parse(cls, text: str) -> "Shard":
        found = re.fullmatch("([0-9]+)/([0-9]+)", text)
        if not found or not 1 <= int(found[1]) <= int(found[2]):
            remedy = "give 1/4 for the first of four"
            raise InputError("this is not I/N with I from 1 to N", remedy, subject=f"--shard {text}")
        return cls(int(found[1]), int(found[2]))

    def __str__(self) -> str:
        return f"{self.number}/{self.total}"

    @property
    def is_last(self) -> bool:
        return self.number == self.total

    def part_of(self, pairs: Sequence[Pair]) -> Sequence[Pair]:
        """Its pairs, which are consecutive, so that the shards' results join into those of the whole run."""
        if self.total == 1:
            return pairs
        start = len(pairs) * (self.number - 1) // self.total
        stop = len(pairs) * self.number // self.total
        return pairs[start:stop]
