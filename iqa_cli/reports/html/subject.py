"""What there is to see of one row."""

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
from iqa_cli.reports.maps.areas import find_areas
from iqa_cli.reports.maps.heat import COLOUR, KINDS, heat
from iqa_cli.reports.maps.scene import Scene, in_8_bits, require_rereadable, scene_of
from iqa_cli.scoring.references import Reference
from iqa_cli.scoring.rows import Row
from iqa_cli.settings.options import Settings

Layers = dict[str, Layer]
"""By what they show: "reference", "test", or the name of a kind of heat map."""


@dataclass
class Subject:
    """A row's images in 8 bits, by side. A pair that was scored has a scene, its ΔE levels and its changes too."""

    images: dict[str, Array]
    scene: Scene | None = None
    levels: Array | None = None
    areas: list[Region] = field(default_factory=list)

    @classmethod
    def of(cls, scene: Scene) -> "Subject":
        reference, levels = scene.shown(scene.x), heat(scene, COLOUR)
        test = scene.shown(scene.y) if scene.changed.any() else reference
        return cls({"reference": reference, "test": test}, scene, levels, find_areas(levels))

    @property
    def shape(self) -> tuple[int, int]:
        """Of the least box that holds every image."""
        return max(len(image) for image in self.images.values()), max(image.shape[1] for image in self.images.values())

    def thumbnails(self, side: int) -> Layers:
        distinct = {id(image): image for image in self.images.values()}
        made = {key: thumbnail(image, side) for key, image in distinct.items()}
        layers = {name: made[id(image)] for name, image in self.images.items()}
        return layers if self.levels is None else layers | {COLOUR.name: small_heat(self.levels, side // 2)}

    def exactly(self, window: Region) -> Layers:
        layers = {name: exact(image, window) for name, image in self.images.items()}
        if self.scene and self.levels is not None:
            for kind in KINDS:
                levels = self.levels if kind is COLOUR else heat(self.scene, kind, window)
                layers[kind.name] = exact_heat(levels, window)
        return layers

    def window(self, width: int, height: int) -> Region:
        """At most so many pixels around the strongest change, or else from the top left corner."""
        full = whole(self.shape)
        width, height, x, y = min(width, full.width), min(height, full.height), 0, 0
        if self.areas and self.levels is not None:
            area = self.areas[0]
            y, x = area.height // 2, area.width // 2
            if area.width > width or area.height > height:  # Its centre may not have changed at all.
                y, x = divmod(int(np.argmax(self.levels[area.slices])), area.width)
            x, y = area.x + x - width // 2, area.y + y - height // 2
        return Region(max(min(x, full.width - width), 0), max(min(y, full.height - height), 0), width, height)


@contextlib.contextmanager
def subject_of(row: Row, reference: Reference, settings: Settings) -> Iterator[Subject]:
    """A scored pair as it was scored, and of any other row whichever files can be read, as they are."""
    if row.scores:
        with scene_of(row.pair, reference, settings) as scene:
            yield Subject.of(scene)
        return
    files, images = {}, {}
    for side, path in {"reference": row.pair.reference, "test": row.pair.test}.items():
        with contextlib.suppress(InputError):
            require_rereadable(path)
            if path and not is_colour(path):
                files[side] = settings.open(path)
    with reserve_pixels(sum(file.pixel_count for file in files.values())):
        for side, file in files.items():
            with contextlib.suppress(InputError):
                images[side] = in_8_bits(file.decode())
        yield Subject(images)
