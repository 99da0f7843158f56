"""Colours under clear pixels reach nothing and cost nothing, and alpha is said to be free."""

import imagecodecs
import numpy as np
import pytest
from PIL import Image

from iqa_cli.studies.sweep.kinds import KINDS

PSNR = "-m", "psnr", "-c", "rgb", "-f", "csv"
Y, X = np.mgrid[:45, :61]
DISC = np.uint8(np.clip(20 - np.hypot(Y - 21, X - 25), 0, 3) * 85)
"""Alpha with a soft edge."""


def over_noise(pixels, alpha, seed=0):
    """Pixels with their alpha, and with noise wherever that is 0."""
    samples = np.dstack([pixels, alpha])
    noise = np.random.default_rng(seed).integers(0, np.iinfo(samples.dtype).max, samples.shape, samples.dtype)
    samples[alpha == 0, :-1] = noise[alpha == 0, :-1]
    return samples


@pytest.mark.parametrize("flags", [(), ("--dither", "--space", "lab")])
def test_files_that_differ_only_under_clear_pixels_give_the_same_rows(iqa, tmp_path, photo, flags):
    crop = photo[:45, :61]
    images = {
        "colour": (crop, DISC),
        "gray": (crop[..., 1], DISC),
        "deep": (crop * np.uint16(250), DISC * np.uint16(257)),
        "clear": (crop, 0 * DISC),
    }
    results = []
    for seed in (1, 2):
        folder = tmp_path / str(seed)
        folder.mkdir()
        (folder / "ink.hex").write_text("ffffff 000000 aa4411")
        for name, (pixels, alpha) in images.items():
            (folder / f"{name}.png").write_bytes(imagecodecs.png_encode(over_noise(pixels, alpha, seed)))
        arguments = ",".join(KINDS), ".", "--levels", "5", "--palette", "ink.hex", "--save", "out"
        result = iqa("sweep", *arguments, *PSNR, "-m", "ssim", *flags, cwd=folder)
        results.append((result.code, result.rows, {file.name: file.read_bytes() for file in folder.glob("out/*")}))
    assert results[0] == results[1]
    code, rows, _ = results[0]
    assert code == 0 and len(rows) == 5 * len(KINDS)
    assert all("alpha is carried over unchanged" in row["note"] for row in rows)


def test_one_visible_colour_is_distorted_as_if_it_filled_the_image(iqa, save):
    flat = np.full((45, 61, 3), (200, 40, 90), np.uint8)
    images = save("opaque.png", flat), save("disc.png", over_noise(flat, DISC))
    rows = iqa("sweep", "jpeg,webp,avif,jpeg2000,blur", *images, "--levels", "5", *PSNR).rows
    for opaque, disc in zip(rows[:5], rows[5:10], strict=True):
        assert disc["bytes"] == opaque["bytes"] and float(disc["psnr_rgb"]) >= float(opaque["psnr_rgb"])
        assert opaque["note"] == ""
    assert (rows[9]["psnr_rgb"], rows[5]["note"].endswith("not counted in the bytes")) == ("inf", True)


def test_blur_and_contrast_weigh_a_pixel_by_its_opacity(iqa, save, tmp_path):
    save("a.png", np.uint8([[(0, 255), (240, 51), (99, 0)]]))
    iqa("sweep", "blur,contrast", "a.png", "--levels", "blur=100", "--levels", "contrast=0", *PSNR, "--save", "out")
    for name in ("a_blur_100.png", "a_contrast_0.png"):
        assert np.asarray(Image.open(tmp_path / "out" / name)).tolist() == [[[40, 255], [40, 51], [40, 0]]]


def test_clear_pixels_have_no_error_to_diffuse(iqa, save):
    random = np.random.default_rng(0)
    sprite = over_noise(random.choice(np.uint8([30, 220]), DISC.shape), random.choice(np.uint8([0, 255]), DISC.shape))
    [row] = iqa("sweep", "kmeans", save("a.png", sprite), "--levels", "2", "--dither", *PSNR).rows
    assert (row["psnr_rgb"], row["palette"]) == ("inf", "#1e1e1e #dcdcdc") and "not counted in the colours" in row[
        "note"
    ]


def test_every_output_says_that_alpha_is_free(iqa, save, photo, tmp_path, texts_of):
    image = save("a.png", over_noise(photo[:45, :61], DISC))
    files = "-o", "t.txt", "-o", "t.md", "-o", "t.tex", "-o", "t.json", "--plot", "p.svg"
    assert "alpha is carried" in iqa("sweep", "jpeg", image, "-m", "psnr", "-f", "plain", *files).err
    assert all("alpha is carried" in path.read_text("utf-8") for path in tmp_path.glob("t.*"))
    assert "Alpha is carried over unchanged, at no cost" in texts_of("p.svg")
