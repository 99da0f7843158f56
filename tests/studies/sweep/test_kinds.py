import io

import numpy as np
import pytest
from PIL import Image
from skimage import filters

from iqa_cli.errors import InputError
from iqa_cli.images import Picture
from iqa_cli.studies.sweep.kinds import KINDS
from iqa_cli.studies.sweep.original import DistortionOptions, Original
from iqa_cli.studies.sweep.samples import as_samples
from iqa_cli.studies.sweep.steps import parse_levels

NUMBERED = [kind for kind in KINDS.values() if kind.levels]


def distorted(name, pixels, level, **options):
    return KINDS[name].apply(Original(Picture(pixels), DistortionOptions(**options)), level)


def test_jpeg_is_pillows(photo):
    file = io.BytesIO()
    Image.fromarray(photo).save(file, "JPEG", quality=30)
    result = distorted("jpeg", photo, 30)
    assert result.size == len(file.getvalue())
    assert np.array_equal(result.pixels, Image.open(file))


@pytest.mark.parametrize("name", ["jpeg", "webp", "avif", "jpeg2000"])
def test_default_levels_buy_less_error_with_more_bytes(photo, name):
    results = [distorted(name, photo, level) for level in parse_levels(KINDS[name].levels)[::3]]
    assert (np.diff([result.size for result in results]) > 0).all()
    assert (np.diff([abs(result.pixels - photo.astype(int)).mean() for result in results]) < 0).all()


def test_jpeg2000_meets_its_ratio(photo):
    assert photo.size / distorted("jpeg2000", photo, 20).size == pytest.approx(20, rel=0.05)


def test_a_codec_names_its_limit():
    with pytest.raises(InputError, match="16384×1 is too large for WebP"):
        distorted("webp", np.zeros((1, 16384), np.uint8), 50)


def test_blur_is_scikit_images(photo):
    expected = filters.gaussian(photo, 1.5, mode="reflect", preserve_range=True, channel_axis=2)
    assert abs(distorted("blur", photo, 1.5).pixels - expected).max() < 1e-3


def test_noise_has_its_deviation_and_follows_the_seed(photo):
    first, again, other = (distorted("noise", photo, 10, seed=seed).pixels - photo for seed in (0, 0, 1))
    assert (first.mean(), first.std()) == pytest.approx((0, 10), abs=0.1)
    assert np.array_equal(first, again) and not np.array_equal(first, other)


def test_contrast_scales_about_the_mean():
    assert distorted("contrast", np.uint8([[0, 100, 200]]), 0.5).pixels.tolist() == [[50, 100, 150]]


@pytest.mark.parametrize("name", ["blur", "noise", "contrast"])
def test_the_neutral_level_keeps_all_sixteen_bits(name):
    samples = np.arange(2**16).reshape(256, 256)
    pixels = np.float32(samples / 257)
    assert np.array_equal(as_samples(distorted(name, pixels, KINDS[name].neutral).pixels, Picture(pixels)), samples)


@pytest.mark.parametrize("kind", NUMBERED, ids=lambda kind: kind.name)
@pytest.mark.parametrize("shape", [(1, 1), (1, 1, 3), (3, 17), (17, 2, 3)])
def test_tiny_images_at_the_extreme_levels(kind, shape):
    pixels = np.random.default_rng(0).integers(0, 256, shape, np.uint8)
    for level in kind.bounds:
        assert distorted(kind.name, pixels, level, dither=True, space="lab").pixels.shape[:2] == shape[:2]
