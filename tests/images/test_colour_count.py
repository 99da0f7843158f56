"""Counts of colours, against Python's own sets."""

import numpy as np
import pytest

from iqa_cli.images import ReadOptions, decode_bytes, from_array
from iqa_cli.images.colour_count import count_colours, count_stored_colours
from tests.images.test_colour import P3, tagged_png


def by_set(colours, alpha):
    alpha = np.ones(colours.shape[:2]) if alpha is None else alpha
    pixels = np.dstack([colours, alpha])[alpha > 0]
    return len(set(map(tuple, pixels.tolist())))


@pytest.mark.parametrize("has_alpha", [False, True])
@pytest.mark.parametrize("channels", [1, 3, 4])
@pytest.mark.parametrize("dtype", ["u1", "u2", ">u2", "i2", "u4", "f2", "f4", ">f4", "f8"])
def test_every_type_of_sample(dtype, channels, has_alpha):
    top = 1 if "f" in dtype else np.iinfo(dtype).max
    below = np.nextafter(np.dtype(dtype).type(1), np.dtype(dtype).type(0)) if "f" in dtype else top - 1
    values = np.array([0, -0.0, top / 2, below, top], dtype)
    samples = values[np.random.default_rng(0).integers(0, len(values), (30, 20, channels + 1))]
    colours, alpha = samples[..., :-1], samples[..., -1] if has_alpha else None
    assert count_stored_colours(colours, alpha) == by_set(colours, alpha)


@pytest.mark.parametrize(("channels", "has_alpha"), [(1, True), (3, False), (3, True)])
def test_an_image_of_many_strips(channels, has_alpha):
    samples = np.random.default_rng(0).integers(0, 64, (600, 500, channels + 1), np.uint8) * 4
    samples[:300, :, -1] = 0
    colours, alpha = samples[..., :-1], samples[..., -1] if has_alpha else None
    assert count_stored_colours(colours, alpha) == by_set(colours, alpha)


def test_a_clear_picture_has_no_colour():
    assert count_colours(from_array(np.zeros((4, 4, 4), np.uint8), "clear")) == 0


def test_colours_that_srgb_merges_stay_apart():
    reds = np.array([[[255, green, 0] for green in range(40)]], np.uint8)
    picture = decode_bytes(tagged_png(reds, P3), "reds", ReadOptions(counts_colours=True))
    assert by_set(picture.pixels, None) < 40
    assert count_colours(picture) == picture.origin.colour_count == 40
