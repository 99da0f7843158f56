"""The maps of `ssimulacra2`, `butteraugli`, `flip` and `pixelmatch`, in `--maps` and in the report."""

import numpy as np
import pytest
from PIL import Image

from iqa_cli.reports.maps.heat import LEVELS
from iqa_cli.reports.maps.painting import COLOURS
from tests.reports.test_html import pixels, written
from tests.reports.test_maps import names
from tests.reports.test_spot_map import DRAW, PAPER, RELEASED_MAPS, holds, marked

EVERY_METRIC = "ssimulacra2,butteraugli,butteraugli3,flip,pixelmatch"


@pytest.fixture
def compare(iqa, save):
    """Compare two arrays, as a.png and b.png, and draw both the report and the maps. Gives the row of scores."""

    def run(reference, test, *flags):
        result = iqa("compare", save("a.png", reference), save("b.png", test), *DRAW, "-f", "csv", *flags)
        assert "no heat map" not in result.err
        return result.rows[0]

    return run


def levels_in(tmp_path, kind, shape):
    indices = np.asarray(Image.open(tmp_path / f"maps/b.png.{kind}.png"))[: shape[0], : shape[1]]
    return np.where(indices <= LEVELS, indices, 0)


def with_released(*kinds):
    return sorted([*RELEASED_MAPS, *(f"b.png.{kind}.png" for kind in kinds)])


def test_each_metric_shows_the_change_in_its_file_and_in_the_page(compare, tmp_path):
    compare(PAPER, marked((30, 30, 0)), "-m", f"{EVERY_METRIC},spot")
    kinds = ["spot", "ssimulacra2", "butteraugli", "flip", "pixelmatch"]
    assert names(tmp_path / "maps") == with_released(*kinds)
    page = (tmp_path / "report.html").read_text("utf-8")
    assert kinds == sorted(kinds, key=lambda kind: page.index(f'<option value="{kind}">'))
    assert page.count('<option value="butteraugli">') == 1
    for kind in kinds:
        levels = levels_in(tmp_path, kind, PAPER.shape)
        assert levels[34, 34] > 20 and levels[190, 390] == 0
        assert np.array_equal(pixels(written(tmp_path)["b.png"], kind)[34, 34, :3], COLOURS[levels[34, 34] - 1])


@pytest.mark.parametrize(
    ("metric", "kind", "top", "pooled"),
    [
        ("flip", "flip", 1, np.mean),
        ("flip:ppd=20", "flip-ppd=20", 1, np.mean),
        ("butteraugli", "butteraugli", 16, np.max),
    ],
)
def test_the_score_can_be_read_from_the_map(compare, photo, noisy, tmp_path, metric, kind, top, pooled):
    score = float(compare(photo, noisy(10), "-m", metric)[metric])
    levels = levels_in(tmp_path, kind, photo.shape)
    assert pooled(top * ((levels - 1) / LEVELS) ** 2) < score <= pooled(top * (levels / LEVELS) ** 2)


def test_the_bright_pixels_are_those_that_each_threshold_counts(compare, photo, tmp_path):
    reference = photo // 64 * 64
    row = compare(reference, np.roll(reference, 1, axis=0), "-m", "pixelmatch,pixelmatch:threshold=.20")
    for column, kind in {"pixelmatch": "pixelmatch", "pixelmatch:threshold=.20": "pixelmatch-threshold=0.2"}.items():
        levels = levels_in(tmp_path, kind, photo.shape)
        assert np.count_nonzero(levels == LEVELS) == int(row[column])
        assert np.unique(levels).tolist() == [0, 4, LEVELS]  # Anti-aliasing is dark.


def test_maps_of_options_that_are_no_longer_scored_are_removed(compare, save, tmp_path):
    save("maps/b.png.flip-ppd=5.png", PAPER)  # This is someone else's.
    compare(PAPER, marked((30, 30, 0)), "-m", "flip:ppd=30.5,flip:ppd=30,flip:ppd=3e1,pixelmatch:threshold=1e-7")
    drawn = "flip-ppd=30.5", "flip-ppd=30", "pixelmatch-threshold=1e-07"
    assert names(tmp_path / "maps") == with_released("flip-ppd=5", *drawn)
    compare(PAPER, marked((30, 30, 0)), "-m", "butteraugli3")
    assert names(tmp_path / "maps") == with_released("flip-ppd=5", "butteraugli")


def test_a_pair_too_small_for_a_metric_has_the_other_maps(compare, tmp_path):
    compare(PAPER[:7], marked((30, 0, 0))[:7], "-m", EVERY_METRIC)
    assert names(tmp_path / "maps") == with_released("flip", "pixelmatch")
    assert set(written(tmp_path)["b.png"]["layers"]) == {
        "reference",
        "test",
        "flip",
        "pixelmatch",
        "de76",
        "ssim",
        "gms",
    }


def test_transparent_and_ignored_pixels_are_drawn_as_they_were_scored(compare, tmp_path):
    clear = np.zeros((200, 400, 4), np.uint8)
    test = clear.copy()
    test[30:38, 30:38] = test[30:38, 300:308] = 25, 25, 25, 255  # These show only over the light background.
    assert compare(clear, test, "-m", EVERY_METRIC, "--ignore", "290,20,30,30")["pixelmatch"] == "64"
    for kind in ("ssimulacra2", "butteraugli", "flip", "pixelmatch"):
        levels = levels_in(tmp_path, kind, clear.shape)
        assert levels[34, 34] > 20 and not levels[20:50, 290:320].any()


def test_the_boxes_are_those_of_the_metric_that_is_checked(compare, tmp_path):
    test = marked((30, 30, 0), (300, 150, 220))
    compare(PAPER, test, "-m", "flip,pixelmatch", "--max", "pixelmatch=0")
    assert written(tmp_path)["b.png"]["places"] == ["30,30,8,8"]
    compare(PAPER, test, "-m", "flip,pixelmatch")
    areas = written(tmp_path)["b.png"]["areas"]
    assert len(areas) == 2 and holds(areas[0]["box"], 34, 34) and holds(areas[1]["box"], 304, 154)


def test_a_change_below_the_threshold_is_not_called_no_change(compare, tmp_path):
    compare(PAPER, marked((30, 30, 230)), "-m", "pixelmatch")
    assert "Pixels differ, but pixelmatch finds no change" in written(tmp_path)["b.png"]["remark"]


@pytest.mark.parametrize(
    ("flags", "ending"),
    [
        (["-m", "flip"], "use every bit."),
        (["-m", "spot"], "use every bit, except for spot."),
        (["-m", "spot,psnr", "-c", "y8"], "use every bit, except for spot and the mode y8."),
    ],
)
def test_the_page_says_what_uses_only_8_of_16_bits(compare, tmp_path, flags, ending):
    compare(*(page[..., 0] * np.uint16(257) for page in (PAPER, marked((30, 30, 0)))), *flags)
    assert written(tmp_path)["b.png"]["remark"].endswith(ending)
