"""Which pictures each row gets, so that the page stays small however many pairs fail.

Rows that need a look get their whole images, then only a close-up of the change, and then, like the others, only
thumbnails. Each of the three has its allowance of the page, which the first rows use first.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from iqa_cli.errors import InputError
from iqa_cli.images.regions import Region
from iqa_cli.reports.cells import printable
from iqa_cli.reports.html.layers import small_heat, whole
from iqa_cli.reports.html.subject import Layers, Subject, subject_of
from iqa_cli.reports.maps.areas import is_local
from iqa_cli.reports.maps.scene import Scene
from iqa_cli.reports.report import Drawing
from iqa_cli.runs.comparison import Comparison
from iqa_cli.runs.workers import open_workers
from iqa_cli.scoring.references import Reference
from iqa_cli.scoring.rows import Row

ALLOWANCES = {"whole": 32_000_000, "close-up": 12_000_000, "thumbnails": 20_000_000}
"""In bytes of the page."""

HEAVIEST, MOST_PIXELS = 16_000_000, 2**25
"""A pair with more bytes or pixels gets a large close-up in place of its whole images."""

LARGE_CLOSE_UP, CLOSE_UP = (1280, 800), (320, 192)

UNCHECKED = 12
"""Where no check says which rows need a look, the first so many do."""

ICON = 48
"""The side of the table's heat map, which is never larger than its cell: a browser's shrinking would lose a speck."""


@dataclass
class Pictures:
    """Those of one row.

    Attributes:
        places: The areas as `--ignore` takes them.
        details: Exact layers by their allowance, the best first. Only one is left when the page gets them.
    """

    shape: tuple[int, int] = (0, 0)
    areas: list[Region] = field(default_factory=list)
    places: list[str] = field(default_factory=list)
    thumbnails: Layers = field(default_factory=dict)
    details: dict[str, Layers] = field(default_factory=dict)
    heat_icon: str = ""
    remark: str = ""

    @property
    def icon(self) -> str:
        layer = self.thumbnails.get("test") or self.thumbnails.get("reference")
        return layer.url if layer else ""

    @property
    def outlines(self) -> list[Region]:
        return [area for area in self.areas if is_local(area, self.shape)]

    def for_viewer(self) -> dict[str, Any]:
        """Plain data in which no URL comes twice. URL 0 is the icon, which the table has already."""
        detail = next(iter(self.details.values()), {})
        is_partial = any(layer.box != self.thumbnails.get(name, layer).box for name, layer in detail.items())
        urls, stacks = {self.icon: 0}, dict[str, list[Any]]()
        for name, layer in [*(self.thumbnails.items() if is_partial or not detail else ()), *detail.items()]:
            stacks.setdefault(name, []).append(layer._asdict() | {"url": urls.setdefault(layer.url, len(urls))})
        return {
            "size": self.shape[::-1],
            "areas": [{"box": area, "outlined": area in self.outlines} for area in self.areas],
            "places": self.places,
            "closeUp": next(iter(detail.values())).box if is_partial else None,
            "layers": stacks,
            "urls": list(urls)[1:],
            "remark": self.remark,
        }


class _Job(NamedTuple):
    reference: str
    row: Row
    needs_a_look: bool


def illustrate(rows: Sequence[Row], comparison: Comparison, drawing: Drawing) -> Iterator[Pictures]:
    """Each row's pictures, in order. They are the same on any number of threads."""
    left, side, pairs = dict(ALLOWANCES), _thumbnail_side(len(rows)), set(comparison.pairs)

    def draw(job: _Job, reference: Reference) -> Pictures:
        """Threads run ahead of the spending, so they make whatever may yet be affordable."""
        if job.row.pair not in pairs or left["thumbnails"] <= 0:  # Only the baseline knows of it, or the page is full.
            return Pictures()
        settings = comparison.plan.rules(job.row.pair).settings
        try:
            with subject_of(job.row, reference, settings) as subject:
                wanted = [name for name in ("whole", "close-up") if job.needs_a_look and left[name] > 0]
                return _pictures(subject, side, wanted) if subject.images else Pictures()
        except InputError as error:
            return Pictures(remark=printable(str(error)))

    jobs = [
        _Job(row.pair.reference, row, not row.passed or (not comparison.is_a_check and position < UNCHECKED))
        for position, row in enumerate(rows)
    ]
    with open_workers(drawing.jobs) as workers:
        for pictures in drawing.progress(workers.map(draw, jobs), len(jobs), "Drawing the report"):
            yield _afford(pictures, left)


def _thumbnail_side(count: int) -> int:
    """Smaller as the rows grow many, so that those of photographs fit their allowance."""
    return max(64, min(640, int((ALLOWANCES["thumbnails"] / max(count, 1)) ** 0.5) * 5 // 4))


def _pictures(subject: Subject, side: int, wanted: Sequence[str]) -> Pictures:
    scene = subject.scene
    pictures = Pictures(subject.shape, areas=subject.areas, thumbnails=subject.thumbnails(side))
    if "whole" in wanted:
        is_modest = subject.shape[0] * subject.shape[1] <= MOST_PIXELS
        layers = subject.exactly(whole(subject.shape)) if is_modest else {}
        is_light = layers and _weight(layers) <= HEAVIEST
        pictures.details["whole"] = layers if is_light else subject.exactly(subject.window(*LARGE_CLOSE_UP))
    if "close-up" in wanted and subject.areas:
        pictures.details["close-up"] = subject.exactly(subject.window(*CLOSE_UP))
    if scene and subject.levels is not None:
        pictures.places = [str(scene.in_file(area)) for area in subject.areas]
        pictures.heat_icon = small_heat(subject.levels, ICON).url
        pictures.remark = " ".join(_remarks(scene, differs=bool(subject.areas)))
    return pictures


def _remarks(scene: Scene, differs: bool) -> Iterator[str]:
    if not differs:
        yield f"No pixel differs by ΔE {scene.settings.jnd:g} or more." if scene.settings.jnd else "No pixel differs."
    if scene.hidden is not None:
        yield "Striped regions are ignored."
    if scene.x.pixels.dtype != np.uint8 or scene.y.pixels.dtype != np.uint8:
        yield "Shown in 8 bits; the scores and heat maps use every bit."


def _afford(pictures: Pictures, left: dict[str, int]) -> Pictures:
    """Keep the best detail whose allowance is not used up, and pay for what is kept."""
    if left["thumbnails"] <= 0:
        return Pictures(remark="The page has no room for more pictures; --maps draws every pair.")
    best = next((name for name in pictures.details if left[name] > 0), None)
    pictures.details = {best: pictures.details[best]} if best else {}
    if best:
        left[best] -= _weight(pictures.details[best])
    left["thumbnails"] -= _weight(pictures.thumbnails) + len(pictures.heat_icon)
    return pictures


def _weight(layers: Layers) -> int:
    return sum(map(len, {layer.url for layer in layers.values()}))
