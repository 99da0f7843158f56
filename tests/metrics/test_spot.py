"""What `spot` forgives and what it catches."""

import csv
import os
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy import ndimage

from iqa_cli import score
from iqa_cli.metrics.spot import spot_boxes, spot_map

from .text_pages import LEDGER, edited, page

RENDERERS = {"same": {}, "unhinted": {"hinted": False}, "lcd": {"lcd": True}}


def spot(x, y):
    return score(x, y, "spot")


def flat(colour, side=32):
    return np.full((side, side, 3), colour, np.uint8)


@pytest.mark.parametrize(
    ("colour", "expected"),
    [
        ((101, 99, 100), 0.1),
        ((102, 102, 102), 0.2),
        ((100, 100, 108), 8 * np.linalg.norm([2, 11, -34]) / 64 / 2.3),
        ((100, 110, 100), 10 * np.linalg.norm([18, -35, 25]) / 64 / 2.3),
    ],
)
def test_a_flat_area_scores_its_colour_difference_over_one_that_is_just_noticeable(colour, expected):
    assert spot(flat(100), flat(colour)) == pytest.approx(expected)


def test_one_pixel_by_hand():
    """Its best fit is a third of a pixel off each way, which keeps 11²/256 of it. In place, 12²/256 is the contrast."""
    dot = flat(0)
    dot[12, 12] = 255
    assert spot(flat(0), dot) == pytest.approx((round(255 * 121 / 256) - 2) / (round(255 * 144 / 256) + 16) / 0.17)


@pytest.mark.parametrize("renderer", ["unhinted", "lcd"])
def test_another_renderer_passes(renderer):
    assert 0.2 < spot(page(), page(**RENDERERS[renderer])) < 1


@pytest.mark.parametrize("renderer", RENDERERS)
@pytest.mark.parametrize(("old", "new"), [("622", "627"), ("came", "camo"), (",", " "), (" net", " not")])
def test_one_wrong_character_fails_and_is_boxed(renderer, old, new):
    clean, test = page(edited(old, new)), page(edited(old, new), **RENDERERS[renderer])
    assert spot(page(), test) > 1
    rows, columns = np.nonzero((clean != page()).any(axis=2))
    [(x, y, width, height)] = spot_boxes(page(), test)
    assert width <= 40 and height <= 32
    assert np.any((x <= columns) & (columns < x + width) & (y <= rows) & (rows < y + height))


@pytest.mark.parametrize("ink", ["#222", "#bbb"])
def test_a_comma_that_became_a_full_stop_fails(ink):
    assert spot(page(ink=ink), page(edited(",", "."), ink=ink)) > 1


@pytest.mark.parametrize(
    ("ink", "paper"), [("black", "white"), ("#ccc", "white"), ("yellow", "white"), ("red", "#008200")]
)
@pytest.mark.parametrize(("old", "new"), [("6", "8"), ("$16", "$18"), ("368", "835"), ("Save", "Send")])
def test_an_edit_of_a_sparse_image_does_not_set_its_own_noise(ink, paper, old, new):
    x, y = (page([text], ink=ink, paper=paper, size=(60, 26)) for text in (old, new))
    assert spot(x, y) > 1


@pytest.mark.parametrize(("old", "new"), [(",", "."), ("0123456789", "8723958106")])
def test_many_edits_do_not_hide_each_other(old, new):
    table = [f"{n},{137 * n % 900 + 100}   {n + 2},{n}5   4{n},{n}0" for n in range(1, 10)]
    assert spot(page(table), page([line.translate(str.maketrans(old, new)) for line in table])) > 1


@pytest.mark.parametrize("ink", ["#333", "#22223c"])
def test_slightly_different_ink_fails_on_a_whole_page(ink):
    assert spot(page(), page(ink=ink)) > 1


@pytest.mark.parametrize("renderer", RENDERERS)
def test_another_hue_of_ink_fails_whatever_the_noise(renderer):
    assert spot(page(ink="#c00000"), page(ink="#006200", **RENDERERS[renderer])) > 1


@pytest.mark.parametrize(
    "change",
    [
        lambda x: ndimage.gaussian_filter(x, (0.6, 0.6, 0)),
        lambda x: np.roll(x, 1, axis=0),
        lambda x: np.roll(x, 1, axis=1),
        lambda x: np.roll(x, 3, axis=1),
        lambda x: (x * [1, 0.98, 0.96]).astype(np.uint8),
    ],
    ids=["blur", "down", "right", "far right", "tint"],
)
def test_a_change_of_the_whole_page_fails(change):
    assert spot(page(), change(page())) > 1


def test_one_line_that_is_rounded_to_another_pixel_passes():
    test = page()
    test[83:103] = page()[84:104]
    assert spot(page(), test) < 1


def test_text_that_drifts_passes_but_not_with_another_word():
    assert spot(page(), page(spacing=0.2, hinted=False)) < 1
    assert spot(page(), page(edited("net", "due"), spacing=0.2, hinted=False)) > 1


def test_text_that_only_moved_is_not_drift():
    indented = np.vstack([page()[:83], page(left=12)[83:]])
    assert spot(page(), indented) > 1


@pytest.mark.parametrize("corner", [(0, 0), (-1, -1), (5, 7)])
def test_one_faint_pixel_passes_and_a_strong_one_fails(corner):
    faint, strong = flat(200, 33), flat(200, 33)
    faint[corner], strong[corner] = 175, (255, 0, 0)
    assert spot(flat(200, 33), faint) < 1 < spot(flat(200, 33), strong)


@given(arrays(np.uint8, st.tuples(st.integers(1, 20), st.integers(1, 20), st.just(3))), st.randoms())
def test_noise_of_one_level_passes_on_any_image(image, random):
    noise = np.random.default_rng(random.randrange(100)).integers(-1, 2, image.shape)
    assert spot(image, (image + noise).clip(0, 255).astype(np.uint8)) < 1


@pytest.mark.parametrize(
    "change",
    [lambda x: x - 12.0, lambda x: x + np.array([0, 0, 15]), lambda x: x[::-1], lambda x: x.mean(axis=(0, 1))],
    ids=["darker", "bluer", "flipped", "smudged"],
)
def test_a_local_change_of_a_photograph_fails(photo, change):
    test = photo.copy()
    test[60:84, 130:154] = change(photo[60:84, 130:154]).clip(0, 255)
    assert spot(photo, test) > 1


def test_a_shaded_ball_with_a_moved_highlight_fails_but_not_with_a_tracer_s_noise():
    down, across = np.mgrid[-1:1:128j, -1:1:128j]

    def ball(light):
        shade = 140 * np.sqrt((1 - down**2 - across**2).clip(0)) + 90 * np.exp(-80 * (down**2 + (across - light) ** 2))
        return 20 + shade[..., None] * [1, 0.8, 0.6]

    noise = np.random.default_rng(0).normal(0, 1, (128, 128, 3))
    x, noisy, moved = (image.round().astype(np.uint8) for image in (ball(0.3), ball(0.3) + noise, ball(0.36)))
    assert spot(x, noisy) < 1 < spot(x, moved)


def test_an_icon_is_judged_by_what_shows():
    icon = np.zeros((16, 16, 4), np.uint8)
    icon[4:12, 7:9, 3] = 255
    hidden, fainter, longer = icon.copy(), icon.copy(), icon.copy()
    hidden[:3, :, :3], fainter[4:12, 7:9, 3], longer[12:15, 7:9, 3] = 200, 180, 255
    assert spot(icon, hidden) == 0 and spot(icon, fainter) > 1 and spot(icon, longer) > 1


def test_colours_beyond_srgb_are_not_clipped_away():
    red = np.full((24, 24, 3), (255, 0, 0), np.float32)
    assert spot_map(red, red + np.float32([24, -58, -38])).max() > 1


def test_the_score_does_not_shrink_as_the_image_grows():
    x, y = page(), page(edited("622", "627"))
    large_x = np.tile(x, (4, 4, 1))
    large_y = large_x.copy()
    large_y[:216, :400] = y
    assert spot(large_x, large_y) >= spot(x, y) > 1


def test_the_map_peaks_at_the_score_and_boxes_come_worst_first():
    test = page(edited("622", "627"))
    test[200:206, 380:390] = 225
    scores = spot_map(page(), test)
    assert scores.shape == test.shape[:2] and scores.max() == spot(page(), test) and not scores[:70].any()
    peaks = [scores[y : y + height, x : x + width].max() for x, y, width, height in spot_boxes(page(), test)]
    assert len(peaks) == 2 and peaks[0] > peaks[1] > 1


def test_kernels_and_threads_do_not_change_the_score(iqa, save):
    x, y = (np.tile(image, (4, 2, 1)) for image in (page(LEDGER), page(spacing=0.2, lcd=True)))
    files = save("x.png", x), save("y.png", y)

    def run(jobs, kernels):
        result = iqa("compare", *files, "-m", "spot", "-f", "csv", "-j", jobs, env={"IQA_KERNELS": kernels})
        return float(result.rows[0]["spot"])

    assert run(1, "") == run(2, "") == pytest.approx(run(1, "numpy"), rel=1e-4)


TARGETS = {
    "screens": {"harmless/raster": 0.96, "real/clean": 0.98, "real/raster": 0.9, "real/page": 1, "harmless/drift": 0.5},
    "screens-real": {
        "harmless/upgrade": 0.9,
        "harmless/system": 0.8,
        "harmless/suite": 0.9,
        "real/edit": 0.94,
        "real/suite": 1,
    },
}


@pytest.mark.parametrize("name", TARGETS)
def test_labelled_screenshots(name, shared, iqa, tmp_path):
    with open(shared / name / "pairs.csv") as file:
        pairs = [pair for pair in csv.DictReader(file) if not is_too_faint_to_see(pair)]
    for side in ("reference", "test"):
        (tmp_path / side).mkdir()
        for n, pair in enumerate(pairs):
            os.symlink(shared / name / pair[side], tmp_path / side / f"{n}.png")
    status = {row["test"]: row["status"] for row in iqa("check", "reference", "test", "-f", "csv").rows}
    right, total = Counter(), Counter()
    for n, pair in enumerate(pairs):
        tier = f"{pair['label']}/{pair['tier']}"
        total[tier] += 1
        right[tier] += status[f"test/{n}.png"] == ("ok" if pair["label"] == "harmless" else "failed")
    for tier, share in TARGETS[name].items():
        assert right[tier] >= share * total[tier] > 0, tier


def is_too_faint_to_see(pair):
    return pair["kind"] == "text-de3" or (pair["kind"], pair["tier"]) == ("text-de6", "raster")
