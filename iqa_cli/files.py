"""Writing files so that an interruption or a full disk loses nothing that was finished."""

import contextlib
import errno
import os
import stat
from collections.abc import Iterable, Iterator
from typing import BinaryIO, Self

from iqa_cli.errors import InputError
from iqa_cli.identity import identity_of


def require_writable(outputs: Iterable[str], inputs: Iterable[str] = ()) -> None:
    """Refuse, before any work, an output that cannot be written, is named twice, or is one of the inputs."""
    real_paths = set()
    existing = {}
    for path in outputs:
        if os.path.realpath(path) in real_paths:
            raise InputError("it is named as an output twice", "name it once", subject=path)
        real_paths.add(os.path.realpath(path))
        with write_errors(path):
            _probe(path)
        if os.path.isfile(path):
            existing[identity_of(path)] = path
    if not existing:
        return
    for source in inputs:
        if output := existing.get(identity_of(source)):
            cause = "it is an input of this run and would be overwritten"
            raise InputError(cause, "choose another output", subject=output)


@contextlib.contextmanager
def atomic_write(path: str) -> Iterator[BinaryIO]:
    """An output file, which is replaced whole or not at all. A link stays a link to it."""
    with write_errors(path):
        if is_pipe_or_device(path):
            with open(path, "wb") as file:
                yield file
        else:
            with replacement_for(os.path.realpath(path)) as file:
                yield file


@contextlib.contextmanager
def replacement_for(path: str) -> Iterator[BinaryIO]:
    """A new file that takes over the name and the permissions of `path` if the block ends without an error."""
    draft = _draft_beside(path)
    try:
        with open(draft, "xb") as file:
            yield file
        with contextlib.suppress(OSError):
            os.chmod(draft, stat.S_IMODE(os.stat(path).st_mode))
        os.replace(draft, path)
    finally:
        with contextlib.suppress(OSError):
            os.remove(draft)


class GrowingFile:
    """A file that gains whole entries, each handed to the system at once.

    Args:
        keep: The bytes of an existing file to go on after.
        rewrite: Leave an existing file's bytes in place for as long as the new entries repeat them.
    """

    def __init__(self, path: str, keep: int = 0, rewrite: bool = False) -> None:
        self.path = path
        self._size = keep
        self._repeating = rewrite and os.path.isfile(path)
        with write_errors(path):
            self._file = open(path, "r+b" if keep or self._repeating else "wb", buffering=0)  # noqa: SIM115
            if keep:
                self._truncate()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, failure: type[BaseException] | None, *_: object) -> None:
        with write_errors(self.path), self._file:
            if self._repeating and not failure:
                self._truncate()

    def append(self, entry: bytes) -> None:
        try:  # Entering `write_errors` would take longer than the writing does.
            if self._repeating and self._file.read(len(entry)) != entry:
                self._repeating = False
                self._truncate()
            if not self._repeating:
                self._write(entry)
        except OSError as error:
            raise _cannot_write(self.path, error) from None
        self._size += len(entry)

    def _write(self, entry: bytes) -> None:
        try:
            while entry:
                entry = entry[self._file.write(entry) :]
        except OSError:
            with contextlib.suppress(OSError):
                self._truncate()
            raise

    def _truncate(self) -> None:
        """Drop whatever follows the last whole entry."""
        self._file.truncate(self._file.seek(self._size))


@contextlib.contextmanager
def write_errors(path: str) -> Iterator[None]:
    """Turn a failure to write into a message."""
    try:
        yield
    except OSError as error:
        raise _cannot_write(path, error) from None


def _cannot_write(path: str, error: OSError) -> InputError:
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        cause, remedy = f"the disk is full or a quota is reached ({error.strerror})", "free some space"
    elif error.errno == errno.ENOENT:
        cause, remedy = "its folder does not exist", "create the folder"
    else:
        cause, remedy = error.strerror or str(error), "check the path and its permissions"
    return InputError(f"cannot be written: {cause}", f"{remedy}, or write elsewhere", subject=path)


def is_pipe_or_device(path: str) -> bool:
    """Whether a path is a pipe or a device, which can be written to but must not be replaced."""
    return not os.path.isfile(path) and os.path.exists(path)


def _probe(path: str) -> None:
    """Raise the OSError that writing would raise, but change nothing."""
    if os.path.isdir(path):
        raise OSError(errno.EISDIR, "it is a folder")
    if os.path.exists(path) and not os.access(path, os.W_OK):
        raise OSError(errno.EACCES, "no permission")
    if not is_pipe_or_device(path):
        with contextlib.suppress(FileNotFoundError):
            os.stat(path)  # The name itself may be too long, or a link that loops.
        draft = _draft_beside(os.path.realpath(path))
        open(draft, "xb").close()
        os.remove(draft)


def _draft_beside(path: str) -> str:
    return os.path.join(os.path.dirname(path), f".iqa-{os.urandom(6).hex()}.tmp")
