"""An image's planes, made on demand and shared by everything that scores it."""

from collections.abc import Collection

import numpy as np

from iqa_cli.arrays import Array, Plane
from iqa_cli.images import Colour, Picture, composite
from iqa_cli.images.planes import (
    LAB,
    RGB,
    STUDIO,
    Channel,
    are_equal,
    as_rgb,
    colour_distance,
    gray_equivalent,
    lab_planes,
    luma,
    rgb_plane,
    rgb_planes,
    studio_luma,
)
from iqa_cli.metrics.signal.cache import CachedArray
from iqa_cli.parallel import OnceCache, parallel_map, strip_slices

LARGE = 2**23
"""Above so many pixels, an image that is scored just once holds one plane at a time."""

_ALL_ROWS = slice(None)


class Planes:
    """The planes of opaque pixels. Wherever `rounded` is true, both images are 8-bit, and gray is whole numbers.

    Args:
        pixels: H×W or H×W×3, uint8 or float32.
        channels: The planes that will be asked for; L*, a* and b* are cheapest when made together.
        reused: Whether it is scored against several images, which is worth the memory for all of its planes.
    """

    def __init__(self, pixels: Array, channels: Collection[Channel], reused: bool = False) -> None:
        self._pixels = np.ascontiguousarray(pixels)
        self._channels = channels
        self._reused = reused
        self._cache = OnceCache()
        self.shape: tuple[int, ...] = pixels.shape[:2]
        self.is_gray = pixels.ndim == 2
        self.is_8_bit = pixels.dtype == np.uint8
        self.caches_planes = reused or pixels.shape[0] * pixels.shape[1] <= LARGE
        self._splits_at_once = self.caches_planes and self.is_8_bit and not self.is_gray

    def plane(self, channel: Channel, rounded: bool) -> CachedArray:
        if self.is_gray:
            channel = gray_equivalent(channel)
        if self._splits_at_once and channel in RGB:
            return self._cache.get("split", self._split)[channel]
        if not self.caches_planes:
            return CachedArray(self._make(channel, rounded))
        key = (channel, rounded) if channel == "Y" else channel
        return self._cache.get(key, lambda: CachedArray(self._make(channel, rounded), self._reused))

    def strip(self, rows: slice, channels: Collection[Channel], rounded: bool) -> list[Plane]:
        """Some rows of several planes. No whole plane is made for them, unless it will be of use again."""
        if self._reused or "lab" in self._cache:
            return [self.plane(channel, rounded).array[rows] for channel in channels]
        strip = Planes(self._pixels_in(rows), channels)
        return [strip.plane(channel, rounded).array for channel in channels]

    def rgb(self) -> CachedArray:
        return self._cache.get("rgb", lambda: CachedArray(as_rgb(self._pixels_in(_ALL_ROWS)), self._reused))

    def equals(self, reference: "Planes") -> bool:
        if self is reference:
            return True
        if self.is_8_bit and reference.is_8_bit:  # Then neither is composited as it goes.
            return are_equal(self._pixels, reference._pixels)
        return all(are_equal(self._pixels_in(rows), reference._pixels_in(rows)) for rows in strip_slices(self.shape))

    def distance(self, other: "Planes") -> Plane:
        """ΔE76 at each pixel."""
        distance = np.empty(self.shape, np.float32)

        def fill(rows: slice) -> None:
            distance[rows] = colour_distance(self._lab_in(rows), other._lab_in(rows))

        parallel_map(fill, strip_slices(self.shape))
        return distance

    def _lab_in(self, rows: slice) -> list[Plane]:
        if self.caches_planes:
            return [self.plane(channel, rounded=False).array[rows] for channel in LAB]
        return self.strip(rows, LAB, rounded=False)

    def _pixels_in(self, rows: slice) -> Array:
        return self._pixels[rows]

    def _split(self) -> dict[Channel, CachedArray]:
        return {channel: CachedArray(plane, self._reused) for channel, plane in rgb_planes(self._pixels).items()}

    def _make(self, channel: Channel, rounded: bool) -> Plane:
        if channel == "Y":
            return luma(self._pixels, rounded)
        if channel in STUDIO:
            return studio_luma(self._pixels, rounded=channel == "studio Y8")
        if channel not in LAB:
            return rgb_plane(self._pixels, channel)
        if self.is_gray and channel != "L*":
            return np.full(self.shape, 128, np.uint8)  # a* and b* are 0, and their planes are offset by 128.
        if self.caches_planes and not self.is_gray and channel in self._channels:
            return self._cache.get("lab", lambda: lab_planes(self._pixels, self._channels))[channel]
        return lab_planes(self._pixels, [channel])[channel]


class CompositedPlanes(Planes):
    """A large transparent picture over a colour, composited a strip at a time so that it is never held twice."""

    def __init__(self, pixels: Array, alpha: Array, background: Colour, channels: Collection[Channel]) -> None:
        super().__init__(pixels, channels)
        self.is_gray = self.is_gray and len(set(background)) == 1
        self.is_8_bit = self._splits_at_once = False
        self._alpha = alpha
        self._background = background

    def _pixels_in(self, rows: slice) -> Array:
        return composite(Picture(self._pixels[rows], self._alpha[rows]), self._background).pixels

    def _make(self, channel: Channel, rounded: bool) -> Plane:
        plane = np.empty(self.shape, np.float32)

        def fill(rows: slice) -> None:
            plane[rows] = Planes(self._pixels_in(rows), [channel]).plane(channel, rounded).array

        parallel_map(fill, strip_slices(self.shape))
        return plane


class JndMaskedPlanes(Planes):
    """A test image whose pixels are the reference's wherever they differ by less than the JND.

    It picks between the planes of the two images, so nothing is converted again.
    """

    def __init__(self, reference: Planes, test: Planes, below_jnd: Array) -> None:
        super().__init__(test._pixels, test._channels, test.caches_planes)
        self.is_gray = reference.is_gray and test.is_gray
        self.is_8_bit = test.is_8_bit
        self._splits_at_once = False
        self._reference = reference
        self._test = test
        self._below_jnd = below_jnd

    def strip(self, rows: slice, channels: Collection[Channel], rounded: bool) -> list[Plane]:
        xs = self._reference.strip(rows, channels, rounded)
        ys = self._test.strip(rows, channels, rounded)
        return [np.where(self._below_jnd[rows], x, y) for x, y in zip(xs, ys, strict=True)]

    def rgb(self) -> CachedArray:
        def make() -> CachedArray:
            x, y = self._reference.rgb(), self._test.rgb()
            return CachedArray(np.where(self._below_jnd[..., None], x.array, y.array))

        return self._cache.get("rgb", make)

    def equals(self, reference: Planes) -> bool:
        return bool(self._below_jnd.all())

    def _make(self, channel: Channel, rounded: bool) -> Plane:
        x, y = self._reference.plane(channel, rounded), self._test.plane(channel, rounded)
        return np.where(self._below_jnd, x.array, y.array)


def planes_of(picture: Picture, background: Colour | None, channels: Collection[Channel], reused: bool) -> Planes:
    """The planes of a picture, composited over a background if it is transparent."""
    if background is None or picture.alpha is None:
        return Planes(picture.pixels, channels, reused)
    if picture.alpha.size > LARGE and not reused:
        return CompositedPlanes(picture.pixels, picture.alpha, background, channels)
    return Planes(composite(picture, background).pixels, channels, reused)
