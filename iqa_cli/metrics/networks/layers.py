"""The layers of a network, each as a function from a band of rows to a band of rows."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import reduce

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from iqa_cli.arrays import Array

Shape = tuple[int, int, int]
"""Rows, columns and channels."""


@dataclass(frozen=True, kw_only=True)
class Layer(ABC):
    """A window that moves over its input.

    Attributes:
        size: The side of the window.
        stride: How far it moves at a time.
        frame: The zeros around the input, on each side.
        tile: The side of the squares of output that are computed together.
        band_positions: About how many positions of output are best computed at once.
    """

    size: int
    stride: int = 1
    frame: int = 0
    tile: int = 1
    band_positions: int = 2**10

    def output_shape(self, shape: Shape) -> Shape:
        height, width = ((side + 2 * self.frame - self.size) // self.stride + 1 for side in shape[:2])
        return height, width, self.output_channels(shape[2])

    def output_channels(self, input_channels: int) -> int:
        return input_channels

    def reach(self, outputs: range) -> range:
        """The rows or columns of input under some of the output's, in whole tiles. They may lie in the frame."""
        count = len(outputs) + -len(outputs) % self.tile
        start = outputs.start * self.stride - self.frame
        return range(start, start + (count - 1) * self.stride + self.size)

    @abstractmethod
    def apply(self, band: Array) -> Array:
        """The output wherever the window fits. The band includes its part of the frame, and may be overwritten."""


@dataclass(frozen=True, kw_only=True)
class Normalisation(Layer):
    """A gain and an offset for each channel."""

    gain: Array
    offset: Array
    size: int = 1
    band_positions: int = 2**15

    def apply(self, band: Array) -> Array:
        # Whole rows of the constants, since NumPy is slow along an axis as short as three channels.
        row = band.shape[1], 1
        band *= np.tile(self.gain, row)
        band += np.tile(self.offset, row)
        return band


@dataclass(frozen=True, kw_only=True)
class Convolution(Layer):
    """A correlation with a bias, after which negative values become 0.

    Attributes:
        kernel: Rows × columns × input channels × output channels.
    """

    kernel: Array
    bias: Array

    def output_channels(self, input_channels: int) -> int:
        return len(self.bias)

    def apply(self, band: Array) -> Array:
        features = self.correlate(band)
        features += self.bias
        return np.maximum(features, 0, out=features)

    def correlate(self, band: Array) -> Array:
        patches = windows(band, self.size, self.stride)
        height, width = patches.shape[:2]
        products = patches.reshape(height * width, -1) @ self.kernel.reshape(-1, len(self.bias))
        return products.reshape(height, width, -1)


@dataclass(frozen=True, kw_only=True)
class MaxPooling(Layer):
    """Each channel's maximum in the window."""

    stride: int = 2

    def apply(self, band: Array) -> Array:
        rows = reduce(np.maximum, _taps(band, self, axis=0))
        return reduce(np.maximum, _taps(rows, self, axis=1))


@dataclass(frozen=True, kw_only=True)
class L2Pooling(Layer):
    """Each channel's root mean square, under a window of (¼, ½, ¼) in each direction."""

    size: int = 3
    stride: int = 2
    frame: int = 1

    def apply(self, band: Array) -> Array:
        sums = np.square(band, out=band)
        for axis in (0, 1):
            before, centre, after = _taps(sums, self, axis)
            sums = before + after
            sums += centre
            sums += centre
        return np.sqrt(sums / 16 + 1e-12)


def windows(band: Array, size: int, stride: int) -> Array:
    """A view of rows × columns of windows, each of size × size × channels."""
    return np.moveaxis(sliding_window_view(band, (size, size), axis=(0, 1))[::stride, ::stride], 2, -1)


def _taps(band: Array, layer: Layer, axis: int) -> Array:
    """For each place along one axis of the window, a view of the input that passes under it."""
    taps = np.moveaxis(sliding_window_view(band, layer.size, axis), -1, 0)
    return taps[:, :: layer.stride] if axis == 0 else taps[:, :, :: layer.stride]
