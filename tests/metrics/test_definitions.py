"""The fast forms against the plain definitions, on the sizes and contents where short cuts go wrong."""

import numpy as np
import pytest
from skimage import data

from iqa_cli.metrics import find_metric
from iqa_cli.metrics.colour import de76_map

from . import definitions

TOLERANCES = {"essim": 1e-7, "de76": 2e-5}
NAMES = "de76", "eiqa", "essim", "fsim", "fsimc", "haarpsi", "mdsi", "nqm", "vsi", "vsnr"


def noisy(height, width, dtype=np.uint8, sigma=8):
    x = np.pad(data.astronaut(), [(0, 300), (0, 300), (0, 0)], "symmetric")[100 : 100 + height, 120 : 120 + width]
    return x, np.random.default_rng(0).normal(x, sigma).clip(0, 255).astype(dtype)


def marks(paper):
    """Two small marks on an empty page, one of them new."""
    x = np.full((150, 180, 3), paper, np.uint8)
    x[50:53, 25:28] = 20, 90, 200
    y = x.copy()
    y[100:102, 150:160] = 90
    return x, y


PAIRS = {
    "tiny": lambda: noisy(17, 33),
    "odd and padded": lambda: noisy(65, 97),
    "one side odd": lambda: noisy(128, 131),
    "halved, in several strips": lambda: noisy(385, 711),
    "reduced by three": lambda: noisy(640, 643),
    "16-bit against 8-bit": lambda: noisy(101, 140, np.float32, sigma=3),
    "nearly invisible": lambda: noisy(101, 140, np.float32, sigma=0.2),
    "white page": lambda: marks(255),
    "black page": lambda: marks(0),
}


@pytest.fixture(scope="module", params=PAIRS)
def pair(request):
    return PAIRS[request.param]()


@pytest.mark.parametrize("name", NAMES)
def test_a_metric_equals_its_definition(name, pair):
    metric = find_metric(name)
    if min(pair[0].shape[:2]) < metric.min_side:
        pair = [np.tile(image, (4, 2, 1)) for image in pair]
    x, y = (np.ascontiguousarray(image if metric.takes == "rgb" else image[..., 1]) for image in pair)
    expected = getattr(definitions, name)(x.astype(float), y.astype(float))
    tolerance = TOLERANCES.get(name, 3e-6)
    assert metric.function(x, y) == pytest.approx(expected, abs=tolerance, rel=tolerance)


def test_vsnr_of_an_invisible_error_follows_the_shift_in_brightness():
    x = data.camera()[:128, 160:288] // 2
    for y in (x + 1, x + 40):
        assert find_metric("vsnr").function(x, y) == pytest.approx(definitions.vsnr(x.astype(float), y.astype(float)))


def test_the_colour_difference_map_shows_where_the_change_is():
    x, y = marks(255)
    distances = de76_map(x, y)
    assert np.array_equal(distances > 0, (x != y).any(axis=2))
    assert distances.mean() == pytest.approx(definitions.de76(x, y), rel=1e-5)
