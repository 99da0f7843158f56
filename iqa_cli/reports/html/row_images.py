"""A row's images, read again for the page."""

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.errors import InputError
from iqa_cli.images.regions import Region
from iqa_cli.pairing import is_colour
from iqa_cli.parallel import reserve_pixels
from iqa_cli.reports.html.layers import Layer, exact, exact_heat, small_heat, thumbnail, whole
from iqa_cli.reports.maps.aligned_pair import AlignedPair, in_8_bits, load_aligned, require_rereadable
from iqa_cli.reports.maps.areas import find_areas
from iqa_cli.reports.maps.heat import COLOUR_MAP, KINDS, heat_levels
from iqa_cli.scoring.reference import Reference
from iqa_cli.scoring.rows import Row
from iqa_cli.settings.options import Settings

Layers = dict[str, Layer]
"""By what they show: "reference", "test", or the name of a kind of heat map."""


@dataclass
class RowImages:
    """A row's images in 8 bits. For a pair that was scored, also its ΔE levels and the areas that changed."""

    by_side: dict[str, Array]
    aligned: AlignedPair | None = None
    levels: Array | None = None
    areas: list[Region] = field(default_factory=list)

    @classmethod
    def of(cls, aligned: AlignedPair) -> "RowImages":
        reference = aligned.shown(aligned.x)
        levels = heat_levels(aligned, COLOUR_MAP)
        test = aligned.shown(aligned.y) if aligned.changed.any() else reference
        return cls({"reference": reference, "test": test}, aligned, levels, find_areas(levels))

    @property
    def shape(self) -> tuple[int, int]:
        """Of the least box that holds every image."""
        images = self.by_side.values()
        return max(image.shape[0] for image in images), max(image.shape[1] for image in images)

    def thumbnails(self, side: int) -> Layers:
        # Where nothing changed, both sides are one array, which is encoded once.
        distinct = {id(image): image for image in self.by_side.values()}
        made = {key: thumbnail(image, side) for key, image in distinct.items()}
        layers = {name: made[id(image)] for name, image in self.by_side.items()}
        if self.levels is not None:
            layers[COLOUR_MAP.name] = small_heat(self.levels, side // 2)
        return layers

    def exact_layers(self, window: Region) -> Layers:
        layers = {name: exact(image, window) for name, image in self.by_side.items()}
        if self.aligned and self.levels is not None:
            for kind in KINDS:
                levels = self.levels if kind is COLOUR_MAP else heat_levels(self.aligned, kind, window)
                layers[kind.name] = exact_heat(levels, window)
        return layers

    def window(self, width: int, height: int) -> Region:
        """At most so many pixels around the strongest change, or else from the top left corner."""
        full = whole(self.shape)
        width, height = min(width, full.width), min(height, full.height)
        if not self.areas or self.levels is None:
            return Region(0, 0, width, height)
        area = self.areas[0]
        if area.width > width or area.height > height:  # Its centre may not have changed at all, so take its peak.
            down, across = divmod(int(np.argmax(self.levels[area.slices])), area.width)
        else:
            down, across = area.height // 2, area.width // 2
        left = area.x + across - width // 2
        top = area.y + down - height // 2
        return Region(max(min(left, full.width - width), 0), max(min(top, full.height - height), 0), width, height)


@contextlib.contextmanager
def load_images(row: Row, reference: Reference, settings: Settings) -> Iterator[RowImages]:
    """A scored pair as it was scored, and of any other row whichever files can be read, as they are."""
    if row.scores:
        with load_aligned(row.pair, reference, settings) as aligned:
            yield RowImages.of(aligned)
        return
    files = {}
    images = {}
    for side, path in {"reference": row.pair.reference, "test": row.pair.test}.items():
        with contextlib.suppress(InputError):
            require_rereadable(path)
            if path and not is_colour(path):
                files[side] = settings.open(path)
    with reserve_pixels(sum(file.pixel_count for file in files.values())):
        for side, file in files.items():
            with contextlib.suppress(InputError):
                images[side] = in_8_bits(file.decode())
        yield RowImages(images)
