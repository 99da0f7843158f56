"""The sum of squared errors against its twin, and against the kernel that gives all the sums."""

import numpy as np
import pytest

from iqa_cli.kernels import twins


@pytest.mark.parametrize("shape", [(1, 1), (1, 2), (3, 21), (5, 13, 3), (1, 8191), (64, 128), (3, 8193)])
def test_the_sum_is_exact(native, shape):
    x, y = np.random.default_rng(0).integers(0, 256, (2, *shape), np.uint8)
    for xs, ys in ((x, y), (x[:, ::2], y[:, ::2])):
        rows = xs.reshape(1, -1), ys.reshape(1, -1)
        assert native.squared_error(xs, ys) == twins.squared_error(xs, ys) == twins.error_sums(*rows)[2]


def test_it_does_not_overflow(native):
    black, white = np.zeros((301, 301), np.uint8), np.full((301, 301), 255, np.uint8)
    assert native.squared_error(black, white) == native.squared_error(white, black) == 301**2 * 255**2


@pytest.mark.parametrize("other", [np.zeros((4, 5), np.uint8), np.zeros((4, 4), np.float32)])
def test_other_shapes_and_types_are_refused(native, other):
    with pytest.raises(ValueError, match="does not take"):
        native.squared_error(np.zeros((4, 4), np.uint8), other)
