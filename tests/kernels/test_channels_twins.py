"""The kernel that splits RGB against its twin."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from iqa_cli.kernels.channels import twins
from iqa_cli.kernels.channels.native import Native


@pytest.mark.parametrize("shape", [(1, 1), (1, 31), (3, 11), (8, 8), (37, 101)])
def test_the_planes_are_the_channels(compiled, shape):
    pixels = np.random.default_rng(0).integers(0, 256, (*shape, 3), np.uint8)
    for rgb in (pixels, pixels[::-1, ::2]):
        expected = np.stack([rgb[..., 0], rgb[..., 1], rgb[..., 2]])
        assert_array_equal(compiled(Native).split_channels(rgb), expected, strict=True)
        assert_array_equal(twins.split_channels(rgb), expected, strict=True)
