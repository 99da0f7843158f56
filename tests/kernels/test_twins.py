"""Each C kernel against its NumPy twin: on sizes around its tiles' edges, on flat areas and on extreme values."""

import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from iqa_cli.kernels import twins
from iqa_cli.metrics.signal.pyramid import BFILT, LO0FILT, LOFILT
from iqa_cli.metrics.signal.windows import box, gaussian
from iqa_cli.metrics.vif import NOISE

CONTENTS = ["noise", "patches", "extremes", "black", "white"]
TYPES = [(np.uint8, np.uint8), (np.float32, np.float32), (np.uint8, np.float32), (np.float32, np.uint8)]
ANY_TYPE = [np.uint8, np.float32, np.float64]
SHAPES = [(1, 1), (1, 9), (2, 3), (9, 1), (5, 63), (13, 129), (7, 257), (24, 300)]

each_content = pytest.mark.parametrize("content", CONTENTS)


def samples(content, shape, dtype, seed=0):
    """An array that owns just its own memory, so that AddressSanitizer sees any step outside it."""
    random = np.random.default_rng(seed)
    values = random.uniform(0, 255, shape)
    if content == "patches":
        values = values[np.ix_(np.arange(shape[0]) // 19, np.arange(shape[1]) // 23)]
    elif content == "extremes":
        values = np.where(values > 128, 255, 0)
    elif content == "black":
        values = np.full(shape, 0)
    elif content == "white":
        values = np.full(shape, 255)
    return values.astype(dtype)


def pairs(content, shapes):
    """Pairs of every mix of types. The test image is like the reference, or unrelated to it, or a view."""
    for shape, (one, other) in itertools.product(shapes, TYPES):
        x = samples(content, shape, one)
        yield x, (0.8 * x + 0.1 * samples("patches", shape, float, 1)).astype(other)
        yield x, samples("noise", (shape[0], shape[1] + 3), other, 2)[::-1, 3:]


@each_content
def test_channels_and_luma(native, content):
    for shape in SHAPES:
        rgb = samples(content, (*shape, 3), np.uint8)
        assert_array_equal(native.rounded_luma(rgb), twins.rounded_luma(rgb), strict=True)
        for which, pixels in itertools.product(range(3), (rgb, rgb[:, ::-1], rgb.astype(np.float32))):
            assert_array_equal(native.channel(pixels, which), twins.channel(pixels, which), strict=True)
        for rounded, pixels in itertools.product((False, True), (rgb, rgb[:, ::-1], rgb.astype(np.float32))):
            assert_array_equal(native.studio_luma(pixels, rounded), twins.studio_luma(pixels, rounded), strict=True)


@pytest.mark.parametrize("shape", SHAPES)
def test_split_channels(native, shape):
    pixels = samples("noise", (*shape, 3), np.uint8)
    for rgb, kernels in itertools.product((pixels, pixels[::-1, ::2]), (native, twins)):
        assert_array_equal(kernels.split_channels(rgb), np.stack([rgb[..., k] for k in range(3)]), strict=True)


def test_luma_of_every_colour(native):
    rgb = np.moveaxis(np.indices((1, 256, 256), np.uint8), 0, -1)[0].copy()
    for red in range(256):
        rgb[..., 0] = red
        assert np.array_equal(native.rounded_luma(rgb), twins.rounded_luma(rgb))
        for rounded in (False, True):
            assert np.array_equal(native.studio_luma(rgb, rounded), twins.studio_luma(rgb, rounded))


def lab(kernels, rgb, wanted=(True, True, True)):
    out = [np.empty(rgb.shape[:2], np.float32) if is_wanted else None for is_wanted in wanted]
    kernels.lab(rgb, out)
    return [plane for plane in out if plane is not None]


@each_content
@pytest.mark.parametrize("dtype", [np.uint8, np.float32])
def test_lab(native, content, dtype):
    for shape, scale in itertools.product(SHAPES, (1, 0.1)):
        rgb = (samples(content, (*shape, 3), float) * scale).astype(dtype)
        assert_allclose(lab(native, rgb), lab(twins, rgb), rtol=0, atol=2e-4)


def test_a_colour_has_the_same_lab_bits_wherever_it_lies_and_whatever_its_type(native):
    rgb = samples("noise", (3, 301, 3), np.uint8)
    planes = np.array(lab(native, rgb))
    assert_array_equal(lab(native, rgb[:, ::-1]), planes[..., ::-1])
    assert_array_equal(lab(native, rgb.astype(np.float32)), planes)
    for wanted in np.eye(3, dtype=bool):
        assert_array_equal(lab(native, rgb, wanted), planes[wanted])


@pytest.mark.parametrize("levels", [np.arange(256, dtype=np.uint8), np.arange(65536, dtype=np.float32) / 257])
def test_gray_has_no_colour_at_all(native, levels):
    for kernels in (native, twins):
        lightness, a, b = lab(kernels, np.stack([levels[None]] * 3, axis=-1))
        assert (a == 128).all() and (b == 128).all()
        assert lightness[0, 0] == 0 and lightness[0, -1] == pytest.approx(255, abs=1e-4)


@each_content
def test_error_sums(native, content):
    for x, y in pairs(content, [*SHAPES, (3, 9001)]):
        exact = x.dtype == y.dtype == np.uint8
        assert_allclose(native.error_sums(x, y), twins.error_sums(x, y), rtol=0 if exact else 1e-12, atol=1e-8)


def test_error_sums_do_not_overflow(native):
    white, black = np.full((300, 9000), 255, np.uint8), np.zeros((300, 9000), np.uint8)
    for x, y in [(white, black), (black, white), (white, white)]:
        assert_array_equal(native.error_sums(x, y), twins.error_sums(x, y))


@each_content
@pytest.mark.parametrize(
    ("taps", "c1", "c2"), [(gaussian(11, 1.5), 6.5, 58.5), (box(7), 6.5, 58.5), (box(8), 1e-18, 1e-18)]
)
def test_ssim_loss(native, content, taps, c1, c2):
    n = len(taps)
    for x, y in pairs(content, [(n, n), (n + 1, 127 + n), (n + 3, 128 + n), (97, 21), (24, 300)]):
        windows = (len(x) - n + 1) * (x.shape[1] - n + 1)
        found, expected = (kernels.ssim_loss(x, y, np.array(taps), c1, c2) / windows for kernels in (native, twins))
        assert_allclose(found, expected, rtol=0, atol=2e-6)
        assert not native.ssim_loss(x, x, np.array(taps), c1, c2).any()


@each_content
@pytest.mark.parametrize("n", [2, 3, 8, 17, 40])
def test_window_statistics_and_their_information(native, content, n):
    taps = np.array(gaussian(n, n / 5))
    for x, y in pairs(content, [(n, n), (n + 2, n + 127), (n + 1, n + 128), (n + 9, n + 270)]):
        maps = twins.window_statistics(x, y, taps)
        assert_allclose(native.window_statistics(x, y, taps), maps, rtol=0, atol=1e-9)
        assert_allclose(native.pixel_information(*maps[2:]), twins.pixel_information(*maps[2:]), 1e-10, 1e-10)


@each_content
def test_halve(native, content):
    for shape, dtype in itertools.product(SHAPES, (np.uint8, np.float32)):
        plane = samples(content, shape, dtype)
        assert_array_equal(native.halve(plane), twins.halve(plane), strict=True)


@each_content
def test_gradient_loss(native, content):
    for x, y in pairs(content, [*SHAPES, (6, 2047), (5, 2051)]):
        rows = range((len(x) + 1) // 2)
        for part in filter(None, [rows, rows[:1], rows[1:-1], rows[-1:]]):
            found, expected = (kernels.gradient_loss(x, y, 3 / 16, 10 / 16, 170, part) for kernels in (native, twins))
            assert_allclose(found, expected, rtol=0, atol=1e-6 * len(part) * x.shape[1])


def rectangles(shape, step):
    """The whole plane, and parts that touch its edges or keep clear of them."""
    for part in (np.s_[::step], np.s_[1::step], np.s_[7:-8:step], np.s_[-1::step]):
        rows, columns = (range(side)[part] for side in shape)
        if rows and columns:
            yield rows, columns


@each_content
@pytest.mark.parametrize("kernel", [np.ones((1, 1)), LO0FILT, LOFILT], ids=len)
def test_correlate(native, content, kernel):
    for shape, dtype in itertools.product([*SHAPES, (41, 140)], ANY_TYPE):
        plane = samples(content, shape, dtype)
        for place in rectangles(shape, step=2):
            assert_allclose(native.correlate(plane, kernel, *place), twins.correlate(plane, kernel, *place), 0, 1e-11)


@each_content
@pytest.mark.parametrize("low", [None, LO0FILT], ids=["alone", "after the low pass"])
def test_pyramid_level(native, content, low):
    for shape, dtype in itertools.product([*SHAPES, (41, 140)], ANY_TYPE):
        plane = samples(content, shape, dtype)
        for rows, columns in rectangles(shape, step=1):
            framed = np.zeros((2, len(rows[::2]) + 2, len(columns[::2]) + 2))  # The frame must stay as it is.
            found, expected = (
                kernels.pyramid_level(plane, low, BFILT, LOFILT, rows, columns, out[1:-1, 1:-1])
                for kernels, out in zip((native, twins), framed, strict=True)
            )
            assert_allclose(found, expected, rtol=0, atol=1e-11, strict=True)
            assert_allclose(framed[0], framed[1], rtol=0, atol=1e-11)


@each_content
def test_patch_sums(native, content):
    for shape in [(3, 4), (4, 5), (5, 12), (3, 13), (31, 203)]:
        band = samples(content, shape, np.float64) - 100
        assert_allclose(native.patch_sums(band), twins.patch_sums(band), rtol=1e-12, atol=1e-7)


@pytest.mark.parametrize("scale", [0, 1e-6, 1, 20])
@pytest.mark.parametrize("n", [3, 5, 9, 17])
def test_block_information(native, n, scale):
    random = np.random.default_rng(0)
    covariance = np.cov(random.normal(0, 9, (9, 12)))
    source = np.linalg.inv(covariance), np.linalg.eigvalsh(covariance)
    for shape in [(n, n), (n + 2, n + 4), (n + 3, n + 189), (n + 30, n + 194)]:
        c, noise = random.normal(0, 30 * scale, (2, *shape))
        c[:, 40:80] = noise[:, 60:100] = 0
        for d in (0.5 * c + noise, noise - c, np.zeros(shape)):
            found, expected = (kernels.block_information(c, d, n, *source, NOISE) for kernels in (native, twins))
            assert_allclose(found[:2], expected[:2], rtol=1e-8, atol=1e-9)
            assert found[2] == pytest.approx(expected[2], rel=1e-2, abs=1e-9)  # Where d = c/2, v is rounding noise.
