"""The C kernels for PNG, with the signatures of their twins."""

import ctypes

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.kernels.library import Loops, as_plane, require

SPARE_BYTES = 32
"""How far `look_up` may write past a row's last pixel."""


class Native(Loops):
    """twins.py says what each kernel computes."""

    def unfilter(self, lines: Array, pixel_size: int) -> Array | None:
        height, length = lines.shape[0] - 1, lines.shape[1] - 1
        require(lines.dtype == np.uint8 and lines.ndim == 2 and height > 0 and length > 0)
        require(pixel_size in (1, 2, 3, 4, 6, 8) and length % pixel_size == 0)
        is_sound = self._succeeds("unfilter", lines, height, length, pixel_size)
        return np.ndarray((height, length), np.uint8, lines) if is_sound else None

    def look_up(self, rows: Array, width: int, depth: int, palette: Array, channels: int, memory: Array) -> Array:
        require(depth in (1, 2, 4, 8) and 0 < width * depth <= 8 * rows.shape[1])
        require(palette.dtype == np.uint8 and palette.shape == (256, 4) and 1 <= channels <= 4)
        require(memory.nbytes >= len(rows) * width * channels + SPARE_BYTES)
        self._call("look_up", as_plane(rows, "B"), width, depth, palette, channels, memory)
        return np.ndarray((len(rows), width, channels), np.uint8, memory)

    def drop_alpha(self, rgba: Array) -> Array:
        require(rgba.dtype == np.uint8 and rgba.shape[2:] == (4,))
        rgb = np.empty((*rgba.shape[:2], 3), np.uint8)
        return rgb if self._succeeds("drop_alpha", rgba, rgba.size // 4, rgb) else rgba

    def _succeeds(self, name: str, *arguments: object) -> bool:
        """Call a kernel that sets its last argument if it succeeds."""
        flag = ctypes.c_ssize_t()
        self._call(name, *arguments, ctypes.byref(flag))
        return bool(flag)
