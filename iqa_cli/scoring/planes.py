"""An image's planes, made on demand and shared by everything that scores it."""

from collections.abc import Collection

import numpy as np

from iqa_cli.arrays import Array, Plane
from iqa_cli.images import Picture, composite
from iqa_cli.images.planes import LAB, Channel, are_equal, as_rgb, colour_distance, lab_planes, luma, rgb_plane
from iqa_cli.metrics.signal.cache import CachedArray
from iqa_cli.parallel import OnceCache, parallel_map, strips

LARGE = 2**23
"""Above so many pixels, an image that is scored just once holds one plane at a time."""


class Planes:
    """The planes of opaque pixels.

    Args:
        pixels: H×W or H×W×3, uint8 or float32.
        channels: The planes that will be asked for; L*, a* and b* are cheapest when made together.
        reused: Whether it is scored against several images, which is worth the memory for all of its planes.
    """

    def __init__(self, pixels: Array, channels: Collection[Channel], reused: bool = False) -> None:
        self._pixels = np.ascontiguousarray(pixels)
        self._channels = channels
        self._reused = reused
        self._made = OnceCache()
        self.shape: tuple[int, ...] = pixels.shape[:2]
        self.is_gray = pixels.ndim == 2
        self.is_8_bit = pixels.dtype == np.uint8
        self.keeps_planes = reused or pixels.shape[0] * pixels.shape[1] <= LARGE

    def stand_in(self, channel: Channel) -> Channel:
        """The first channel that has the same plane: a gray image has only three that differ."""
        if not self.is_gray or channel == "L*":
            return channel
        return "a*" if channel in LAB else "R"

    def plane(self, channel: Channel, rounded: bool) -> CachedArray:
        """One plane. Gray is `rounded` to whole numbers when both images are 8-bit."""
        channel = self.stand_in(channel)
        if not self.keeps_planes:
            return CachedArray(self._make(channel, rounded))
        return self._made.get((channel, rounded and channel == "Y"), lambda: CachedArray(self._make(channel, rounded)))

    def parts(self) -> list[slice]:
        """Runs of rows whose planes fit the processor's cache."""
        return [np.s_[rows.start : rows.stop] for rows in strips(self.shape, 2**17)]

    def strip(self, part: slice, channels: Collection[Channel], rounded: bool) -> list[Plane]:
        """Some rows of several planes. No whole plane is made for them, unless it will be of use again."""
        if self._reused or "lab" in self._made:
            return [self.plane(channel, rounded).array[part] for channel in channels]
        rows = Planes(self._rows(part), channels)
        return [rows.plane(channel, rounded).array for channel in channels]

    def rgb(self) -> CachedArray:
        return self._made.get("rgb", lambda: CachedArray(as_rgb(self._rows(np.s_[:]))))

    def equals(self, reference: "Planes") -> bool:
        return self is reference or all(are_equal(self._rows(part), reference._rows(part)) for part in self.parts())

    def distance(self, other: "Planes") -> Plane:
        """ΔE76 at each pixel."""
        distance = np.empty(self.shape, np.float32)

        def measure(part: slice) -> None:
            distance[part] = colour_distance(self._lab(part), other._lab(part))

        parallel_map(measure, self.parts())
        return distance

    def _lab(self, part: slice) -> list[Plane]:
        if self.keeps_planes:
            return [self.plane(channel, False).array[part] for channel in LAB]
        return self.strip(part, LAB, False)

    def _rows(self, part: slice) -> Array:
        return self._pixels[part]

    def _make(self, channel: Channel, rounded: bool) -> Plane:
        if channel == "Y":
            return luma(self._pixels, rounded)
        if channel not in LAB:
            return rgb_plane(self._pixels, channel)
        if self.is_gray and channel != "L*":
            return np.full(self.shape, 128, np.uint8)
        if self.keeps_planes and not self.is_gray and channel in self._channels:
            return self._made.get("lab", lambda: lab_planes(self._pixels, self._channels))[channel]
        return lab_planes(self._pixels, [channel])[channel]


class CompositedPlanes(Planes):
    """A large transparent picture over a colour, blended a strip at a time so that the blend is never held whole."""

    def __init__(self, pixels: Array, alpha: Array, colour: tuple[float, float, float], channels: Collection[Channel]):
        super().__init__(pixels, channels)
        self.is_gray = self.is_gray and len(set(colour)) == 1
        self.is_8_bit = False
        self._alpha, self._colour = alpha, colour

    def _rows(self, part: slice) -> Array:
        return composite(Picture(self._pixels[part], self._alpha[part]), self._colour).pixels

    def _make(self, channel: Channel, rounded: bool) -> Plane:
        plane = np.empty(self.shape, np.float32)

        def fill(part: slice) -> None:
            plane[part] = Planes(self._rows(part), [channel]).plane(channel, rounded).array

        parallel_map(fill, self.parts())
        return plane


class JndMaskedPlanes(Planes):
    """A test image whose pixels are the reference's wherever `unseen` is true. Nothing is converted again."""

    def __init__(self, reference: Planes, test: Planes, unseen: Array) -> None:
        super().__init__(test._pixels, test._channels, test.keeps_planes)
        self.is_gray = reference.is_gray and test.is_gray
        self._images = reference, test
        self._unseen = unseen

    def strip(self, part: slice, channels: Collection[Channel], rounded: bool) -> list[Plane]:
        both = (image.strip(part, channels, rounded) for image in self._images)
        return [np.where(self._unseen[part], x, y) for x, y in zip(*both, strict=True)]

    def rgb(self) -> CachedArray:
        unseen = self._unseen[..., None]
        return self._made.get(
            "rgb", lambda: CachedArray(np.where(unseen, *(image.rgb().array for image in self._images)))
        )

    def equals(self, reference: Planes) -> bool:
        return bool(self._unseen.all())

    def _make(self, channel: Channel, rounded: bool) -> Plane:
        return np.where(self._unseen, *(image.plane(channel, rounded).array for image in self._images))
