"""The perceptual metrics' C kernels, with the signatures of their twins."""

import typing

import numpy as np

from iqa_cli.arrays import Array, Plane
from iqa_cli.kernels.library import Loops, as_plane, require
from iqa_cli.kernels.perceptual.butteraugli_twins import LINE_REACH, MASK_REACH, BandWeights
from iqa_cli.kernels.perceptual.filter_twins import Border

_MOST_TAPS = 301  # As in c/filters.c.


class Native(Loops):
    """The twins beside this file say what each kernel computes."""

    def _pixelwise(self, name: str, inputs: list[tuple[Array, int]], *constants: object, planes: int = 1) -> Array:
        """Call a kernel that works pixel by pixel. Each input comes with the number of planes that the C reads."""
        shape = inputs[0][0].shape[-2:]
        pixels = shape[0] * shape[1]
        for stack, count in inputs:
            require(stack.shape[-2:] == shape and stack.size >= count * pixels)
        out = np.empty((planes, *shape), np.float32)
        self._call(name, *(_dense(stack) for stack, _ in inputs), *constants, pixels, out)
        return out if planes > 1 else out[0]

    def linear_planes(self, rgb: Array) -> Array:
        require(rgb.shape[2:] == (3,))
        if rgb.strides[1:] != (3 * rgb.itemsize, rgb.itemsize):
            rgb = np.ascontiguousarray(rgb)
        rows = rgb.reshape(len(rgb), -1)
        out = np.empty((3, *rgb.shape[:2]), np.float32)
        self._call("linear_planes", as_plane(rows, "Bf"), out)
        return out

    def halve_with_edge(self, plane: Plane) -> Plane:
        require(plane.ndim == 2)
        out = np.empty([(side + 1) // 2 for side in plane.shape], np.float32)
        self._call("halve_with_edge", _dense(plane), *plane.shape, out)
        return out

    def mix(self, planes: Array, matrix: Array) -> Array:
        return self._pixelwise("mix", [(planes, 3)], _floats(matrix, 12), planes=3)

    def blur(self, planes: Array, down: Array, across: Array, border: Border) -> Array:
        n = len(down)
        height, width = planes.shape[-2:]
        require(planes.size and n % 2 == 1 and n <= _MOST_TAPS)
        require(border != "symmetric" or n // 2 <= min(height, width))
        taps = _floats(down, n), _floats(across, n), n, typing.get_args(Border).index(border)
        out, scratch = np.empty(planes.shape, np.float32), np.empty(width + n, np.float32)
        for plane, blurred in zip(planes.reshape(-1, height, width), out.reshape(-1, height, width), strict=True):
            self._call("blur", _dense(plane), height, width, *taps, scratch, blurred)
        return out

    def xyb_planes(self, light: Array) -> Array:
        return self._pixelwise("xyb_planes", [(light, 3)], planes=3)

    def sum_and_difference(self, x: Plane, y: Plane) -> Array:
        return self._pixelwise("sum_and_difference", [(x, 1), (y, 1)], planes=4)

    def detail_maps(self, terms: Array, means: Array) -> Array:
        return self._pixelwise("detail_maps", [(terms, 2), (means, 4)], planes=3)

    def power_sums(self, plane: Plane) -> Array:
        return self._sums("power_sums", 2, as_plane(plane, "f"))

    def hunt_lab(self, luminance: Plane, red_green: Plane, blue_yellow: Plane, to_rgb: Array, to_xyz: Array) -> Array:
        matrices = _floats(to_rgb, 9) + _floats(to_xyz, 9)
        return self._pixelwise("hunt_lab", [(luminance, 1), (red_green, 1), (blue_yellow, 1)], matrices, planes=3)

    def magnitude(self, a: Plane, b: Plane) -> Plane:
        return self._pixelwise("magnitude", [(a, 1), (b, 1)])

    def colour_error(self, x: Array, y: Array, greatest: float) -> Plane:
        return self._pixelwise("colour_error", [(x, 3), (y, 3)], float(greatest))

    def amplified_error(self, error: Plane, edges: Plane, points: Plane) -> Plane:
        return self._pixelwise("amplified_error", [(error, 1), (edges, 1), (points, 1)])

    def adapted_planes(self, responses: Array, surround: Array, least: Array) -> Array:
        return self._pixelwise("adapted_planes", [(responses, 3), (surround, 3)], _floats(least, 3), planes=3)

    def rest_planes(self, detail: Array, mid: Array) -> Array:
        return self._pixelwise("rest_planes", [(detail, 2), (mid, 2)], planes=2)

    def fine_bands(self, mid: Array, rest: Array, fine: Array) -> Array:
        return self._pixelwise("fine_bands", [(mid, 2), (rest, 2), (fine, 2)], planes=7)

    def band_differences(self, u: Plane, v: Plane, weights: BandWeights) -> Array:
        return self._pixelwise("band_differences", [(u, 1), (v, 1)], _floats(np.array(weights), 4), planes=2)

    def line_energy(self, z: Plane, is_dense: bool) -> Plane:
        inside, out = _framed(z, LINE_REACH, 0), np.empty(z.shape, np.float32)
        self._call("line_energy", as_plane(inside, "f"), int(is_dense), out)
        return out

    def least_activity(self, activity: Plane) -> Plane:
        inside, out = _framed(activity, MASK_REACH, 1e30), np.empty(activity.shape, np.float32)
        self._call("least_activity", as_plane(inside, "f"), out)
        return out


def _dense(planes: Array) -> Array:
    require(planes.dtype == np.float32)
    return np.ascontiguousarray(planes)


def _floats(values: Array, count: int) -> bytes:
    require(values.size == count)
    return values.astype(np.float32).tobytes()


def _framed(plane: Plane, frame: int, value: float) -> Plane:
    """A copy of a plane, as a view of a larger one that has this value all round it."""
    whole = np.empty([side + 2 * frame for side in plane.shape], plane.dtype)
    whole[:frame] = whole[-frame:] = whole[:, :frame] = whole[:, -frame:] = value
    inside = whole[frame:-frame, frame:-frame]
    inside[...] = plane
    return inside
