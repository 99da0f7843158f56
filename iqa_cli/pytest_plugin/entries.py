"""A snapshot's part of the report, which waits in a file for the process that writes the report."""

import pickle
from pathlib import Path
from typing import NamedTuple

from iqa_cli.checks.regression.pictures import Rules
from iqa_cli.errors import InputError
from iqa_cli.scoring.rows import Row
from iqa_cli.wording import describe_exception

_DEFINE_IN_CONFTEST = "if a threshold names a metric of your own, define that at the top level of conftest.py"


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
        except (OSError, ImportError, AttributeError) as error:
            cause = f"a snapshot's result cannot be read ({describe_exception(error)})"
            raise InputError(cause, _DEFINE_IN_CONFTEST, subject=path) from None
