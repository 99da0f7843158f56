import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from skimage import color, data
from skimage.metrics import peak_signal_noise_ratio

from iqa_cli.images import Picture
from iqa_cli.studies.sweep.colours.histogram import histogram
from iqa_cli.studies.sweep.colours.painting import paint
from iqa_cli.studies.sweep.colours.spaces import UNIT, nearest, to_colours, to_points
from iqa_cli.studies.sweep.kinds.quantizers import kmeans, mediancut
from iqa_cli.studies.sweep.original import DistortionOptions, Original

colours = arrays(np.uint8, st.tuples(st.integers(1, 40), st.just(3)))
images = arrays(np.uint8, st.tuples(st.integers(1, 7), st.integers(1, 7), st.just(3)))


def original(pixels, alpha=None, **options):
    return Original(Picture(np.asarray(pixels, np.uint8), alpha), DistortionOptions(**options))


@given(colours)
def test_lab_agrees_with_scikit_image_and_comes_back(rgb):
    points = to_points(rgb, "lab")
    assert points / UNIT - (0, 128, 128) == pytest.approx(color.rgb2lab(rgb), abs=0.03)
    assert abs(to_colours(points, "lab").astype(int) - rgb).max() <= 1


@given(colours, colours)
def test_nearest_is_the_first_of_the_closest(many, few):
    distances = ((many[:, None].astype(int) - few) ** 2).sum(axis=2)
    assert nearest(to_points(many, "rgb"), to_points(few, "rgb")).tolist() == distances.argmin(axis=1).tolist()


def test_summaries_keep_the_weight_and_the_mean(photo):
    summaries = histogram(photo, None, "rgb").summaries
    assert len(summaries[0]) == len(np.unique(photo.reshape(-1, 3), axis=0)) > 10 * len(summaries[-1])
    for summary in summaries:
        assert summary.weights.sum() == 192 * 256
        mean = np.average(summary.points, axis=0, weights=summary.weights) / UNIT
        assert mean == pytest.approx(photo.mean(axis=(0, 1)), abs=0.01)


@pytest.mark.parametrize("seed", range(3))
def test_kmeans_is_as_good_as_scikit_learn_with_any_seed(seed):
    coffee = original(data.coffee(), seed=seed)
    for k, theirs in {4: 22.24, 8: 26.44, 16: 29.75, 20: 30.69}.items():
        assert peak_signal_noise_ratio(coffee.picture.pixels, kmeans(coffee, k).pixels) > theirs - 0.1


def test_each_space_wins_by_its_own_distance(photo):
    in_rgb, in_lab = (kmeans(original(photo, space=space), 8).pixels for space in ("rgb", "lab"))
    errors = [((color.rgb2lab(photo) - color.rgb2lab(pixels)) ** 2).mean() for pixels in (in_rgb, in_lab)]
    assert errors[1] < errors[0]
    assert peak_signal_noise_ratio(photo, in_rgb) > peak_signal_noise_ratio(photo, in_lab)


@pytest.mark.parametrize("quantizer", [kmeans, mediancut])
@given(pixels=images, k=st.integers(1, 60), dither=st.booleans())
def test_quantizers_use_their_palette_and_lose_nothing_that_fits(quantizer, pixels, k, dither):
    result = quantizer(original(pixels, dither=dither), k)
    assert {f"#{pixel.tobytes().hex()}" for pixel in result.pixels.reshape(-1, 3)} <= set(result.palette)
    assert len(result.palette) <= k
    if len(np.unique(pixels.reshape(-1, 3), axis=0)) <= k:
        assert np.array_equal(result.pixels, pixels)


@pytest.mark.parametrize("quantizer", [kmeans, mediancut])
@pytest.mark.parametrize("k", [1, 7, 256])
def test_a_photo_gets_as_many_colours_as_asked(photo, quantizer, k):
    assert len(quantizer(original(photo), k).palette) == k


def test_median_cut_parts_the_pixels_evenly_where_kmeans_follows_the_gap():
    gray = original([[0, 10, 20, 30, 40, 200]])
    assert mediancut(gray, 2).palette == ("#0a0a0a", "#5a5a5a")
    assert kmeans(gray, 2).pixels.tolist() == [[20, 20, 20, 20, 20, 200]]


def test_hidden_pixels_take_no_colour():
    pixels = [[(255, 0, 0), (0, 255, 0), (0, 0, 255), (0, 0, 255)]]
    assert kmeans(original(pixels, np.float32([[1, 1, 0, 0]])), 2).palette == ("#ff0000", "#00ff00")
    assert kmeans(original(pixels, np.zeros((1, 4), np.float32)), 2).palette == ("#000000",)


@given(images, colours)
def test_dithering_equals_the_scan_in_the_textbook(pixels, palette):
    height, width, _ = pixels.shape
    expected, carried = np.empty_like(pixels), np.zeros((height + 1, width + 2, 3))
    for y, x in np.ndindex(height, width):
        wanted = (np.rint((pixels[y, x] + carried[y, x + 1]) * UNIT) / UNIT).clip(0, 255)
        expected[y, x] = palette[((palette - wanted) ** 2).sum(axis=1).argmin()]
        carried[y : y + 2, x : x + 3] += np.array([[0, 0, 7], [3, 5, 1]])[..., None] / 16 * (wanted - expected[y, x])
    assert np.array_equal(paint(histogram(pixels, None, "rgb"), palette, dither=True), expected)
