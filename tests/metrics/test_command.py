"""`iqa metrics`."""

import json
import re

import pytest
from PIL import Image

from .metric_tables import BUILT_IN, LISTED
from .test_plugins import EXAMPLE


def widest(text):
    return max(map(len, text.splitlines()))


def test_the_list_has_a_line_for_each_metric(iqa):
    result = iqa("metrics")
    assert result.code == 0 and widest(result.out) <= 80
    assert re.findall(r"^([a-z]\w+)  ", result.out, re.M) == [*LISTED, "bpp", "bytes", "colours"]
    assert re.search(r"^msssim +Multiscale SSIM +higher +0 to 1 +176$", result.out, re.M)


def test_an_entry_has_all_that_the_metric_declares(iqa):
    out = iqa("metrics", "SSIM").out
    for fact in ("Better +higher", "Range +−1 to 1", "11×11", "Source +Wang", "window=gaussian +gaussian or box"):
        assert re.search(fact, out)
    assert "\n  l = " in out and "\n  c = " in out


@pytest.mark.parametrize("env", [{}, {"PYTHONIOENCODING": "ascii"}])
def test_every_entry_fits_the_terminal(iqa, env):
    out = iqa("metrics", "all", env=env).out
    assert widest(out) <= 80
    assert sorted(re.findall(r"^\w+$", out, re.M)) == list(BUILT_IN)


def test_programs_can_read_the_list(iqa):
    changed, psnr = json.loads(iqa("metrics", "psnr,changed", "--plugin", EXAMPLE, "-f", "json").out)["rows"]
    assert (psnr["better"], psnr["identical"], psnr["min_side"]) == ("higher", "inf", 1)
    assert (changed["better"], changed["options"]) == ("lower", ["by=0"])


def test_a_plugin_needs_no_docstring(iqa, tmp_path):
    (tmp_path / "bare.py").write_text("from iqa_cli import metric\n@metric(better='lower')\ndef bare(x, y): return 1")
    assert re.search(r"^bare +lower +1$", iqa("metrics", "--plugin", "bare.py").out, re.M)
    assert "varies" in iqa("metrics", "bare", "--plugin", "bare.py").out


def test_time_covers_every_metric_with_a_bar_and_a_plot(iqa, tmp_path):
    result = iqa("metrics", "--time", "--plot", "times.png")
    assert result.code == 0 and "400×400" in result.out and widest(result.out) <= 80
    names, bars, times = zip(*re.findall(r"^(\w+?)(?:_gray)? +(█+) +([\d.]+)$", result.out, re.M), strict=True)
    assert sorted(names) == list(BUILT_IN)
    assert sorted(times, key=float) == list(times) and sorted(bars) == list(bars) and bars[0] != bars[-1]
    with Image.open(tmp_path / "times.png") as plot:
        assert plot.height > 500


def test_time_on_a_given_pair_leaves_out_what_has_no_score(iqa, files):
    first, second = iqa("metrics", "--time", *files, "-m", "ssim:size=200,psnr", "-c", "lab", "-f", "csv").rows
    assert first["column"] == "psnr_lab" and float(first["milliseconds"]) > 0
    assert second["milliseconds"] == "" and "too small" in second["note"]


def test_time_survives_when_nothing_has_a_score(iqa, files):
    result = iqa("metrics", "--time", *files, "-m", "ssim:size=200", "--plot", "times.svg")
    assert result.code == 0 and "too small" in result.out


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["sim"], "did you mean ssim?"),
        (["--plot", "times.png"], "without --time"),
        (["--time", "-m", "psnr,bytes"], "bytes comes from reading the file"),
        (["--time", "a.png"], "a reference and a test image"),
        (["--time", "a.png", "a.png"], "identical"),
        (["--time", "a.png", "small.png"], "small.png: its size is 3×2"),
        (["--time", "a.png", "missing.png"], "missing.png"),
        (["--time", "a.png", "b.png", "--plot", "b.png"], "b.png"),
    ],
)
def test_misuse_gets_one_line(iqa, files, tmp_path, arguments, said):
    Image.new("L", (3, 2)).save(tmp_path / "small.png")
    result = iqa("metrics", *arguments)
    assert (result.code, result.out) == (2, "")
    assert said in result.err and len(result.err.splitlines()) == 1
