"""The means of a sweep, in its rows, tables, target and plot."""

import re

import numpy as np
import pytest

PSNR = "-m", "psnr", "-c", "rgb"


@pytest.fixture
def pics(save, photo):
    """An icon of four colours, which three nearly match, and a photograph."""
    save("pics/icon.png", np.tile(np.uint8([0, 100, 200, 202]), (16, 4)))
    save("pics/photo.png", photo[:48, :64])


def psnr_of(result, image):
    return {row["level"]: float(row["psnr_rgb"]) for row in result.rows if row["image"] == image}


def test_the_level_that_wins_on_every_image_has_the_best_mean(iqa, pics, tmp_path, texts_of):
    arguments = "sweep", "kmeans", "pics", "--levels", "3,32", *PSNR
    result = iqa(*arguments, "-f", "csv", "--sort", "psnr", "-o", "t.txt", "--plot", "p.svg")
    icon, photo, mean = (psnr_of(result, image) for image in ("pics/icon.png", "pics/photo.png", "mean"))
    assert icon["32"] == np.inf and list(mean) == ["32", "3"]
    assert mean == pytest.approx({level: (icon["3"] + photo[level]) / 2 for level in mean})
    assert re.findall(r"Mean +(\d+) +[\d.]+\*", (tmp_path / "t.txt").read_text()) == ["32"]
    assert "inf counts as" in result.rows[-1]["note"] and any("inf counts as" in text for text in texts_of("p.svg"))
    assert "inf counts as" in iqa(*arguments, "-f", "plain").err

    targeted = iqa(*arguments, "-f", "csv", "--target", f"psnr={mean['3'] + 1}")
    assert [row["target"] for row in targeted.rows[-2:]] == ["missed", "cheapest"]


def test_a_level_that_copies_every_image_exactly_has_an_infinite_mean(iqa, save):
    save("flat.png", np.zeros((16, 16), np.uint8))
    save("three.png", np.tile(np.uint8([0, 100, 200]), (16, 4)))
    save("five.png", np.tile(np.uint8([0, 100, 200, 250, 252]), (16, 4)))
    table = iqa("sweep", "kmeans", "flat.png", "three.png", "five.png", "--levels", "4,5", *PSNR, "--sort", "psnr").out
    assert re.findall(r"Mean +(\d) +(\S+)", table) == [("5", "inf*"), ("4", "52.11")]


def test_a_trivial_image_hands_no_level_a_target(iqa, save, photo):
    images = save("flat.png", np.zeros((16, 16), np.uint8)), save("photo.png", photo[:48, :64])
    rows = iqa("sweep", "kmeans", *images, "--levels", "2,64", *PSNR, "--target", "psnr=30", "-f", "csv").rows
    assert [(row["psnr_rgb"], row["target"]) for row in rows[4:]] == [
        (row["psnr_rgb"], target) for row, target in zip(rows[2:4], ("missed", "cheapest"), strict=True)
    ]


def test_an_image_that_one_kind_cannot_distort_is_in_no_mean(iqa, save, photo, texts_of):
    images = save("wide.png", np.tile(photo[:1], (1, 64, 1))), save("photo.png", photo[:48, :64])
    result = iqa("sweep", "jpeg,webp", *images, "--levels", "50", *PSNR, "-f", "csv", "--plot", "p.svg")
    assert result.code == 2 and "Mean of 1 image: jpeg, webp" in texts_of("p.svg")
    for row, mean in zip(result.rows[2:4], result.rows[4:], strict=True):
        assert mean == row | {"image": "mean", "note": "of 1 of the 2 images"}


def test_a_kind_that_distorts_no_image_costs_the_others_no_mean(iqa, save, photo):
    images = [save(f"{n}.png", np.tile(photo[n : n + 1], (1, 64, 1))) for n in range(2)]
    jpeg, webp = iqa("sweep", "jpeg,webp", *images, "--levels", "50", *PSNR, "-f", "csv").rows[-2:]
    assert (bool(jpeg["psnr_rgb"]), jpeg["note"], webp["psnr_rgb"]) == (True, "", "")


def test_the_legend_stands_under_the_table_that_has_the_stars(iqa, pics):
    out = iqa("sweep", "jpeg", "pics/photo.png", "--levels", "20,80", *PSNR, "--target", "psnr=20").out
    scores, cheapest = out.split("\n\nThe cheapest level")
    assert scores.endswith("\n* best") and "*" not in cheapest


def test_an_infinitely_bad_score_reaches_no_target_through_a_mean(iqa, save, tmp_path):
    (tmp_path / "harsh.py").write_text(
        "from iqa_cli import metric\n\n@metric(better='lower')\ndef harsh(x, y):\n"
        "    error = abs(x - y).max()\n    return error if error < 40 else float('inf')\n"
    )
    images = save("soft.png", np.uint8([[90, 110]])), save("hard.png", np.uint8([[0, 200]]))
    flags = "--plugin", "harsh.py", "-m", "harsh", "-c", "gray", "--target", "harsh=30", "-f", "csv"
    rows = iqa("sweep", "contrast", *images, "--levels", "0.9,0.5", *flags).rows
    assert [row["target"] for row in rows[-2:]] == ["cheapest", "missed"]
