"""A folder of labelled pairs: its pictures, pairs.csv and details.csv."""

import csv
import math
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from PIL import Image, ImageChops

# An edit of a shape or a text counts only if it changes some pixel by this many levels.
VISIBLE_LEVELS = 20


class Box(NamedTuple):
    left: int
    top: int
    right: int
    bottom: int

    @classmethod
    def around(cls, edges: Iterable[float], picture: Image.Image) -> "Box":
        """The whole pixels of the picture that cover left, top, right and bottom."""
        left, top, right, bottom = edges
        return cls(
            max(math.floor(left), 0),
            max(math.floor(top), 0),
            min(math.ceil(right), picture.width),
            min(math.ceil(bottom), picture.height),
        )

    def as_text(self) -> str:
        return f"{self.left},{self.top},{self.right - self.left},{self.bottom - self.top}"


class Pair(NamedTuple):
    """A test picture, and how it differs from its page's reference."""

    test: Image.Image
    label: str
    kind: str
    tier: str
    setting: str
    note: str
    box: Box | None = None


class Series(NamedTuple):
    """The pairs of one page or figure."""

    name: str
    reference: Image.Image
    pairs: list[Pair]


def harmless(test: Image.Image, setting: str, movement: float) -> Pair:
    """The pair for another way to draw a document, which moves its text by up to `movement` CSS pixels."""
    tier = "raster" if movement <= 1 else "drift"
    return Pair(test, "harmless", setting, tier, setting, f"moves {movement:.2f} px")


def colour_distance(kind: str) -> int | None:
    """The CIEDE2000 of an edit such as `text-de6`, or None if it is not an edit of colour."""
    _, separator, distance = kind.partition("-de")
    return int(distance) if separator else None


def is_visible(kind: str, before: Image.Image, after: Image.Image, box: Box) -> bool:
    """Whether an edit shows in its box. Both pictures come from the same renderer."""
    largest = max(ImageChops.difference(before, after).crop(box).tobytes(), default=0)
    return largest >= (colour_distance(kind) or VISIBLE_LEVELS)


def save(all_series: Iterable[Series], folder: Path) -> None:
    rows, details = [], []
    for name, reference, pairs in all_series:
        (folder / name).mkdir(parents=True, exist_ok=True)
        reference.save(folder / name / "reference.png", compress_level=3)
        for pair in pairs:
            test = f"{name}/{pair.label}-{pair.kind}-{pair.tier}.png"
            pair.test.save(folder / test, compress_level=3)
            box = pair.box.as_text() if pair.box else ""
            rows.append([f"{name}/reference.png", test, pair.label, pair.kind, pair.tier, box])
            details.append([test, pair.setting, pair.note])
        print(f"{name}: {len(pairs)} pairs", flush=True)
    _write_csv(folder / "details.csv", ["test", "setting", "note"], details)
    _write_csv(folder / "pairs.csv", ["reference", "test", "label", "kind", "tier", "box"], rows)


def _write_csv(path: Path, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    with path.open("w", newline="", encoding="utf-8") as stream:
        csv.writer(stream, lineterminator="\n").writerows([header, *rows])
