"""Thresholds: --min and --max."""

import pytest

RUN = "compare", "ref", "out", "-m", "psnr,ssim,gmsd", "-c", "rgb,l", "-f", "csv"


def statuses(result):
    return [row["status"] for row in result.rows]


def test_a_miss_is_named_with_its_score_and_limit(iqa, folders):
    result = iqa(*RUN, "--min", "psnr_l=30", "--max", "gmsd=1")
    assert (result.code, statuses(result)) == (1, ["ok", "failed", "ok"])
    miss = f"psnr_l {float(result.rows[1]['psnr_l']):.6g} is below the minimum 30"
    assert result.err.splitlines() == [f"failed: out/b.png: {miss}", "3 pairs: 2 ok, 1 failed"]
    assert result.rows[1]["note"] == miss


def test_a_metric_covers_its_columns_and_a_column_beats_it(iqa, folders):
    assert iqa(*RUN, "--min", "psnr=30").err.count("out/b.png") == 2
    assert "psnr_l" not in iqa(*RUN, "--min", "psnr_l=10", "--min", "psnr=30").err


def test_a_metric_covers_no_other_metric(iqa, folders):
    result = iqa("compare", "ref", "out", "-m", "ssim,ssim_ds,ssim:beta=0.5", "-c", "l", "--min", "ssim=0.9")
    assert "ssim_l " in result.err and "ssim:beta=0.5_l " in result.err and "ssim_ds" not in result.err


def test_a_score_at_the_limit_passes(iqa, folders):
    assert iqa("compare", "ref", "out/sub/c.png", "--min", "ssim=1", "--min", "psnr=inf", "--max", "gmsd=0").code == 0


def test_an_undefined_score_fails(iqa, save, photo):
    result = iqa("compare", save("a.png", photo[:9]), save("b.png", photo[1:10]), "--min", "ssim_l=0")
    assert result.code == 1 and "ssim_l is undefined" in result.err


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--min vif=0.9", "vif is not being scored"),
        ("--min ssim_lab=0.9", "ssim_lab is not being scored"),
        ("--max gsmd=0.1", "did you mean gmsd?"),
        ("--min ssim", "not COLUMN=X"),
        ("--min ssim=nan", "not COLUMN=X"),
        ("--min ssim=0.9 --max ssim_l=0.5", "nothing can pass"),
        ("--tolerance ssim=0.1", "without --baseline"),
    ],
)
def test_a_check_that_cannot_be_meant_is_a_usage_error(iqa, folders, flags, words):
    result = iqa(*RUN, *flags.split())
    assert (result.code, result.out) == (2, "") and words in result.err


def test_a_threshold_the_wrong_way_earns_a_warning(iqa, folders):
    result = iqa(*RUN, "--min", "gmsd=0")
    assert result.code == 0 and result.err.count("warning: --min points the wrong way for gmsd") == 1


def test_failed_only_shortens_what_people_read(iqa, folders, tmp_path):
    result = iqa(*RUN, "--min", "psnr=30", "--failed-only", "-o", "s.csv", "-o", "s.md")
    assert statuses(result) == ["failed"]
    assert (tmp_path / "s.csv").read_text().count("\n") == 4
    markdown = (tmp_path / "s.md").read_text()
    assert markdown.startswith("**3 pairs: 2 ok, 1 failed**\n\n- out/b.png: psnr_rgb") and "a.png" not in markdown
