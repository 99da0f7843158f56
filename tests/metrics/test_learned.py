"""LPIPS and DISTS against their authors' numbers, on awkward images, and wherever a metric can be used."""

import csv
import os

import numpy as np
import pytest
from PIL import Image
from PIL.PngImagePlugin import PngInfo
from skimage import data

from iqa_cli import UndefinedScore, score

pytestmark = pytest.mark.usefixtures("backbones")

VARIANTS = ("lpips", "lpips:input=unit", "lpips:net=vgg", "lpips:net=vgg:input=unit", "dists")
NETWORKS = ("lpips", "lpips:net=vgg", "dists")
FLAGS = "-m", "lpips,dists", "-f", "csv"

# By `lpips` 0.1.4 and `DISTS-pytorch` 0.1 on torch 2.13, for `moved(height, width)`. None is where they have no score.
BY_THE_AUTHORS_PACKAGES = {
    (1, 1): (None, None, None, None, 0.0078618),
    (2, 37): (None, None, None, None, 0.0282093),
    (16, 16): (None, None, 0.0303778, 0.0223034, 0.0469940),
    (31, 31): (0.0050941, 0.0025953, 0.0411061, 0.0332734, 0.0310687),
    (67, 130): (0.0132580, 0.0103042, 0.0450685, 0.0393237, 0.0194691),
    (130, 67): (0.0175945, 0.0136662, 0.0474194, 0.0415302, 0.0328144),
    (213, 251): (0.0249417, 0.0203900, 0.0463381, 0.0395534, 0.0072810),
}

# LPIPS and DISTS by the authors' programs, as IQA-PyTorch publishes them.
PUBLISHED_ON_TID2013 = {
    "i03_11_5": (0.7236980, 0.4742007),
    "i04_18_5": (0.2571552, 0.1423925),
    "i06_18_3": (0.0507871, 0.0682471),
    "i08_15_3": (0.0520542, 0.0286735),
    "i19_10_5": (0.4253231, 0.3122687),
}


def moved(height=40, width=48):
    """A part of scikit-image's `chelsea` (Stefan van der Walt, CC0), and the same moved a pixel to the right."""
    rows = data.chelsea()[80 : 80 + height]
    return rows[:, 100 : 100 + width], rows[:, 99 : 99 + width]


def flat(value):
    return np.full((40, 48, 3), value, np.uint8)


def scores_of(row):
    return float(row["lpips"]), float(row["dists"])


def compare_pairs(iqa, folder, pairs, metrics):
    with open(folder / "pairs.csv", "w", newline="") as file:
        csv.writer(file).writerows([("reference", "test"), *pairs])
    result = iqa("compare", "--pairs", "pairs.csv", "-m", ",".join(metrics), "-f", "csv")
    assert result.code == 0, result.err
    return result.rows


@pytest.fixture
def pair(save):
    x, y = moved()
    return save("x.png", x), save("y.png", y)


def test_the_authors_packages_at_every_kind_of_size(iqa, save, tmp_path):
    pairs = [
        [save(f"{name}{height}x{width}.png", image) for name, image in zip("xy", moved(height, width), strict=True)]
        for height, width in BY_THE_AUTHORS_PACKAGES
    ]
    rows = compare_pairs(iqa, tmp_path, pairs, VARIANTS)
    for row, expected in zip(rows, BY_THE_AUTHORS_PACKAGES.values(), strict=True):
        assert [float(row[name]) if row[name] else None for name in VARIANTS] == pytest.approx(expected, abs=2e-6)
        assert ("too small" in row["note"]) == (None in expected)


def test_the_published_values(iqa, shared, tmp_path):
    folder = shared / "outside/tid2013"
    pairs = [
        (folder / f"reference_images/{name[:3].upper()}.BMP", folder / f"distorted_images/{name}.bmp")
        for name in PUBLISHED_ON_TID2013
    ]
    rows = compare_pairs(iqa, tmp_path, pairs, ["lpips", "dists"])
    for row, expected in zip(rows, PUBLISHED_ON_TID2013.values(), strict=True):
        assert scores_of(row) == pytest.approx(expected, abs=2e-6)


def test_the_golden_table(iqa, shared, tmp_path):
    """It takes a minute or two, so only every tenth pair is scored unless IQA_REQUIRE_SHARED is set."""
    folder = shared / "golden"
    table = list(csv.DictReader((folder / "learned.csv").read_text().splitlines()))
    pairs = sorted({(case["reference"], case["test"]) for case in table})
    if not os.environ.get("IQA_REQUIRE_SHARED"):
        pairs = pairs[::10]
    rows = compare_pairs(iqa, tmp_path, [(folder / x, folder / y) for x, y in pairs], VARIANTS)
    assert rows
    for names, row in zip(pairs, rows, strict=True):
        for case in (case for case in table if (case["reference"], case["test"]) == names):
            expected = pytest.approx(float(case["value"]), abs=float(case["tolerance"]))
            assert float(row[case["metric"]]) == expected, case


@pytest.mark.parametrize(
    ("x", "y", "expected"),
    [  # The authors' DISTS ran in float64 for these. In float32 it gives −0.0023 for the last.
        (0, 255, (0.7771542, 0.4822549, 0.3761418)),
        (0, 1, (0.0000225, 0.0001995, 0.0614930)),
        (128, 129, (0.0001181, 0.0000876, 0.0050766)),
    ],
)
def test_flat_images_have_ordinary_scores(x, y, expected):
    assert [score(flat(x), flat(y), name) for name in NETWORKS] == pytest.approx(expected, abs=2e-6)


@pytest.mark.parametrize(("name", "least"), [("lpips", 31), ("lpips:net=vgg", 16)])
def test_a_side_that_is_too_short_gives_the_reason(name, least):
    for shape in (least - 1, 100), (100, least - 1):
        with pytest.raises(UndefinedScore, match=f"at least {least} pixels"):
            score(*moved(*shape), name)


@pytest.mark.parametrize("name", NETWORKS)
class TestEachNetwork:
    def test_identical_images_score_0_and_nearly_identical_ones_no_less(self, name):
        x = moved()[0] * np.uint16(257)
        y = x.copy()
        assert score(x, y, name) == 0
        y[20, 20, 0] ^= 1
        assert 0 <= score(x, y, name) < 1e-6

    def test_the_order_does_not_matter(self, name):
        x, y = moved()
        assert score(y, x, name) == pytest.approx(score(x, y, name), abs=1e-12)

    def test_gray_is_three_equal_channels_at_any_depth(self, name):
        x, y = (image[..., 1] for image in moved())
        expected = score(np.dstack([x] * 3), np.dstack([y] * 3), name)
        assert expected > 0.001
        assert score(x, y, name) == expected
        assert score(x, y * np.uint16(257), name) == pytest.approx(expected, abs=1e-6)

    def test_transparent_images_get_the_worse_of_two_backgrounds(self, name):
        x, y = moved()
        alpha = np.full(x.shape[:2], 102, np.uint8)
        over = [[(0.4 * image + 0.6 * gray) / 255 for image in (x, y)] for gray in (25.5, 229.5)]
        expected = max(score(*images, name) for images in over)
        assert score(np.dstack([x, alpha]), np.dstack([y, alpha]), name) == pytest.approx(expected, abs=1e-6)


def test_colours_beyond_srgb_give_a_number(iqa, save):
    rec2020 = PngInfo()
    rec2020.add(b"cICP", bytes([9, 13, 0, 1]))
    x, y = (np.where(image > 110, 255, 0).astype(np.uint8) for image in moved())
    [wide] = iqa("compare", save("x.png", x, pnginfo=rec2020), save("y.png", y), *FLAGS).rows
    assert all(0 < value < 1 for value in scores_of(wide))
    assert scores_of(wide) != (score(x, y, "lpips"), score(x, y, "dists"))


def test_regions(iqa, pair):
    x, y = moved()
    [cropped] = iqa("compare", *pair, *FLAGS, "--crop", "3,2,40,35").rows
    assert scores_of(cropped) == pytest.approx([score(x[2:37, 3:43], y[2:37, 3:43], m) for m in ("lpips", "dists")])
    [whole] = iqa("compare", *pair, *FLAGS).rows
    [ignored] = iqa("compare", *pair, *FLAGS, "--ignore", "0,0,40,40").rows
    assert 0 < float(ignored["lpips"]) < float(whole["lpips"])
    [skipped] = iqa("compare", *pair, *FLAGS, "--ignore", "0,0,40,40", "--ignored", "skip").rows
    assert skipped["lpips"] == skipped["dists"] == "" and "cannot skip ignored pixels" in skipped["note"]


def test_jnd_forgives_small_differences(iqa, save):
    x = moved()[0]
    spotted = x.copy()
    spotted[10:20, 10:20] = 0, 255, 0
    [row] = iqa(
        "compare", save("x.png", x), save("y.png", np.where(spotted == x, x ^ 1, spotted)), *FLAGS, "--jnd", 5
    ).rows
    assert scores_of(row) == pytest.approx([score(x, spotted, name) for name in ("lpips", "dists")])


def test_thresholds(iqa, pair):
    assert iqa("compare", *pair, *FLAGS, "--max", "lpips=0.1", "--max", "dists=0.1").code == 0
    assert iqa("compare", *pair, *FLAGS, "--max", "lpips=0.001").code == 1


def test_a_sweep_scores_its_copies_as_any_pair(iqa, pair, tmp_path):
    result = iqa("sweep", "jpeg", pair[0], "--levels", "10,90", *FLAGS, "--save", "copies")
    copies = sorted((tmp_path / "copies").iterdir())
    expected = [score(moved()[0], np.asarray(Image.open(copy)), "dists") for copy in copies]
    assert [float(row["dists"]) for row in result.rows] == pytest.approx(expected)
    assert expected[0] > expected[1]
