"""One change to the references, and making it."""

import contextlib
import hashlib
import os
from typing import Literal, NamedTuple

from iqa_cli.errors import InputError
from iqa_cli.files import replacement_for, write_errors

Action = Literal["replace", "add", "delete"]


class Step(NamedTuple):
    """What happens to one reference.

    Attributes:
        test: The file whose bytes it gets; "" if it is deleted.
        digest: Of those bytes, as they were when they were checked.
    """

    action: Action
    reference: str
    test: str = ""
    digest: bytes = b""


def digest_of(data: bytes) -> bytes:
    return hashlib.sha256(data).digest()


def carry_out(step: Step) -> None:
    """Make the change, wholly or not at all."""
    if step.action == "delete":
        with write_errors(step.reference):
            os.remove(step.reference)
        return
    data = _checked_bytes(step)
    if step.action == "add" and os.path.lexists(step.reference):
        raise InputError("it has appeared since it was listed as new", "run the command again", subject=step.reference)
    with write_errors(step.reference):
        os.makedirs(os.path.dirname(step.reference) or os.curdir, exist_ok=True)
        _write_over(step.reference, data)


def _checked_bytes(step: Step) -> bytes:
    with contextlib.suppress(OSError), open(step.test, "rb") as file:
        data = file.read()
        if digest_of(data) == step.digest:
            return data
    raise InputError("it has changed since it was listed", "run the command again", subject=step.test)


def _write_over(path: str, data: bytes) -> None:
    """Unlike an output, this replaces a link itself: what the link leads to may be somebody else's file."""
    with replacement_for(path) as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())
