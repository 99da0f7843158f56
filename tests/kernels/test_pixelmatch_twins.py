"""The C kernel of `pixelmatch` against its twin. They must agree in every pixel."""

import itertools

import numpy as np
import pytest

from iqa_cli.kernels.pixelmatch import twins
from iqa_cli.kernels.pixelmatch.native import Native

SHAPES = [(1, 1), (1, 40), (40, 1), (2, 2), (3, 16), (5, 17), (31, 47), (40, 100)]


@pytest.fixture(scope="module")
def pixel_verdicts(compiled):
    return compiled(Native).pixel_verdicts


def patchwork(shape, palette):
    """Two images of flat patches with specks, in few colours, so that neighbours are often alike or tie."""
    rng = np.random.default_rng(0)
    patches = rng.integers(0, len(palette), shape).repeat(4, axis=0).repeat(4, axis=1)[: shape[0], : shape[1]]
    specks = rng.integers(0, len(palette), (2, *shape))
    return palette[np.where(rng.random(specks.shape) < 0.25, specks, patches)]


@pytest.mark.parametrize("threshold", [0, 0.1, 0.4, 1])
@pytest.mark.parametrize("dtype", [np.uint8, np.float32])
def test_the_verdicts_are_the_twins(pixel_verdicts, dtype, threshold):
    low, high = (0, 256) if dtype == np.uint8 else (-100, 400)
    palette = np.random.default_rng(1).uniform(low, high, (6, 3)).astype(dtype)
    for shape in SHAPES:
        x, y = patchwork(shape, palette)
        assert np.array_equal(pixel_verdicts(x, y, threshold), twins.pixel_verdicts(x, y, threshold))
    assert threshold > 0.1 or set(pixel_verdicts(x, y, threshold).flat) == {0, 1, 2}


@pytest.mark.parametrize("dtype", [np.uint8, np.float32])
def test_they_agree_to_the_last_bit_of_the_threshold(pixel_verdicts, dtype):
    for x, y in np.random.default_rng(2).uniform(0, 255, (40, 2, 1, 1, 3)).astype(dtype):
        counting, matching = 0.0, 1.0
        while counting < (middle := (counting + matching) / 2) < matching:
            counting, matching = (middle, matching) if pixel_verdicts(x, y, middle).any() else (counting, middle)
        assert twins.pixel_verdicts(x, y, counting).all() and not twins.pixel_verdicts(x, y, matching).any()


@pytest.mark.parametrize("threshold", [0.02, 0.1, 0.2, 0.9999, 1])
def test_no_difference_is_ruled_out_too_early(pixel_verdicts, threshold):
    """For a greatest difference of any sample, the distance peaks at a corner of the cube."""
    corners = np.array(list(itertools.product((0, 1), repeat=3)), np.uint8)
    x = np.arange(256, dtype=np.uint8)[:, None, None] * corners.repeat(4, axis=0)
    y = x[:, ::-1]
    assert np.array_equal(pixel_verdicts(x, y, threshold), twins.pixel_verdicts(x, y, threshold))


def test_arguments_that_the_c_cannot_take_are_refused(pixel_verdicts):
    x = np.zeros((4, 6, 3), np.uint8)
    for one, other in [(x, x[:3]), (x, x.astype(np.float32)), (x / 1, x / 1), (x[..., :2], x[..., :2])]:
        with pytest.raises(ValueError, match="does not take"):
            pixel_verdicts(one, other, 0.1)


def test_it_has_the_signature_of_its_twin(pixel_verdicts):
    assert pixel_verdicts.__annotations__ == twins.pixel_verdicts.__annotations__
