"""A snapshot's part of the report, which waits in a file for the process that writes the report."""

import pickle
from pathlib import Path
from typing import NamedTuple

from iqa_cli.checks.regression.pictures import Rules
from iqa_cli.errors import InputError
from iqa_cli.scoring.rows import Row


class Entry(NamedTuple):
    """A row and all that it was judged by."""

    row: Row
    rules: Rules

    def to_bytes(self) -> bytes:
        return pickle.dumps(self)

    @classmethod
    def read(cls, path: str) -> "Entry":
        try:
            return pickle.loads(Path(path).read_bytes())
        except OSError as error:
            cause = f"a snapshot's result cannot be read ({error.strerror})"
            raise InputError(cause, "keep pytest's temporary files until the run ends", subject=path) from None
