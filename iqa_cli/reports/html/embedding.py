"""Which pictures each row gets, so that the page stays small however many pairs fail.

Rows that need a look get their whole images, then only a close-up of the change, and then, like the others, only
thumbnails. Each of the three has its budget of bytes, which the first rows use first.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from iqa_cli.errors import InputError
from iqa_cli.images.regions import Region
from iqa_cli.reports.cells import printable
from iqa_cli.reports.html.layers import small_heat, whole
from iqa_cli.reports.html.row_images import Layers, RowImages, load_images
from iqa_cli.reports.maps.areas import is_local
from iqa_cli.reports.report import DrawingOptions
from iqa_cli.runs.comparison import Comparison
from iqa_cli.runs.workers import open_workers
from iqa_cli.scoring.reference import Reference
from iqa_cli.scoring.rows import Row

BUDGETS = {"whole": 32_000_000, "close-up": 12_000_000, "thumbnails": 20_000_000}
"""In bytes of the page."""

# A pair with more bytes or more pixels gets a large close-up in place of its whole images.
MOST_BYTES = 16_000_000
MOST_PIXELS = 2**25

LARGE_CLOSE_UP = (1280, 800)
CLOSE_UP = (320, 192)

DETAILED_WITHOUT_CHECK = 12
"""Where no check says which rows need a look, the first so many do."""

ICON = 48
"""The side of the table's heat map, which is never larger than its cell: a browser's shrinking would lose a speck."""


@dataclass
class EmbeddedImages:
    """The pictures of one row.

    Attributes:
        places: The areas as `--ignore` takes them.
        details: Exact layers by the name of their budget, the best first. Only one is left when the page gets them.
        opens_zoomed: Whether the viewer begins at the first area, and not with the whole image.
    """

    shape: tuple[int, int] = (0, 0)
    areas: list[Region] = field(default_factory=list)
    places: list[str] = field(default_factory=list)
    thumbnails: Layers = field(default_factory=dict)
    details: dict[str, Layers] = field(default_factory=dict)
    heat_icon: str = ""
    captions: dict[str, str] = field(default_factory=dict)
    remark: str = ""
    opens_zoomed: bool = False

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
        is_close_up = any(layer.box != self.thumbnails.get(name, layer).box for name, layer in detail.items())
        layers = list(detail.items())
        if is_close_up or not detail:  # The thumbnails lie under a close-up, for the rest of the image.
            layers = [*self.thumbnails.items(), *layers]
        urls = {self.icon: 0}
        stacks: dict[str, list[Any]] = {}
        for name, layer in layers:
            url_number = urls.setdefault(layer.url, len(urls))
            stacks.setdefault(name, []).append(layer._asdict() | {"url": url_number})
        outlines = set(self.outlines)
        return {
            "size": self.shape[::-1],
            "areas": [{"box": area, "outlined": area in outlines} for area in self.areas],
            "places": self.places,
            "closeUp": next(iter(detail.values())).box if is_close_up else None,
            "layers": stacks,
            "urls": list(urls)[1:],
            "captions": self.captions,
            "remark": self.remark,
            "opensZoomed": self.opens_zoomed,
        }


class _Job(NamedTuple):
    reference: str
    row: Row
    needs_a_look: bool


def embed_images(rows: Sequence[Row], comparison: Comparison, drawing: DrawingOptions) -> Iterator[EmbeddedImages]:
    """Each row's pictures, in order. They are the same on any number of threads."""
    bytes_left = dict(BUDGETS)
    side = _thumbnail_side(len(rows))
    pairs = set(comparison.pairs)

    def draw(job: _Job, reference: Reference) -> EmbeddedImages:
        """Threads run ahead of `_fit_to_budgets`, so they make whatever may still fit."""
        is_only_in_baseline = job.row.pair not in pairs
        if is_only_in_baseline or bytes_left["thumbnails"] <= 0:
            return EmbeddedImages()
        try:
            with load_images(job.row, reference, comparison) as images:
                details = [name for name in ("whole", "close-up") if job.needs_a_look and bytes_left[name] > 0]
                return _encode(images, side, details) if images.by_side else EmbeddedImages(remark=images.remark)
        except InputError as error:
            return EmbeddedImages(remark=printable(str(error)))

    detailed_rows = 0 if comparison.is_a_check else DETAILED_WITHOUT_CHECK
    jobs = [
        _Job(row.pair.reference, row, needs_a_look=not row.passed or position < detailed_rows)
        for position, row in enumerate(rows)
    ]
    with open_workers(drawing.jobs) as workers:
        for embedded in drawing.progress(workers.map(draw, jobs), len(jobs), "Drawing the report"):
            yield _fit_to_budgets(embedded, bytes_left)


def _thumbnail_side(row_count: int) -> int:
    """Smaller as the rows grow many, so that those of photographs fit their budget."""
    bytes_per_row = BUDGETS["thumbnails"] / max(row_count, 1)
    return max(64, min(640, int(bytes_per_row**0.5) * 5 // 4))


def _encode(images: RowImages, side: int, details: Sequence[str]) -> EmbeddedImages:
    embedded = EmbeddedImages(
        images.shape,
        areas=images.areas,
        places=list(map(str, images.places)),
        thumbnails=images.thumbnails(side),
        captions=images.captions,
        remark=images.remark,
    )
    if "whole" in details:
        embedded.details["whole"] = _whole_or_large_close_up(images)
    if "close-up" in details and images.areas:
        embedded.details["close-up"] = images.exact_layers(images.window(*CLOSE_UP))
    if images.survey:
        embedded.heat_icon = small_heat(images.survey.lead_levels, ICON).url
        if images.survey.is_by_metric and images.areas:
            embedded.opens_zoomed = is_local(images.areas[0], images.shape)
    return embedded


def _whole_or_large_close_up(images: RowImages) -> Layers:
    if images.shape[0] * images.shape[1] <= MOST_PIXELS:
        layers = images.exact_layers(whole(images.shape))
        if _byte_count(layers) <= MOST_BYTES:
            return layers
    return images.exact_layers(images.window(*LARGE_CLOSE_UP))


def _fit_to_budgets(embedded: EmbeddedImages, bytes_left: dict[str, int]) -> EmbeddedImages:
    """Keep the best detail whose budget is not used up, and take what is kept out of `bytes_left`."""
    if bytes_left["thumbnails"] <= 0:
        return EmbeddedImages(remark="The page has no room for more pictures; --maps draws every pair.")
    bytes_left["thumbnails"] -= _byte_count(embedded.thumbnails) + len(embedded.heat_icon)
    for name, layers in embedded.details.items():
        if bytes_left[name] > 0:
            bytes_left[name] -= _byte_count(layers)
            return replace(embedded, details={name: layers})
    return replace(embedded, details={}, opens_zoomed=False)  # A zoomed thumbnail shows nothing.


def _byte_count(layers: Layers) -> int:
    """A URL that two layers share is in the page once."""
    return sum(len(url) for url in {layer.url for layer in layers.values()})
