"""The hidden side file of a CSV, from which `--resume` takes the pairs that are already scored.

It is JSON Lines: the settings, then a line per scored pair with its files' sizes and times and its scores in full.
It is only ever appended to, so whatever stops a run can spoil no more than its last line.
"""

import json
import os
import zlib
from array import array
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, BinaryIO

from iqa_cli.errors import InputError
from iqa_cli.files import GrowingFile
from iqa_cli.lists.index import Index
from iqa_cli.lists.spool import SpooledList, spooled
from iqa_cli.metrics.registry.plugins import LOADED_FILES
from iqa_cli.pairing import Pair
from iqa_cli.runs.shards import Shard
from iqa_cli.scoring.notes import Note
from iqa_cli.scoring.rows import Row
from iqa_cli.settings.options import Settings
from iqa_cli.settings.overrides import LayeredSettings
from iqa_cli.version import VERSION

FORMAT = 1
_ENCODER = json.JSONEncoder(separators=(",", ":"))
_START_OVER = "leave out --resume to start over, or write to another file"

Key = tuple[str, str]
"""A reference and a test, however their paths are spelt."""


class ResumeFile:
    """The record of one run's pairs, each known by its position in the run.

    Attributes:
        dropped: How many of the earlier run's pairs this one lacks.
        is_older: Whether the file lacks options that exist now, and so is from before scores may have been corrected.
    """

    def __init__(self, csv_path: str, settings: LayeredSettings, pairs: Sequence[Pair], shard: Shard) -> None:
        folder, name = os.path.split(csv_path)
        self.path = os.path.join(folder, f".{name}.resume")
        self.dropped = 0
        self.is_older = False
        self._csv_path = csv_path
        self._pairs = pairs
        self._settings = settings.recorded() | {
            "exposure": settings.common.exposure,
            "plugins": sorted(zlib.crc32(source) for source in LOADED_FILES.values()),
            "shard": str(shard),
        }
        # Taken before any file is read, so that one which changes during the run never passes for unchanged.
        self._stamps = spooled(_stamp(pair.reference, pair.test, settings.for_pair(pair).mask) for pair in pairs)
        self._is_finished = bytearray(len(pairs))
        self._finished = SpooledList[tuple[int, dict[str, Any]]]()  # positions, and their entries
        self._bytes_to_keep = 0

    def __contains__(self, position: int) -> bool:
        return bool(self._is_finished[position])

    def __len__(self) -> int:
        return len(self._finished)

    def load(self) -> None:
        """Take up the earlier run's pairs whose files have not changed."""
        try:
            with open(self.path, "rb") as file:
                self._load(file)
        except OSError:
            raise InputError(f"{self.path} is not there to resume from", _START_OVER, subject=self._csv_path) from None

    def open(self) -> GrowingFile:
        """Start the file, or go on after its last whole line."""
        self._file = GrowingFile(self.path, keep=self._bytes_to_keep)
        if not self._bytes_to_keep:
            self._write({"format": FORMAT, "version": VERSION, "settings": self._settings})
        return self._file

    def earlier_rows(self) -> Iterator[tuple[int, Row]]:
        """The rows that were taken up, with their positions."""
        for position, entry in self._finished:
            notes = (Note(entry["note"]),) if entry["note"] else ()
            yield position, Row(self._pairs[position], "ok", entry["scores"], notes, exposure=entry["exposure"])

    def recording(self, new_rows: Iterable[tuple[int, Row]]) -> Iterator[tuple[int, Row]]:
        """Pass on rows with their positions, each once it is in the file."""
        for position, row in new_rows:
            if row.status == "ok":
                files = {"reference": row.pair.reference, "test": row.pair.test, "stamp": self._stamps[position]}
                self._write(files | {"scores": row.scores, "note": row.note, "exposure": row.exposure})
            yield position, row

    def _load(self, file: BinaryIO) -> None:
        first_line = file.readline()
        head = _parse(first_line) if first_line.endswith(b"\n") else {}
        self._require_same_settings(head)
        if head.get("version") != VERSION:  # A later version may have corrected a score.
            return
        earlier = _EarlierEntries(file)
        for position, (pair, stamp) in enumerate(zip(self._pairs, self._stamps, strict=True)):
            entry = earlier.claim(_key(pair.reference, pair.test))
            if entry and entry["stamp"] == stamp:
                self._is_finished[position] = True
                self._finished.append((position, entry))
        if earlier.are_all_unclaimed:
            cause = "it was made from other images, or other paths to them"
            raise InputError(cause, _START_OVER, subject=self._csv_path)
        self.dropped = earlier.count_unclaimed_pairs()
        self.is_older = not head["settings"].keys() >= self._settings.keys()
        self._bytes_to_keep = earlier.end

    def _write(self, entry: dict[str, Any]) -> None:
        self._file.append(_ENCODER.encode(entry).encode() + b"\n")

    def _require_same_settings(self, head: dict[str, Any]) -> None:
        if head.get("format") != FORMAT or not isinstance(head.get("settings"), dict):
            raise InputError("it is damaged, or a newer iqa wrote it", _START_OVER, subject=self.path)
        earlier = Settings().recorded() | head["settings"]  # An option that is newer than the file had its default.
        for name, old in earlier.items():
            new = self._settings.get(name)
            if old != new:
                change = "the plug-ins differ" if name == "plugins" else f"{name} was {old} and is {new}"
                raise InputError(f"it was made with other settings ({change})", _START_OVER, subject=self._csv_path)


class _EarlierEntries:
    """The scored pairs in the rest of a side file, which stay on disk. Of a pair's entries, the last counts.

    Attributes:
        end: Where the last whole line ends.
    """

    def __init__(self, file: BinaryIO) -> None:
        self.end = file.tell()
        self._file = file
        self._offsets = array("Q")
        self._index = Index(self._scan())
        self._is_claimed = bytearray(len(self._offsets))

    def claim(self, key: Key) -> dict[str, Any] | None:
        """The entry of a pair of this run, if there is one."""
        found = self._find(key)
        if found is None:
            return None
        number, entry = found
        self._is_claimed[number] = True
        return entry

    @property
    def are_all_unclaimed(self) -> bool:
        return bool(self._offsets) and not any(self._is_claimed)

    def count_unclaimed_pairs(self) -> int:
        count = 0
        for number, is_claimed in enumerate(self._is_claimed):
            if not is_claimed:
                found = self._find(_key_of(self._read(number)))
                if found and found[0] == number:  # Otherwise a later entry has replaced it.
                    count += 1
        return count

    def _scan(self) -> Iterator[Key]:
        """Note where each entry starts, and give its key."""
        for line in self._file:
            if line.endswith(b"\n"):
                if "scores" in (entry := _parse(line)):
                    self._offsets.append(self.end)
                    yield _key_of(entry)
                self.end += len(line)

    def _find(self, key: Key) -> tuple[int, dict[str, Any]] | None:
        for number in self._index.candidates(key):
            entry = self._read(number)
            if _key_of(entry) == key:
                return number, entry
        return None

    def _read(self, number: int) -> dict[str, Any]:
        self._file.seek(self._offsets[number])
        return _parse(self._file.readline())


def _key(reference: str, test: str) -> Key:
    return os.path.normpath(reference), os.path.normpath(test)


def _key_of(entry: dict[str, Any]) -> Key:
    return _key(entry["reference"], entry["test"])


def _stamp(*paths: str | None) -> str:
    """Text that changes when any of the files does."""
    return " ".join(_size_and_time(path) for path in paths if path)


def _size_and_time(path: str) -> str:
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return "none"
    if status.st_size == 0:  # A pipe, such as <(command), never holds the same thing twice.
        return os.urandom(8).hex()
    return f"{status.st_size}@{status.st_mtime_ns}"


def _parse(line: bytes) -> dict[str, Any]:
    """A line's entry; an empty one if the line is damaged."""
    try:
        entry = json.loads(line)
    except ValueError:
        return {}
    return entry if isinstance(entry, dict) else {}
