"""One change to the references, and making it."""

import contextlib
import hashlib
import os
import shutil
from typing import Literal, NamedTuple

from iqa_cli.errors import InputError
from iqa_cli.files import explaining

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
        with explaining(step.reference):
            os.remove(step.reference)
        return
    data = _checked_bytes(step)
    if step.action == "add" and os.path.lexists(step.reference):
        raise InputError("it has appeared since it was listed as new", "run the command again", subject=step.reference)
    with explaining(step.reference):
        os.makedirs(os.path.dirname(step.reference) or os.curdir, exist_ok=True)
        _put(step.reference, data)


def _checked_bytes(step: Step) -> bytes:
    with contextlib.suppress(OSError), open(step.test, "rb") as file:
        if digest_of(data := file.read()) == step.digest:
            return data
    raise InputError("it has changed since it was listed", "run the command again", subject=step.test)


def _put(path: str, data: bytes) -> None:
    """Unlike an output, this takes a link's own place: what the link leads to may be somebody else's file."""
    draft = os.path.join(os.path.dirname(path), f".iqa-{os.urandom(6).hex()}.tmp")
    try:
        with open(draft, "xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        with contextlib.suppress(OSError):
            shutil.copymode(path, draft)
        os.replace(draft, path)
    finally:
        with contextlib.suppress(OSError):
            os.remove(draft)
