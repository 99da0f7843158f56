import numpy as np
import pytest
from PIL import Image
from skimage.color import deltaE_cie76, rgb2lab

from .metric_tables import BUILT_IN

EVERYTHING = "-m", ",".join(BUILT_IN), "-c", "rgb,lab,l,gray", "-f", "csv"


def scores(result):
    [row] = result.rows
    assert row["status"] == "ok"
    return {column: float(row[column]) for column in list(row)[3:-1]}


@pytest.fixture
def pair(photo, tmp_path):
    """x.png and y.png, with no pixel so near 3 ΔE apart that two programs could disagree about it."""
    y = np.random.default_rng(0).normal(photo, 4).clip(0, 255).astype(np.uint8)
    distance = deltaE_cie76(rgb2lab(photo), rgb2lab(y))[..., None]
    y = np.where(abs(distance - 3) < 0.05, photo, y)
    for name, pixels in {"x": photo, "y": y, "masked": np.where(distance < 3, photo, y)}.items():
        Image.fromarray(pixels).save(tmp_path / f"{name}.png")
    return "x.png", "y.png"


def test_every_score_is_that_of_the_image_masked_beforehand(iqa, pair):
    with_jnd = scores(iqa("compare", *pair, "--jnd", 3, *EVERYTHING))
    assert with_jnd == pytest.approx(scores(iqa("compare", "x.png", "masked.png", *EVERYTHING)), rel=1e-6)
    assert with_jnd["psnr_rgb"] > scores(iqa("compare", *pair, "-m", "psnr", "-f", "csv"))["psnr_rgb"]


def test_forgiving_every_pixel_gives_the_scores_of_identical_images(iqa, pair):
    expected = scores(iqa("compare", "x.png", "x.png", *EVERYTHING))
    assert scores(iqa("compare", *pair, "--jnd", 100, *EVERYTHING)) == expected


@pytest.mark.parametrize("value", ["-1", "nan", "some"])
def test_a_jnd_that_is_no_distance_is_refused(iqa, pair, value):
    result = iqa("compare", *pair, "--jnd", value)
    assert (result.code, result.out) == (2, "") and "--jnd" in result.err
