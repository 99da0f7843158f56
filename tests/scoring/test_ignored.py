"""`--ignored`: counting the pixels that are left out as matching, or pooling over the others alone."""

import numpy as np
import pytest
from skimage import color, metrics

from .test_scores import SSIM, psnr, scores

SKIP = "--ignored", "skip", "-f", "csv"


@pytest.fixture
def pair(save, photo, noisy):
    return save("a.png", photo), save("b.png", noisy(8))


def test_skipping_all_but_a_rectangle_is_cropping_to_it(iqa, pair):
    chosen = (
        "-m",
        "psnr,mse,rmse,mae,ad,md,pmse,nk,sc,de76,de2000,ssim,wssim,ssim:window=box:size=7:alpha=2",
        "-c",
        "all",
    )
    skipped = iqa("compare", *pair, *chosen, "--ignore", "100,0,999,999", "--ignore", "0,0,999,50", *SKIP)
    cropped = iqa("compare", *pair, *chosen, "--crop", "0,50,100,142", "-f", "csv")
    assert scores(skipped) == pytest.approx(scores(cropped), rel=1e-5)
    assert skipped.rows[0]["note"] == ""


@pytest.mark.parametrize("is_gray", [False, True])
def test_a_mask_of_any_shape(iqa, save, photo, noisy, is_gray):
    from scipy import ndimage

    x, y = (np.dstack([image[..., 1]] * 3) if is_gray else image for image in (photo, noisy(8)))
    rows, columns = np.indices((192, 256))
    kept = np.hypot(rows - 90, columns - 120) < 70
    files = (save(name, image[..., 0] if is_gray else image) for name, image in (("a.png", x), ("b.png", y)))
    got = scores(iqa("compare", *files, "--mask", save("mask.png", ~kept), "-m", "psnr,ssim,de76", "-c", "rgb", *SKIP))
    _, similarity = metrics.structural_similarity(x, y, channel_axis=2, full=True, **SSIM)
    assert got == {
        "psnr_rgb": pytest.approx(psnr(x[kept], y[kept])),
        "ssim_rgb": pytest.approx(similarity[ndimage.minimum_filter(kept, 11)].mean(), abs=5e-5),
        "de76": pytest.approx(color.deltaE_cie76(color.rgb2lab(x), color.rgb2lab(y))[kept].mean(), abs=2e-3),
    }


def test_gmsd_pools_the_values_that_no_ignored_pixel_reaches(iqa, save, photo, noisy):
    from scipy import ndimage

    def magnitudes(plane):
        half = plane.reshape(96, 2, 128, 2).mean(axis=(1, 3))
        return np.hypot(*(ndimage.prewitt(half, axis, mode="constant") / 3 for axis in (0, 1)))

    x, y = photo[..., 1], noisy(8)[..., 1]
    mx, my = magnitudes(x), magnitudes(y)
    values = ((2 * mx * my + 170) / (mx**2 + my**2 + 170))[:, :49]  # Column 101 reaches columns 49 to 51 of the map.
    flags = "-m", "gmsd,gmsm", "-c", "gray", "--ignore", "101,0,999,999"
    got = scores(iqa("compare", save("a.png", x), save("b.png", y), *flags, *SKIP))
    assert got == pytest.approx({"gmsd_gray": values.std(ddof=1), "gmsm_gray": values.mean()}, abs=1e-6)


def test_a_metric_that_cannot_skip_is_undefined_and_misses_its_threshold(iqa, pair, calls):
    flags = "--plugin", "plugin.py", "-m", "vif,counted,ssim", "-c", "l", "--ignore", "0,0,250,999", "--min", "vif=0"
    result = iqa("compare", *pair, *flags, *SKIP)
    (row,) = result.rows
    assert (result.code, row["vif_l"], row["counted_l"], row["ssim_l"], calls()) == (1, "", "", "", [])
    assert "vif_l, counted_l: undefined (it cannot skip ignored pixels" in row["note"]
    assert "ssim_l: undefined (no window fits" in row["note"]


def test_with_nothing_to_skip_every_metric_scores(iqa, pair):
    plain = scores(iqa("compare", *pair, "-f", "csv"))
    assert (
        scores(iqa("compare", *pair, *SKIP)) == scores(iqa("compare", *pair, "--ignore", "999,0,9,9", *SKIP)) == plain
    )


@pytest.mark.parametrize(("width", "has_note"), [(20, False), (128, True)])
def test_matching_earns_a_note_where_much_is_ignored(iqa, pair, width, has_note):
    (row,) = iqa("compare", *pair, "--ignore", f"0,0,{width},999", "-m", "psnr", "-f", "csv").rows
    note = "50% of the image is ignored and counts as matching; --ignored skip scores the rest alone"
    assert row["note"] == (note if has_note else "")
