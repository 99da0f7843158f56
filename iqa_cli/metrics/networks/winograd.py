"""Convolution by Winograd's minimal filtering (Lavin and Gray, "Fast algorithms for convolutional neural networks").

A 6×6 patch d and a kernel g give a whole tile of output as Aᵀ[(G g Gᵀ) ⊙ (Bᵀ d B)]A. That takes 36 multiplications for
each pair of channels, in place of 144 for a 3×3 kernel, whose tile is 4×4, or 100 for a 5×5 one, whose tile is 2×2.
"""

from dataclasses import dataclass

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.metrics.networks.layers import Convolution, windows
from iqa_cli.parallel import parallel_map

PATCH = 6

BAND_TILES = 128
"""Enough tiles at once to repay reading the kernel, and few enough to stay in the processor's cache."""

_POINTS = (0, 1, -1, 0.5, -2)
"""Where polynomials are evaluated, besides infinity. These lose fewer digits than the usual 0, ±1 and ±2."""


def _evaluation(terms: int) -> Array:
    """The matrix that takes a polynomial's coefficients to its values. The value at infinity is the last of them."""
    return np.vstack([np.vander(_POINTS, terms, increasing=True), np.eye(terms)[-1]])


def _on_both_axes(matrix: Array) -> Array:
    """The matrix that takes a flattened square s to the flattened matrix·s·matrixᵀ."""
    return np.kron(matrix, matrix).astype(np.float32)


_FROM_PATCH = _on_both_axes(np.linalg.inv(_evaluation(PATCH)).T)
_TO_TILE = {tile: _on_both_axes(_evaluation(tile).T) for tile in (2, 4)}


def transformed(weight: Array) -> Array:
    """G g Gᵀ as 6 × 6 × input × output channels, for a weight of output × input channels × rows × columns."""
    outputs, inputs, size, _ = weight.shape
    kernel = _on_both_axes(_evaluation(size)) @ weight.swapaxes(0, 1).reshape(inputs * outputs, -1).T
    return kernel.reshape(PATCH, PATCH, inputs, outputs)


@dataclass(frozen=True, kw_only=True)
class WinogradConvolution(Convolution):
    """A convolution of stride 1, whose kernel has been `transformed`."""

    def correlate(self, band: Array) -> Array:
        patches = windows(band, PATCH, self.tile)
        down, across = patches.shape[:2]
        # One name serves every step, so that each of these large arrays is freed as soon as the next is made.
        values = patches.transpose(2, 3, 0, 1, 4).reshape(PATCH**2, -1)
        values = _FROM_PATCH @ values
        values = self._times_kernel(values.reshape(PATCH, PATCH, down * across, -1))
        values = _TO_TILE[self.tile] @ values.reshape(PATCH**2, -1)
        tiles = values.reshape(self.tile, self.tile, down, across, -1)
        return tiles.transpose(2, 0, 3, 1, 4).reshape(down * self.tile, across * self.tile, -1)

    def _times_kernel(self, patches: Array) -> Array:
        """A matrix product over the channels for each of the 6×6 places. Nearly all of a deep layer's work is here."""
        products = np.empty((*patches.shape[:3], len(self.bias)), np.float32)
        parallel_map(lambda row: np.matmul(patches[row], self.kernel[row], out=products[row]), range(PATCH))
        return products
