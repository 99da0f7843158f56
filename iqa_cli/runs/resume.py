"""The hidden side file of a CSV, from which `--resume` takes the pairs that are already scored.

It is JSON Lines: the settings, then a line per scored pair with its files' sizes and times and its scores in full.
It is only ever appended to, so whatever stops a run can spoil no more than its last line.
"""

import json
import os
import zlib
from collections.abc import Sequence
from typing import Any

from iqa_cli.errors import InputError
from iqa_cli.files import GrowingFile
from iqa_cli.metrics.registry.plugins import LOADED_FILES
from iqa_cli.pairing import Pair
from iqa_cli.runs.shards import Shard
from iqa_cli.scoring.notes import Note
from iqa_cli.scoring.rows import Row
from iqa_cli.settings.options import Settings
from iqa_cli.settings.overrides import LayeredSettings
from iqa_cli.version import VERSION

FORMAT = 1
_START_OVER = "leave out --resume to start over, or write to another file"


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
        self._stamps = [_stamp(pair.reference, pair.test, settings.for_pair(pair).mask) for pair in pairs]
        self._finished: dict[int, bytes] = {}
        self._bytes_to_keep = 0

    def __contains__(self, position: int) -> bool:
        return position in self._finished

    def __len__(self) -> int:
        return len(self._finished)

    def load(self) -> None:
        """Take up the earlier run's pairs whose files have not changed."""
        lines = self._whole_lines()
        head = _parse(lines[0]) if lines else {}
        self._require_same_settings(head)
        if head.get("version") != VERSION:  # A later version may have corrected a score.
            return
        earlier = {}
        for line in lines:
            entry = _parse(line)
            if "scores" in entry:
                earlier[_key(entry["reference"], entry["test"])] = line
        keys = [_key(pair.reference, pair.test) for pair in self._pairs]
        if earlier and earlier.keys().isdisjoint(keys):
            cause = "it was made from other images, or other paths to them"
            raise InputError(cause, _START_OVER, subject=self._csv_path)
        for position, key in enumerate(keys):
            if key in earlier and _parse(earlier[key])["stamp"] == self._stamps[position]:
                self._finished[position] = earlier[key]
        self.dropped = len(earlier.keys() - keys)
        self.is_older = not head["settings"].keys() >= self._settings.keys()
        self._bytes_to_keep = sum(map(len, lines))

    def open(self) -> GrowingFile:
        """Start the file, or go on after its last whole line."""
        self._file = GrowingFile(self.path, keep=self._bytes_to_keep)
        if not self._bytes_to_keep:
            self._write({"format": FORMAT, "version": VERSION, "settings": self._settings})
        return self._file

    def row(self, position: int) -> Row:
        entry = _parse(self._finished[position])
        notes = (Note(entry["note"]),) if entry["note"] else ()
        return Row(self._pairs[position], "ok", entry["scores"], notes, exposure=entry["exposure"])

    def record(self, position: int, row: Row) -> None:
        if row.status == "ok":
            files = {"reference": row.pair.reference, "test": row.pair.test, "stamp": self._stamps[position]}
            self._write(files | {"scores": row.scores, "note": row.note, "exposure": row.exposure})

    def _whole_lines(self) -> list[bytes]:
        try:
            with open(self.path, "rb") as file:
                return [line for line in file if line.endswith(b"\n")]
        except OSError:
            raise InputError(f"{self.path} is not there to resume from", _START_OVER, subject=self._csv_path) from None

    def _write(self, entry: dict[str, Any]) -> None:
        self._file.append(json.dumps(entry, separators=(",", ":")).encode() + b"\n")

    def _require_same_settings(self, head: dict[str, Any]) -> None:
        if head.get("format") != FORMAT or not isinstance(head.get("settings"), dict):
            raise InputError("it is damaged, or a newer iqa wrote it", _START_OVER, subject=self.path)
        earlier = Settings().recorded() | head["settings"]  # An option that is newer than the file had its default.
        for name, old in earlier.items():
            new = self._settings.get(name)
            if old != new:
                change = "the plug-ins differ" if name == "plugins" else f"{name} was {old} and is {new}"
                raise InputError(f"it was made with other settings ({change})", _START_OVER, subject=self._csv_path)


def _key(reference: str, test: str) -> tuple[str, str]:
    return os.path.normpath(reference), os.path.normpath(test)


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
