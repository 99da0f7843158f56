"""`--shave`, in every command that scores."""

import json
import re

import numpy as np
import pytest
from PIL import Image

import iqa_cli
from iqa_cli import InputError, score
from iqa_cli.testing import assert_similar

MSE = "-m", "mse", "-c", "rgb", "-f", "csv"


def mse(x, y):
    return pytest.approx(np.mean((x.astype(float) - y) ** 2))


@pytest.fixture
def framed(photo):
    """The photo with its outer 4 pixels inverted."""
    pixels = 255 - photo
    pixels[4:-4, 4:-4] = photo[4:-4, 4:-4]
    return pixels


@pytest.mark.parametrize("metric", ["psnr", "ssim", "ssim_ds", "gmsd", "de2000", "spot"])
def test_a_metric_sees_the_shaved_images_and_nothing_else(photo, noisy, metric):
    assert score(photo, noisy(9), metric, shave=3) == score(photo[3:-3, 3:-3], noisy(9)[3:-3, 3:-3], metric)


def test_the_shortest_side_is_that_of_the_shaved_image(photo, noisy):
    assert 0 < score(photo[:19], noisy(9)[:19], "ssim", shave=4) < 1
    with pytest.raises(iqa_cli.UndefinedScore, match="at least 11 pixels"):
        score(photo[:18], noisy(9)[:18], "ssim", shave=4)


def test_it_follows_fitting_and_cropping(iqa, save, photo, noisy):
    test = noisy(9)
    run = "compare", save("x.png", photo), save("y.png", test[:190, :250]), *MSE, "--shave", 4
    assert "its size is 250×190" in iqa(*run).rows[0]["note"]
    for flags, part in [((), np.s_[4:186, 4:246]), (("--crop", "10,20,50,30"), np.s_[24:46, 14:56])]:
        [row] = iqa(*run, "--fit", "common", *flags).rows
        assert float(row["mse_rgb"]) == mse(photo[part], test[part])


def test_regions_and_masks_keep_the_whole_images_positions(iqa, save, photo, noisy):
    test, mask = noisy(9), np.zeros(photo.shape[:2], bool)
    mask[:50] = True
    regions = "--mask", save("mask.png", mask), "--ignore", "0,0,100,999", "--ignored", "skip"
    [row] = iqa("compare", save("x.png", photo), save("y.png", test), *MSE, "--shave", 4, *regions).rows
    assert float(row["mse_rgb"]) == mse(photo[50:-4, 100:-4], test[50:-4, 100:-4])


def test_the_files_own_columns_do_not_change(iqa, folders):
    run = "compare", "ref", "out", "-m", "bytes,bpp,colours,md", "-c", "rgb", "-f", "csv"
    whole, shaved = (iqa(*run, *flags).rows[0] for flags in ([], ["--shave", 90]))
    assert [name for name in whole if whole[name] != shaved[name]] == ["md_rgb"]


@pytest.mark.parametrize("command", [("compare",), ("check",), ("check", "--strict")], ids=" ".join)
def test_shaving_every_pixel_is_an_error_even_for_identical_files(iqa, save, photo, command):
    run = *command, save("x.png", photo), save("y.png", photo), "--shave"
    assert iqa(*run, 95).code == 0
    for flags, words in [
        ((96,), "y.png: shaving 96 from each side leaves no pixel of its size of 256×192; shave at most 95"),
        ((5, "--crop", "0,0,9,50"), "no pixel of its crop of 9×50; shave at most 4"),
        ((90, "--ignore", "80,80,99,99"), "every pixel is ignored"),
    ]:
        result = iqa(*run, *flags, env={"COLUMNS": "200"})
        assert result.code == 2 and words in result.out + result.err


@pytest.mark.parametrize("value", [-1, 1.5, True, "4", float("inf"), 96])
def test_python_refuses_a_width_that_cannot_be_shaved(photo, value):
    with pytest.raises(InputError, match="shav"):
        score(photo, photo, shave=value)


def test_check_and_approve_pass_over_the_border(iqa, save, photo, framed):
    save("ref/a.png", photo), save("out/a.png", framed)
    assert iqa("check", "ref", "out", "--strict", "--shave", 4).code == 0
    failed = iqa("check", "ref", "out", "--strict", "--shave", 3)
    assert failed.code == 1 and "--shave 3 --yes" in failed.out + failed.err
    approve = "approve", "ref", "out", "--failed-only", "--strict", "--dry-run", "--shave"
    assert "a.png" in iqa(*approve, 3).out and "a.png" not in iqa(*approve, 4).out


@pytest.mark.parametrize(
    ("crop", "same_crop"), [((), "10,10,236,172"), (("--crop", "100,20,100,90"), "110,30,80,70")], ids=["whole", "crop"]
)
def test_boxes_are_where_ignore_takes_them_and_maps_are_shaved(iqa, save, photo, spotted, tmp_path, crop, same_crop):
    run = "check", save("x.png", photo), save("y.png", spotted), "--shave", 10, *crop
    assert "at 150,40,20,10" in iqa(*run, "--strict", "--maps", "maps").out
    iqa("check", "x.png", "y.png", "--crop", same_crop, "--strict", "--maps", "cropped")
    assert (tmp_path / "maps/y.png.de76.png").read_bytes() == (tmp_path / "cropped/y.png.de76.png").read_bytes()
    place = re.search(r"at ([\d,]+)", iqa(*run, "-o", "report.html").out)[1]
    assert place in (tmp_path / "report.html").read_text()
    assert iqa(*run, "--ignore", place).code == 0


def test_the_python_interface(save_file, photo, framed, spotted, tmp_path):
    assert iqa_cli.compare(save_file("x.png", photo), save_file("y.png", framed), "md", "rgb", shave=4).md_rgb[0] == 0
    assert_similar(photo, framed, shave=4)
    with pytest.raises(AssertionError, match="150,40,20,10"):
        assert_similar(photo, spotted, shave=4, maps=tmp_path)


def test_an_override_gives_some_images_another_width_and_the_flag_wins(iqa, save, photo, framed, tmp_path):
    for name in ("x2/a.png", "x4/a.png"):
        save(f"ref/{name}", photo), save(f"out/{name}", framed)
    (tmp_path / "iqa.toml").write_text('shave = 2\n[[overrides]]\nglob = "x4/**"\nshave = 4')
    scores = [float(row["mse_rgb"]) for row in iqa("compare", "ref", "out", *MSE).rows]
    assert scores == [mse(photo[2:-2, 2:-2], framed[2:-2, 2:-2]), 0]
    scores = [float(row["mse_rgb"]) for row in iqa("compare", "ref", "out", *MSE, "--shave", 0).rows]
    assert scores == [mse(photo, framed)] * 2


def test_another_width_is_another_setting(iqa, folders):
    run = "compare", "ref", "out", *MSE
    iqa(*run, "--shave", 4, "-o", "s.csv", "-o", "s.json")
    assert "shave was 4 and is 0" in iqa(*run, "--baseline", "s.json").err
    assert "shave was 4 and is 2" in iqa(*run, "--shave", 2, "-o", "s.csv", "--resume").err
    assert "3 of 3 pairs are scored" in iqa(*run, "--shave", 4, "-o", "s.csv", "--resume").err


def test_a_sweep_distorts_the_whole_image_and_scores_it_shaved(iqa, save, photo, tmp_path):
    run = "sweep", "jpeg", save("x.png", photo), "--levels", 30, *MSE
    [whole], [shaved] = iqa(*run).rows, iqa(*run, "--shave", 3, "--save", "saved").rows
    with Image.open(next((tmp_path / "saved").rglob("*.*"))) as copy:
        assert float(shaved["mse_rgb"]) == mse(photo[3:-3, 3:-3], np.asarray(copy)[3:-3, 3:-3])
    assert shaved["bpp"] == whole["bpp"]
    too_much = iqa(*run, "--shave", 96)
    assert too_much.code == 2 and "x.png: shaving 96" in too_much.err


def test_validate_judges_the_shaved_scores(iqa, save, photo, noisy, tmp_path):
    """The borders get better as the insides get worse."""
    lines = ["reference,test,score"]
    for step in range(6):
        test = noisy(120 - 20 * step)
        test[20:-20, 20:-20] = noisy(1 + step)[20:-20, 20:-20]
        lines.append(f"{save('x.png', photo)},{save(f'{step}.png', test)},{9 - step}")
    (tmp_path / "list.csv").write_text("\n".join(lines) + "\n")
    run = json.loads(iqa("validate", "list.csv", "-m", "psnr", "-c", "y", "--shave", 20, "-f", "json").out)
    assert run["settings"]["shave"] == 20 and run["rows"][0]["srocc"] == pytest.approx(1)
