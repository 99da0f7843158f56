"""What every metric promises in every mode. A new metric is tested here with no edit."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from iqa_cli import UndefinedScore, score
from iqa_cli.images.planes import GENERAL_MODES, MODES

from .metric_tables import BUILT_IN


def modes_of(metric):
    """To a metric, the planes of `y` and `y8` are like those of `l` and `gray`, so a few metrics stand for all."""
    if metric.takes == "rgb":
        return ["rgb"]
    return MODES if metric.name in ("psnr", "pmse", "ssim", "msssim", "vif", "gmsd") else GENERAL_MODES


CASES = [(name, mode) for name, metric in BUILT_IN.items() for mode in modes_of(metric)]
every_case = pytest.mark.parametrize(("name", "mode"), CASES)
SIDE = max(metric.shortest_side() for metric in BUILT_IN.values())


def noisy(image, sigma):
    noise = np.random.default_rng(0).standard_normal(image.shape)
    return (image + sigma * noise).round().clip(0, 255).astype(np.uint8)


def flat(colour):
    return np.full((SIDE, SIDE, 3), colour, np.uint8)


def number_or_reason(x, y, name, mode):
    """A NumPy warning is an error in these tests, and so is any exception but UndefinedScore."""
    try:
        value = score(x, y, name, mode=mode)
    except UndefinedScore as reason:
        assert str(reason) and "gave no" not in str(reason)
        return str(reason)
    assert isinstance(value, float if BUILT_IN[name].decimals else int) and not math.isnan(value)
    if BUILT_IN[name].range in ("0 to 1", "−1 to 1"):
        assert -1 - 1e-6 <= value <= 1
    return value


@every_case
def test_identical_images_are_perfect(name, mode, photo):
    metric = BUILT_IN[name]
    if metric.identical is None:
        assert score(photo, photo.copy(), name, mode=mode) > score(photo, noisy(photo, 1), name, mode=mode)
    else:
        for image in (photo, flat(0), flat(200), photo[:1, :1]):
            assert score(image, image.copy(), name, mode=mode) == metric.identical


@pytest.mark.parametrize(("name", "mode"), [case for case in CASES if BUILT_IN[case[0]].better != "nearer"])
def test_more_noise_scores_worse(name, mode, photo):
    slight, plain, heavy = (
        BUILT_IN[name].badness(score(photo, noisy(photo, sigma), name, mode=mode)) for sigma in (4, 12, 36)
    )
    assert slight < plain < heavy


@every_case
def test_images_without_detail_give_a_number_or_a_reason(name, mode, photo):
    detailed, speck = photo[:SIDE, :SIDE], flat(0)
    speck[SIDE // 2, SIDE // 2] = 1
    stripes = flat(0)
    stripes[:, ::2] = 255
    for x, y in [(flat(0), flat(255)), (flat(90), flat((90, 20, 200))), (flat(0), speck), (stripes, 255 - stripes)]:
        number_or_reason(x, y, name, mode)
        number_or_reason(y, x, name, mode)
    for plain in (flat(0), flat(128)):
        number_or_reason(plain, detailed, name, mode)
        number_or_reason(detailed, plain, name, mode)


@every_case
def test_a_negative_gives_a_number_that_is_not_perfect(name, mode, photo):
    assert score(photo, 255 - photo, name, mode=mode) != BUILT_IN[name].identical


@every_case
def test_the_least_side_is_the_declared_one(name, mode, photo):
    least, test = BUILT_IN[name].shortest_side(), noisy(photo, 20)
    test[0, 0] = 0  # Equal planes get the perfect score however small they are.
    for side in {1, max(least - 1, 1), least, least + 1}:
        for part in (np.s_[:side, :side], np.s_[:side], np.s_[:, :side]):
            outcome = number_or_reason(photo[part], test[part], name, mode)
            assert (f"at least {least} pixels" in str(outcome)) == (side < least)


@every_case
def test_the_depth_of_the_samples_does_not_matter(name, mode, photo):
    x, y = photo[..., 1], noisy(photo, 10)[..., 1]
    expected = pytest.approx(score(x, y, name, mode=mode), rel=1e-5)
    assert score(x, y * np.uint16(257), name, mode=mode) == expected
    assert score(np.dstack([x] * 3), np.dstack([y] * 3), name, mode=mode) == expected


SMALL_PAIRS = arrays(np.uint8, st.tuples(st.just(2), st.integers(1, 14), st.integers(1, 14), st.just(3)))


@pytest.mark.parametrize("name", [name for name, metric in BUILT_IN.items() if metric.shortest_side() <= 12])
@given(SMALL_PAIRS)
def test_any_small_pair_gives_a_number_or_a_reason(name, pair):
    number_or_reason(*pair, name, "gray")


@pytest.mark.parametrize("name", ["ssim", "ssim_ds", "msssim", "wssim", "ssim:window=box:size=7:covariance=sample"])
@pytest.mark.parametrize("mode", MODES)
def test_ssim_never_exceeds_one(name, mode, photo):
    for image in (photo, flat(255), flat(1), flat((255, 0, 255))):
        x = image * np.uint16(257)
        y = x.copy()
        y[::9, ::7] ^= 1
        assert 0.999 < score(x, y, name, mode=mode) <= 1


@pytest.mark.parametrize("name", BUILT_IN)
def test_a_metric_describes_itself(name):
    metric = BUILT_IN[name]
    assert metric.summary.endswith(".") and metric.range and metric.source
