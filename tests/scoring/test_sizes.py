"""Images of different sizes: what is advised, what is scored, and what the row says."""

import numpy as np
import pytest
from skimage.metrics import peak_signal_noise_ratio

FLAGS = "-m", "psnr,md", "-c", "rgb,gray", "-f", "csv"


@pytest.fixture
def row_of(iqa, save):
    return lambda x, y, *flags: iqa("compare", save("a.png", x), save("b.png", y), *FLAGS, *flags).rows[0]


@pytest.mark.parametrize(("height", "width"), [(191, 255), (189, 256), (192, 248), (168, 240), (100, 256)])
@pytest.mark.parametrize("flags", [(), ("--fit", "crop")])
def test_resizing_is_not_advised_for_an_image_that_is_cut_short(row_of, photo, height, width, flags):
    note = row_of(photo, photo[:height, :width], *flags)["note"]
    assert "--fit common" in note and "resize" not in note


def test_resizing_is_advised_for_another_scale_and_doubted_for_a_few_pixels(row_of, photo):
    note = row_of(photo, photo[::2, ::2])["note"]
    assert "--fit resize" in note and "common" not in note
    assert row_of(photo, photo[::2, ::2], "--fit", "resize")["note"] == ""
    assert "--fit common" in row_of(photo, photo[:-2], "--fit", "resize")["note"]


def test_the_common_corner_of_each_test_image(iqa, save, photo, noisy):
    save("a.png", photo[:190]), save("b.png", noisy(5)[:, :250]), save("c.png", noisy(5)[:100]), save("d.png", noisy(5))
    rows = iqa("compare", "a.png", "b.png", "c.png", "d.png", *FLAGS, "--fit", "common").rows
    for row, (height, width) in zip(rows, [(190, 250), (100, 256), (190, 256)], strict=True):
        expected = peak_signal_noise_ratio(photo[:height, :width], noisy(5)[:height, :width])
        assert float(row["psnr_rgb"]) == pytest.approx(expected)
        assert "256×190" in row["note"] and f"top left {width}×{height}" in row["note"]


def test_cropping_says_what_it_dropped(row_of, photo):
    row = row_of(photo[:96], photo, "--fit", "crop")
    assert row["psnr_rgb"] == "inf" and all(words in row["note"] for words in ("256×96", "256×192", "--fit pad"))
    assert row_of(photo, photo, "--fit", "crop")["note"] == ""
    assert "100×192 is too small to crop to 256×96" in row_of(photo[:96], photo[:, :100], "--fit", "crop")["note"]


@pytest.mark.parametrize("colour", [0, 128, 255, (200, 100, 200), (255, 255, 255, 0), (0, 0, 0, 0)])
@pytest.mark.parametrize("flags", [(), ("--background", "white"), ("--background", "black")])
def test_what_only_one_image_has_is_changed_whatever_its_colour(row_of, colour, flags):
    page = np.full((20, 20, np.size(colour)), colour, np.uint8).squeeze()
    for x, y in ((page, page[:19]), (page[:, :19], page)):
        row = row_of(x, y, "--fit", "pad", *flags)
        assert float(row["md_rgb"]) >= 127 and float(row["md_gray"]) >= 127


def test_padding_counts_by_its_area_and_can_be_ignored(row_of, save):
    page = np.full((20, 10), 255, np.uint8)
    assert float(row_of(page[:15], page, "--fit", "pad")["psnr_rgb"]) == pytest.approx(10 * np.log10(4))
    assert row_of(page[:15], page, "--fit", "pad", "--ignore", "0,15,10,99")["psnr_rgb"] == "inf"


@pytest.mark.parametrize(("fit", "changed"), [("common", 0), ("pad", 255)])
def test_a_mask_has_the_size_of_the_reference(row_of, save, fit, changed):
    page, mask = np.zeros((20, 20), np.uint8), np.zeros((20, 20), bool)
    spotted = np.zeros((18, 22), np.uint8)
    spotted[2, 3], mask[2, 3] = 99, True
    assert float(row_of(page, spotted, "--fit", fit, "--mask", save("mask.png", mask))["md_rgb"]) == changed


def test_failed_only_does_not_hide_why_a_pair_passed(iqa, save, photo):
    flags = "-m", "md", "--max", "md=8", "--fit", "crop", "--failed-only", "-f", "markdown"
    result = iqa("compare", save("a.png", photo[:96]), save("b.png", photo), *flags)
    assert result.code == 0 and all("note: b.png: its size is 256×192" in text for text in (result.out, result.err))


def test_the_page_says_what_padding_is(iqa, save, photo, tmp_path):
    iqa("compare", save("a.png", photo[:96]), save("b.png", photo), "-m", "md", "--fit", "pad", "-o", "page.html")
    assert "Black and white fill" in (tmp_path / "page.html").read_text()
