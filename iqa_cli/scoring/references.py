"""References, decoded and converted once for all of their tests."""

import contextlib
import threading
from collections import Counter
from collections.abc import Iterable, Iterator

from iqa_cli.images import ImageFile, Picture
from iqa_cli.parallel import OnceCache, usable_memory
from iqa_cli.parallel.pool import BYTES_PER_PIXEL
from iqa_cli.settings.options import Settings

IDLE_PIXELS = 2**24
"""The most pixels of references to keep for tests that come much later; the others are decoded again."""


class Reference:
    """A reference image and whatever has been made from it. Nothing is read until it is asked for.

    Attributes:
        reused: Whether more than one test image is scored against it.
        made: Results that depend on the reference alone.
    """

    def __init__(self, path: str, reused: bool = False) -> None:
        self.path = path
        self.reused = reused
        self.made = OnceCache()
        self.pixel_count = 0

    def file(self, settings: Settings) -> ImageFile:
        file = self.made.get(("file", settings.read), lambda: settings.open(self.path))
        self.pixel_count = file.pixel_count
        return file

    def picture(self, settings: Settings) -> Picture:
        picture = self.made.get(("picture", settings.read), lambda: self.file(settings).decode())
        if not self.reused:  # No other test image will be held against its bytes.
            self.made.forget(("file", settings.read))
        return picture


class ReferenceCache:
    """Lends references to threads, and keeps each until its last use if there is room."""

    def __init__(self, uses: Iterable[str]) -> None:
        self._uses_left = {path: count for path, count in Counter(uses).items() if count > 1}
        self._lent: dict[str, tuple[Reference, int]] = {}
        self._idle: dict[str, Reference] = {}
        self._room = min(IDLE_PIXELS, usable_memory() // 4 // BYTES_PER_PIXEL) if self._uses_left else 0
        self._lock = threading.Lock()

    @contextlib.contextmanager
    def lend(self, path: str) -> Iterator[Reference]:
        with self._lock:
            reference = self._take(path)
        try:
            yield reference
        finally:
            with self._lock:
                self._put_back(path)

    def _take(self, path: str) -> Reference:
        uses = self._uses_left.pop(path, 1)
        if uses > 1:
            self._uses_left[path] = uses - 1
        if path in self._idle:
            self._lent[path] = self._unshelve(path), 0
        reference, borrowers = self._lent.get(path) or (Reference(path, reused=uses > 1), 0)
        self._lent[path] = reference, borrowers + 1
        while self._room < 0:  # The newest goes: with several test folders, it is the one that is needed last.
            self._unshelve(next(reversed(self._idle)))
        return reference

    def _put_back(self, path: str) -> None:
        reference, borrowers = self._lent.pop(path)
        if borrowers > 1:
            self._lent[path] = reference, borrowers - 1
        elif path in self._uses_left:
            self._idle[path] = reference
            self._room -= reference.pixel_count

    def _unshelve(self, path: str) -> Reference:
        reference = self._idle.pop(path)
        self._room += reference.pixel_count
        return reference
