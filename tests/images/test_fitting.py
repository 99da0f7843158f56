"""Resizing and cropping."""

import numpy as np
import pytest
from PIL import Image

from iqa_cli.images import Picture, fit, from_array

from .makers import noise, psnr


def test_a_picture_of_the_right_size_is_not_copied(photo):
    picture = Picture(photo)
    assert fit(picture, picture.shape, "resize") is picture


def test_crop_keeps_the_top_left_corner():
    samples = noise(9, 13, 4)
    cropped = fit(from_array(samples, "a"), (4, 5), "crop")
    assert np.array_equal(cropped.pixels, samples[:4, :5, :3]) and np.allclose(cropped.alpha * 255, samples[:4, :5, 3])


@pytest.mark.parametrize("shape", [(96, 128), (300, 301)])
def test_resize_is_lanczos(shape, photo):
    expected = np.asarray(Image.fromarray(photo).resize(shape[::-1], Image.Resampling.LANCZOS))
    assert psnr(fit(Picture(photo), shape, "resize").pixels, expected) > 50


def test_hidden_colours_do_not_bleed_when_resized():
    samples = np.zeros((16, 16, 4), np.uint8)
    samples[:, :8], samples[:, 8:] = (0, 200, 0, 255), (255, 0, 0, 0)
    resized = fit(from_array(samples, "a"), (7, 7), "resize")
    assert (resized.pixels[resized.alpha > 0.01] == (0, 200, 0)).all()
