"""The end of what a program prints, for the message if it fails."""

import re
import threading
from collections.abc import Mapping
from typing import IO

from iqa_cli.reports.cells import printable

_KEPT_BYTES = 2**13
_SHOWN_LETTERS = 300
_LAST_WAIT = 1.0  # Seconds. A daemon that the program started may hold the pipe open for ever.
_TERMINAL_CODE = re.compile(r"\x1b\[[0-9;?]*[A-Za-z]")


class OutputTail:
    """Empties a pipe on a thread of its own, so that the program never waits to print, and keeps only the end.

    Args:
        names: What to show in place of each temporary path.
    """

    def __init__(self, pipe: IO[bytes], names: Mapping[str, str]) -> None:
        self._names = names
        self._tail = b""
        self._reader = threading.Thread(target=self._read, args=(pipe,), daemon=True)
        self._reader.start()

    def _read(self, pipe: IO[bytes]) -> None:
        with pipe:
            while chunk := pipe.read(2**16):
                self._tail = (self._tail + chunk)[-_KEPT_BYTES:]

    def text(self) -> str:
        """One line that is safe to print. Ask for it once the program has ended."""
        self._reader.join(_LAST_WAIT)
        text = _TERMINAL_CODE.sub("", self._tail.decode(errors="replace"))
        for path, name in self._names.items():
            text = text.replace(path, name)
        line = printable(" ".join(text.split()))
        return line if len(line) <= _SHOWN_LETTERS else f"…{line[-_SHOWN_LETTERS:]}"
