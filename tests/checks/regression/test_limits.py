"""Which limit each pair of a check gets, and `--strict`."""

import numpy as np
import pytest

from tests.checks.regression.pages import FAINT_PATCH, PATCH, boxes_in, is_around, page, statuses
from tests.images.makers import display_p3, png

OVERRIDE = '[[overrides]]\nglob = "{}"\n'.format


@pytest.mark.parametrize(
    ("settings", "failed"),
    [
        ('metrics = ["psnr"]', ["ui/changed.png"]),
        ('modes = ["gray"]', ["ui/changed.png"]),
        ("max = {}", ["ui/changed.png"]),
        ("tolerance = { psnr = 1 }", ["ui/changed.png"]),
        ("max = { md = 255 }", []),
        ("max = { spot = inf }", []),
        ('metrics = ["md"]\nmax = { md = 0 }', ["noisy.png", "ui/changed.png"]),
        (OVERRIDE("noisy.png") + "max = { md = 0 }", ["noisy.png", "ui/changed.png"]),
        (OVERRIDE("ui/") + "max = { md = 255 }", []),
        (OVERRIDE("ui/") + 'metrics = ["psnr"]', ["ui/changed.png"]),
        (OVERRIDE("ui/") + "ignore = [[150, 40, 20, 10]]", []),
        ('metrics = ["psnr"]\nmax = { md = 9 }\n' + OVERRIDE("noisy.png") + 'metrics = ["md"]', ["ui/changed.png"]),
    ],
)
def test_a_pair_keeps_the_default_limit_unless_it_has_another(iqa, shots, write, settings, failed):
    write("iqa.toml", settings)
    result = iqa("check", "ref", "out", "-f", "csv")
    assert [name for name, status in statuses(result).items() if status != "ok"] == failed
    assert result.code == (1 if failed else 0)


def test_a_flag_replaces_the_limit_and_the_failure_still_says_where(iqa, save):
    faint = page()
    faint[PATCH.slices] += 1
    files = save("a.png", page()), save("b.png", faint)
    assert iqa("check", *files).code == 0
    result = iqa("check", *files, "--max", "md_rgb=0")
    assert result.code == 1 and boxes_in(result.out) == [PATCH]


def test_only_what_is_above_the_limit_gets_a_box(iqa, save):
    reference = save("a.png", page())
    (row,) = iqa("check", reference, save("b.png", page(faint_patch=True)), "-f", "csv").rows
    assert is_around(boxes_in(row["note"])[0], FAINT_PATCH)
    both = save("c.png", page(patch=True, faint_patch=True))
    (box,) = boxes_in(iqa("check", reference, both, "--max", f"spot={1.2 * float(row['spot'])}").out)
    assert PATCH.x <= box.x + box.width / 2 <= PATCH.x + PATCH.width


def test_an_undefined_score_fails(iqa, save):
    tiny = np.zeros((4, 4), np.uint8)
    result = iqa("check", save("a.png", tiny), save("b.png", tiny + 1), "--min", "ssim_l=0")
    assert result.code == 1 and "ssim_l is undefined" in result.out and "too small" in result.out


def test_a_plug_in_that_is_named_spot_gets_no_default_limit(iqa, shots, write):
    write("own.py", 'from iqa_cli import metric\n@metric(better="lower")\ndef spot(x, y):\n    "Two."\n    return 2.0')
    assert "give a threshold of your own" in iqa("check", "ref", "out", "--plugin", "own.py").err
    assert iqa("check", "ref", "out", "--plugin", "own.py", "--max", "spot=2").code == 0


@pytest.mark.parametrize("bits", [8, 16])
@pytest.mark.parametrize("channel", range(4))
def test_strict_fails_one_level_of_one_sample(iqa, write, bits, channel):
    old = np.full((20, 30, 4), 100, np.uint16)
    new = old.copy()
    new[7, 11, channel] += 1
    files = write("a.png", png(old, bits)), write("b.png", png(new, bits))
    result = iqa("check", *files, "--strict", "--max", "spot=9", "--jnd", "5", "--background", "white")
    assert result.code == 1 and "1 pixel changed, at 11,7,1,1" in result.out


def test_strict_sees_what_the_conversion_to_srgb_clips(iqa, save):
    old = np.full((20, 30, 3), (255, 0, 0), np.uint8)
    new = old.copy()
    new[7, 11, 1] = 1
    files = save("a.png", old, icc_profile=display_p3()), save("b.png", new, icc_profile=display_p3())
    assert "1 pixel changed" in iqa("check", *files, "--strict").out


def test_strict_passes_the_same_picture_however_it_is_stored(iqa, save, write):
    gray = page()[..., 0]
    deep = np.dstack([gray.astype(np.uint16) * 257] * 3)
    assert iqa("check", save("a.png", gray), write("b.png", png(deep, 16)), "--strict").code == 0
    clear = np.zeros((8, 8, 4), np.uint8)
    assert iqa("check", save("c.png", clear), save("d.png", clear + np.uint8([9, 0, 0, 0])), "--strict").code == 0


def test_strict_leaves_out_ignored_regions(iqa, shots):
    assert iqa("check", "ref", "out/ui/changed.png", "--strict", "--ignore", PATCH).code == 0
