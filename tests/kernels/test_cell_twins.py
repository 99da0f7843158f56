"""The kernels that measure cells, against their twins: on runs of cells of every length, and on extreme values."""

import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from iqa_cli.kernels import cell_twins

from .test_twins import SHAPES, each_content, samples

CELLS = [(1, 1), (3, 2), (2, 14), (1, 15), (3, 31)]


def planes(content, count):
    """So many planes of each size, every second one a view, and the cells that are wanted of them."""
    random = np.random.default_rng(0)
    for (rows, columns), share in itertools.product(CELLS, (0.6, 1)):
        shape = (8 * rows + 16, 8 * columns + 16)
        made = [samples(content if seed % 3 else "patches", shape, np.uint8, seed) for seed in range(count)]
        yield [plane[::-1] if n % 2 else plane for n, plane in enumerate(made)], random.random((rows, columns)) < share


@each_content
def test_differences(native, content):
    for shape in SHAPES:
        x, y = samples(content, (*shape, 3), np.uint8), samples("extremes", (*shape, 3), np.uint8, 1)
        y[1::3], y[:, :130] = x[1::3], x[:, :130] // 2 * 2
        assert_array_equal(native.cell_differences(x, y), cell_twins.cell_differences(x, y), strict=True)


def test_mirrored_planes(native):
    for height, width in SHAPES:
        rgb = samples("noise", (height, width, 3), np.uint8)
        for window in [(range(-8, height + 15), range(-15, width + 22)), (range(height), range(width // 2, width))]:
            expected = cell_twins.mirrored_planes(rgb, *window)
            assert_array_equal(native.mirrored_planes(rgb, *window), expected, strict=True)


@each_content
def test_block_offsets(native, content):
    for height, width in [(6, 6), (10, 38), (18, 242), (14, 498)]:
        y = samples(content, (height, width + 28), np.uint8)
        for x in (y[:, 9 : 9 + width], 255 - y[:, :width], samples("patches", (height, width), np.uint8, 1)):
            assert_array_equal(native.block_offsets(x, y), cell_twins.block_offsets(x, y), strict=True)


@each_content
def test_ink_and_edges(native, content):
    for (_, plane), wanted in planes(content, 2):
        assert_array_equal(native.cell_ink(plane, wanted), cell_twins.cell_ink(plane, wanted), strict=True)
        assert_array_equal(native.cell_edges(plane, wanted), cell_twins.cell_edges(plane, wanted), strict=True)


@each_content
def test_misfit(native, content):
    for (patches, y, x), wanted in planes(content, 3):
        for other in (patches, y, np.roll(x, (1, -2), (0, 1))):
            expected = cell_twins.cell_misfit(x, other, wanted)
            assert_array_equal(native.cell_misfit(x, other, wanted), expected, strict=True)


@each_content
def test_colours(native, content):
    for six, wanted in planes(content, 6):
        for xs, ys in [(six[:3], six[3:]), (six[:3], [255 - plane for plane in six[:3]])]:
            expected = cell_twins.cell_colours(xs, ys, wanted)
            assert_allclose(native.cell_colours(xs, ys, wanted), expected, rtol=1e-5, atol=2e-3, strict=True)


@pytest.mark.parametrize("shape", [(16, 24), (24, 25), (8, 8)])
def test_planes_that_are_not_whole_cells_with_a_margin_are_refused(native, shape):
    with pytest.raises(ValueError, match="does not take"):
        native.cell_ink(np.zeros(shape, np.uint8), np.ones((1, 1), bool))


def test_a_mask_of_another_size_is_refused(native):
    plane = np.zeros((24, 32), np.uint8)
    with pytest.raises(ValueError, match="does not take"):
        native.cell_misfit(plane, plane, np.ones((1, 1), bool))
