"""The C kernels of colour difference against their twins in float64, which for CIEDE2000 is scikit-image."""

import numpy as np
import pytest

from iqa_cli.kernels.delta_e import twins
from iqa_cli.kernels.delta_e.native import Native

NAMES = pytest.mark.parametrize("name", ["cie76", "ciede2000"])


@pytest.fixture(scope="module")
def kernels(compiled):
    return compiled(Native)


def colours(rng, chroma, count=20_011):
    return np.float32([rng.uniform(0, 100, count), *rng.uniform(-chroma, chroma, (2, count))])


def assert_as_twin(kernels, name, x, y):
    expected = getattr(twins, name)(np.float64(x), np.float64(y))
    np.testing.assert_allclose(getattr(kernels, name)(x, y), expected, rtol=3e-6, atol=2e-5)


@NAMES
@pytest.mark.parametrize("chroma", [0, 1e-5, 0.01, 1, 30, 200])
def test_far_near_and_gray_partners(kernels, name, chroma):
    rng = np.random.default_rng(0)
    x = colours(rng, chroma)
    near = x + np.float32(rng.normal(0, 0.5, x.shape))
    for y in (colours(rng, chroma), near, colours(rng, 0), x * np.float32(0.7)):
        assert_as_twin(kernels, name, x, y)
        assert_as_twin(kernels, name, y, x)


@pytest.mark.parametrize("turn", [-1e-5, 1e-5])
def test_either_side_of_opposite_hues(kernels, turn):
    x = colours(np.random.default_rng(1), 100)
    opposite = (x[1] + 1j * x[2]) * np.exp(1j * (np.pi + turn)) * 0.6
    assert_as_twin(kernels, "ciede2000", x, np.float32([x[0], opposite.real, opposite.imag]))


def test_opposite_hues_on_the_axes(kernels):
    x = np.float32([[50, 20, 0], [50, 0, 20], [50, -20, 0], [50, 0, -20]]).T
    assert_as_twin(kernels, "ciede2000", x, np.roll(x, 2, axis=1) * 2)


def test_the_published_pairs(kernels, shared):
    table = np.loadtxt(shared / "outside/ciede2000/sharma_pairs.csv", delimiter=",", skiprows=1).T
    x, y, expected = table[1:4], table[4:7], table[7]
    assert kernels.ciede2000(x, y) == pytest.approx(expected, abs=1e-4)
    assert kernels.ciede2000(y, x) == pytest.approx(expected, abs=1e-4)


@NAMES
@pytest.mark.parametrize("count", [1, 7, 256, 1001])
def test_equal_colours_differ_by_exactly_0(kernels, name, count):
    x = colours(np.random.default_rng(2), 120, count)
    assert not getattr(kernels, name)(x, x).any()


@NAMES
def test_arguments_that_the_c_cannot_take_are_refused(kernels, name):
    x = np.zeros((3, 5), np.float32)
    for one, other in [(x, x[:, :4]), (x[:2], x[:2])]:
        with pytest.raises(ValueError, match="does not take"):
            getattr(kernels, name)(one, other)


@NAMES
def test_each_has_the_signature_of_its_twin(kernels, name):
    assert getattr(kernels, name).__annotations__ == getattr(twins, name).__annotations__
