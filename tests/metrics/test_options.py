import pytest
from skimage.metrics import structural_similarity

SCIKIT_IMAGE = "ssim:window=box:size=7:covariance=sample"


def test_variants_of_a_metric_share_a_table(iqa, files, photo, noisy_photo):
    metrics = "ssim", SCIKIT_IMAGE, "ssim:beta=0.1:gamma=0.1", "wssim"
    [row] = iqa("compare", *files, "-m", ",".join(metrics), "-m", "SSIM", "-c", "rgb", "-f", "csv").rows
    assert list(row)[3:-1] == [f"{metric}_rgb" for metric in metrics]
    standard, box, weighted, wssim = (float(row[f"{metric}_rgb"]) for metric in metrics)
    as_published = {"gaussian_weights": True, "sigma": 1.5, "use_sample_covariance": False}
    assert standard == pytest.approx(
        structural_similarity(photo, noisy_photo, channel_axis=2, **as_published), abs=1e-6
    )
    assert box == pytest.approx(structural_similarity(photo, noisy_photo, channel_axis=2), abs=1e-6)
    assert weighted == wssim


def test_a_window_larger_than_the_image_is_a_reason(iqa, files):
    result = iqa("compare", *files, "-m", "ssim:size=193", "-c", "l", "-f", "csv")
    [row] = result.rows
    assert (result.code, row["ssim:size=193_l"]) == (0, "") and "at least 193" in row["note"]


@pytest.mark.parametrize(
    ("metric", "said"),
    [
        ("haarpsy", "did you mean haarpsi?"),
        (",", "no metric is named"),
        ("ssim:bta=1", "did you mean beta?"),
        ("fsim:size=3", "it takes none"),
        ("ssim:size", "a whole number"),
        ("ssim:size=7.5", "a whole number"),
        ("ssim:size=1", "from 2"),
        ("ssim:beta=nan", "a number"),
        ("ssim:window=round", "gaussian or box"),
        ("ssim:beta=1:beta=2", "given twice"),
    ],
)
def test_a_wrong_metric_or_option_gets_one_line(iqa, files, metric, said):
    result = iqa("compare", *files, "-m", metric)
    assert (result.code, result.out) == (2, "")
    assert said in result.err and len(result.err.splitlines()) == 1
