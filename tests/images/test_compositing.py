"""Compositing over a background colour."""

import numpy as np
import pytest

from iqa_cli.errors import InputError
from iqa_cli.images import Picture, composite, from_array, parse_colour


@pytest.mark.parametrize("text", ["", "#12", "#11223344", "transparent", "rgb(300,0,0)", "nocolour"])
def test_only_opaque_colours_are_backgrounds(text):
    with pytest.raises(InputError, match="not an opaque colour"):
        parse_colour(text)


def test_compositing_blends_by_alpha():
    picture = from_array(np.array([[[200, 100, 0, 0], [200, 100, 0, 51], [200, 100, 0, 255]]], np.uint8), "a")
    flat = composite(picture, (10, 20, 30))
    assert np.allclose(flat.pixels, [[[10, 20, 30], [48, 36, 24], [200, 100, 0]]]) and flat.alpha is None


def test_gray_stays_gray_only_over_gray():
    picture = from_array(np.array([[[100, 51]]], np.uint8), "a")
    assert composite(picture, (50, 50, 50)).pixels.tolist() == [[pytest.approx(60)]]
    assert composite(picture, (50, 0, 0)).pixels.tolist() == [[pytest.approx([60, 20, 20])]]


def test_an_opaque_picture_is_not_copied(photo):
    picture = Picture(photo)
    assert composite(picture, (0, 0, 0)) is picture
