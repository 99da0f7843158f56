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


@each_content
def test_block_distances(native, content):
    for shape in [(4, 4), (8, 36), (12, 772)]:
        x, y = samples(content, shape, np.uint8), samples("extremes", (shape[0], shape[1] + 3), np.uint8, 1)[::-1, 3:]
        assert_array_equal(native.block_distances(x, y), cell_twins.block_distances(x, y), strict=True)


@each_content
def test_texture(native, content):
    for (_, plane), _ in planes(content, 2):
        assert_array_equal(native.cell_texture(plane), cell_twins.cell_texture(plane), strict=True)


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
        native.cell_texture(np.zeros(shape, np.uint8))


def test_a_mask_of_another_size_is_refused(native):
    plane = np.zeros((24, 32), np.uint8)
    with pytest.raises(ValueError, match="does not take"):
        native.cell_misfit(plane, plane, np.ones((1, 1), bool))
