"""With no metrics chosen, a threshold scores what it names."""

import numpy as np
import pytest

import iqa_cli

DEFAULTS = [f"{metric}_{mode}" for metric in ("psnr", "ssim", "vif", "gmsd") for mode in ("rgb", "lab", "l")]
RUN = "compare", "ref", "out", "-f", "csv"


@pytest.fixture(autouse=True)
def images(save, photo):
    """Every sample of both test images is off by 10."""
    for name in ("a.png", "b.png"):
        save(f"ref/{name}", photo[:96, :96] // 2)
        save(f"out/{name}", photo[:96, :96] // 2 + np.uint8(10))


def columns(result):
    return list(result.rows[0])[3:-1]


def test_a_metric_joins_the_defaults(iqa):
    result = iqa(*RUN, "--max", "md=8")
    assert (result.code, columns(result)) == (1, [*DEFAULTS, "md_rgb", "md_lab", "md_l"])
    assert "md_rgb 10 is above the maximum 8" in result.err
    assert columns(iqa(*RUN, "--min", "ssim=0")) == DEFAULTS
    assert columns(iqa(*RUN, "--max", "md=8", "-c", "rgb")) == [*DEFAULTS[::3], "md_rgb"]


@pytest.mark.parametrize("name", ["SSIM_gray", "psnr_rgb_r", "ssim:beta=0.5_l", "ssim_ds", "de2000", "counted_gray"])
def test_any_kind_of_name_is_scored(iqa, calls, name):
    result = iqa(*RUN, "--plugin", "plugin.py", "--min", f"{name}=1000")
    assert result.code == 1 and f"a.png: {name.lower()}" in result.err
    assert set(DEFAULTS) < set(columns(result))


def test_a_bare_name_does_not_cover_what_another_threshold_brings_in(iqa):
    result = iqa(*RUN, "--min", "psnr=1000", "--min", "ssim_gray=0", "--min", "ssim_rgb_r=0")
    assert [miss.split()[0] for miss in result.rows[0]["note"].split("; ")] == DEFAULTS[:3]


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("-m psnr --max md=8", "md is not being scored"),
        ("-c rgb --min ssim_gray=0.9", "ssim_gray is not being scored"),
        ("-c rgb --max md_gray=8", "md_gray is not being scored; did you mean md_rgb?"),
        ("--max mdd=8", "did you mean md?"),
        ("--max md_rbg=8", "did you mean md_rgb?"),
        ("--max de2000_rgb=8", "did you mean de2000?"),
        ("--min psnr_rgb_l=8", "did you mean psnr_rgb?"),
        ("--min ssim:bta=0.5=0.9", "did you mean beta?"),
    ],
)
def test_a_choice_that_excludes_the_name_or_a_typo_is_an_error(iqa, flags, words):
    result = iqa(*RUN, *flags.split())
    assert (result.code, result.out) == (2, "") and words in result.err


def test_a_settings_file_and_its_overrides_score_what_they_name(iqa, tmp_path):
    (tmp_path / "iqa.toml").write_text('max.mae = 20\n[[overrides]]\nglob = "b.png"\nmax.md_rgb = 8')
    cells = [(row["status"], row["mae_rgb"], row["md_rgb"]) for row in iqa(*RUN).rows]
    assert cells == [
        ("ok", "10", ""),
        ("failed", "10", "10"),
    ]


def test_a_threshold_that_an_override_scores_adds_no_column(iqa, tmp_path):
    (tmp_path / "iqa.toml").write_text('max.md = 8\n[[overrides]]\nglob = "b.png"\nmetrics = "md"\nmodes = "rgb"')
    assert columns(iqa(*RUN)) == [*DEFAULTS, "md_rgb"]


def test_such_a_run_serves_as_a_baseline_and_resumes_only_as_it_was(iqa, tmp_path):
    settings = '[[overrides]]\nglob = "{}"\nmax.md = 20'
    (tmp_path / "iqa.toml").write_text(settings.format("b.png"))
    iqa(*RUN, "-o", "s.csv", "-o", "s.json")
    assert iqa(*RUN, "--baseline", "s.json").code == 0
    assert "2 of 2 pairs are scored" in iqa(*RUN, "-o", "s.csv", "--resume").err
    (tmp_path / "iqa.toml").write_text(settings.format("a.png"))
    assert "made with other settings" in iqa(*RUN, "-o", "s.csv", "--resume").err


def test_python_does_the_same(tmp_path):
    paths = tmp_path / "ref", tmp_path / "out"
    assert list(iqa_cli.compare(*paths))[3:-1] == DEFAULTS
    frame = iqa_cli.compare(*paths, max={"md_gray": 8})
    assert (list(frame.status), list(frame.md_gray)) == (["failed"] * 2, [10, 10])
    for choice in ({"metrics": "psnr"}, {"modes": "rgb"}):
        with pytest.raises(iqa_cli.InputError, match="md_gray is not being scored"):
            iqa_cli.compare(*paths, max={"md_gray": 8}, **choice)
