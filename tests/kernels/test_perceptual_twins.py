"""The perceptual metrics' C kernels against their twins, on sizes around their blocks' edges."""

import typing

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from iqa_cli.kernels.perceptual import butteraugli_twins, filter_twins, flip_twins, ssimulacra2_twins
from iqa_cli.kernels.perceptual.butteraugli_twins import BandWeights
from iqa_cli.kernels.perceptual.native import Native

SHAPES = [(1, 1), (1, 9), (2, 3), (9, 1), (5, 63), (3, 64), (13, 65), (40, 150)]
MATRIX = np.array([[0.6, 0.3, 0.1, 2], [0.2, -0.7, 0.5, 0], [0, 0.1, 0.9, -1]])


@pytest.fixture(scope="module")
def perceptual(compiled):
    return compiled(Native)


def uniform(low, high, count=None):
    """Makes a plane or a stack of planes of a given shape, with a tenth of its values at each end of the range."""

    def make(shape, random):
        margin = (high - low) / 8
        values = random.uniform(low - margin, high + margin, (count, *shape) if count else shape)
        return values.clip(low, high).astype(np.float32)

    return make


def local_means(shape, random):
    """Means of p, d, p² and d² that leave variances of at least 0."""
    means = uniform(-0.5, 0.5, 2)(shape, random)
    return np.concatenate([means, means**2 + uniform(0, 0.01, 2)(shape, random)])


# The twins' module, the kernel, its arguments or their makers, and the absolute tolerance.
CASES = [
    (filter_twins, "halve_with_edge", [uniform(-1, 1)], 0),
    (filter_twins, "mix", [uniform(-1, 1, 3), MATRIX], 1e-6),
    (ssimulacra2_twins, "xyb_planes", [uniform(0, 1, 3)], 3e-6),
    (ssimulacra2_twins, "xyb_planes", [uniform(-1, -0.1, 3)], 1e-6),
    (ssimulacra2_twins, "sum_and_difference", [uniform(0, 1), uniform(0, 1)], 0),
    (ssimulacra2_twins, "detail_maps", [uniform(-1, 1, 4), local_means], 3e-5),
    (ssimulacra2_twins, "power_sums", [uniform(0, 100)], 0),
    (ssimulacra2_twins, "power_sums", [uniform(0, 1e-10)], 0),
    (flip_twins, "hunt_lab", [uniform(0, 1), uniform(-1, 1), uniform(-1, 1), MATRIX[:, :3], abs(MATRIX[:, :3])], 3e-4),
    (flip_twins, "magnitude", [uniform(-1, 1), uniform(0, 1)], 0),
    (flip_twins, "colour_error", [uniform(0, 100, 3), uniform(0, 100, 3), 41.0], 1e-7),
    (flip_twins, "amplified_error", [uniform(0, 1), uniform(-1, 1), uniform(0, 1)], 1e-7),
    (butteraugli_twins, "adapted_planes", [uniform(-5, 90, 3), uniform(-5, 90, 3), np.array([2, 2, 12.0])], 1e-3),
    (butteraugli_twins, "rest_planes", [uniform(-20, 20, 3), uniform(-5, 5, 3)], 1e-6),
    (butteraugli_twins, "fine_bands", [uniform(-1, 1, 2), uniform(-40, 40, 2), uniform(-40, 40, 2)], 3e-5),
    (butteraugli_twins, "band_differences", [uniform(-9, 9), uniform(-9, 9), BandWeights(0.6, 5, 3, 2)], 2e-5),
    (butteraugli_twins, "line_energy", [uniform(-1, 1), True], 1e-6),
    (butteraugli_twins, "line_energy", [uniform(-1, 1), False], 1e-6),
    (butteraugli_twins, "least_activity", [uniform(0, 9)], 0),
]


@pytest.mark.parametrize(("twins", "name", "makers", "tolerance"), CASES, ids=[case[1] for case in CASES])
def test_a_kernel_equals_its_twin(perceptual, twins, name, makers, tolerance):
    random = np.random.default_rng(0)
    for shape in SHAPES:
        arguments = [make(shape, random) if callable(make) else make for make in makers]
        found, expected = getattr(perceptual, name)(*arguments), getattr(twins, name)(*arguments)
        assert_allclose(found, expected, 3e-6, tolerance, strict=True)


@pytest.mark.parametrize("border", typing.get_args(filter_twins.Border))
@pytest.mark.parametrize("count", [1, 5, 33, 301])
def test_blur(perceptual, border, count):
    random = np.random.default_rng(0)
    down, across = random.dirichlet(np.ones(count), 2)
    for shape in [*SHAPES, (150, 150)]:
        if border != "symmetric" or count // 2 <= min(shape):
            planes = uniform(-1, 1, 2)(shape, random)
            found, expected = (kernels.blur(planes, down, across, border) for kernels in (perceptual, filter_twins))
            assert_allclose(found, expected, atol=2e-6, strict=True)


def test_linear_planes(perceptual):
    for shape in SHAPES:
        rgb = np.random.default_rng(0).uniform(-90, 300, (*shape, 3)).astype(np.float32)
        for pixels in (rgb, rgb[::-1, ::-2], rgb.clip(0, 255).astype(np.uint8)[:, : 1 + shape[1] // 2]):
            assert_allclose(perceptual.linear_planes(pixels), filter_twins.linear_planes(pixels), 2e-6, strict=True)


def test_a_level_is_the_same_light_as_a_byte_and_as_a_float(perceptual):
    levels = np.arange(256, dtype=np.uint8).repeat(3 * 13).reshape(256, 13, 3)
    assert_array_equal(perceptual.linear_planes(levels), perceptual.linear_planes(levels.astype(np.float32)))


PLANE, TAPS = np.zeros((4, 4), np.float32), np.ones(3)
MISUSES = {
    "another type": ("magnitude", PLANE, PLANE.astype(float)),
    "different sizes": ("magnitude", PLANE, PLANE.reshape(2, 8)),
    "too few planes": ("xyb_planes", np.stack([PLANE, PLANE])),
    "a small matrix": ("mix", np.stack([PLANE] * 3), np.eye(3)),
    "four channels": ("linear_planes", np.zeros((4, 4, 4), np.uint8)),
    "unequal taps": ("blur", PLANE, TAPS, np.ones(5), "zero"),
    "too many taps": ("blur", PLANE, np.ones(303), np.ones(303), "zero"),
    "a mirror beyond the plane": ("blur", PLANE, np.ones(11), np.ones(11), "symmetric"),
}


@pytest.mark.parametrize("misuse", MISUSES)
def test_arguments_that_the_c_cannot_take_are_refused(perceptual, misuse):
    name, *arguments = MISUSES[misuse]
    with pytest.raises(ValueError, match="does not take"):
        getattr(perceptual, name)(*arguments)
