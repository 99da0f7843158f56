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
from iqa_cli.scoring.rows import Row
from iqa_cli.settings.overrides import Plan
from iqa_cli.version import VERSION

FORMAT = 1
_START_OVER = "leave out --resume to start over, or write to another file"


class Journal:
    """The record of one run's pairs, each known by its position in the run.

    Attributes:
        dropped: The earlier run's pairs that this one lacks.
    """

    def __init__(self, csv_path: str, plan: Plan, pairs: Sequence[Pair], shard: tuple[int, int]) -> None:
        folder, name = os.path.split(csv_path)
        self.path = os.path.join(folder, f".{name}.resume")
        self._csv_path, self._pairs = csv_path, pairs
        plugins = sorted(zlib.crc32(source) for source in LOADED_FILES.values())
        self._settings = plan.recorded() | {"exposure": plan.settings.exposure, "plugins": plugins}
        self._settings["shard"] = "{}/{}".format(*shard)
        self.dropped = 0
        # Taken before any file is read, so that one which changes during the run never passes for unchanged.
        self._stamps = [_stamp(pair.reference, pair.test, plan.rules(pair).settings.mask) for pair in pairs]
        self._finished: dict[int, bytes] = {}
        self._sound = 0

    def __contains__(self, position: int) -> bool:
        return position in self._finished

    def __len__(self) -> int:
        return len(self._finished)

    def load(self) -> None:
        """Take up the earlier run's pairs whose files have not changed."""
        try:
            with open(self.path, "rb") as file:
                lines = file.readlines()
        except OSError:
            raise InputError(f"{self.path} is not there to resume from", _START_OVER, subject=self._csv_path) from None
        lines = [line for line in lines if line.endswith(b"\n")]
        head = _parse(lines[0]) if lines else {}
        self._require_same_settings(head)
        if head.get("version") != VERSION:  # A later version may have corrected a score.
            return
        entries = ((_parse(line), line) for line in lines)
        known = {_key(entry["reference"], entry["test"]): line for entry, line in entries if "scores" in entry}
        keys = [_key(pair.reference, pair.test) for pair in self._pairs]
        found = {position: known[key] for position, key in enumerate(keys) if key in known}
        if known and not found:
            raise InputError(
                "it was made from other images, or other paths to them", _START_OVER, subject=self._csv_path
            )
        self.dropped = len(known.keys() - keys)
        self._finished = {n: line for n, line in found.items() if _parse(line)["stamp"] == self._stamps[n]}
        self._sound = sum(map(len, lines))

    def open(self) -> GrowingFile:
        """Start the file, or go on after its last whole line."""
        self._file = GrowingFile(self.path, keep=self._sound)
        if not self._sound:
            self._write({"format": FORMAT, "version": VERSION, "settings": self._settings})
        return self._file

    def row(self, position: int) -> Row:
        entry = _parse(self._finished[position])
        return Row(self._pairs[position], "ok", entry["scores"], entry["note"], entry["exposure"])

    def record(self, position: int, row: Row) -> None:
        if row.status == "ok":
            files = {"reference": row.pair.reference, "test": row.pair.test, "stamp": self._stamps[position]}
            self._write(files | {"scores": row.scores, "note": row.note, "exposure": row.exposure})

    def _write(self, entry: dict[str, Any]) -> None:
        self._file.append(json.dumps(entry, separators=(",", ":")).encode() + b"\n")

    def _require_same_settings(self, head: dict[str, Any]) -> None:
        if head.get("format") != FORMAT or not isinstance(head.get("settings"), dict):
            raise InputError("it is damaged, or a newer iqa wrote it", _START_OVER, subject=self.path)
        for key, old in head["settings"].items():
            if old != (new := self._settings.get(key)):
                change = "the plug-ins differ" if key == "plugins" else f"{key} was {old} and is {new}"
                raise InputError(f"it was made with other settings ({change})", _START_OVER, subject=self._csv_path)


def _key(reference: str, test: str) -> tuple[str, str]:
    return os.path.normpath(reference), os.path.normpath(test)


def _stamp(*paths: str | None) -> str:
    return " ".join(map(_size_and_time, filter(None, paths)))


def _size_and_time(path: str) -> str:
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return "none"
    # A pipe, such as <(command), never holds the same thing twice.
    return f"{status.st_size}@{status.st_mtime_ns}" if status.st_size else os.urandom(8).hex()


def _parse(line: bytes) -> dict[str, Any]:
    try:
        entry = json.loads(line)
    except ValueError:
        return {}
    return entry if isinstance(entry, dict) else {}
