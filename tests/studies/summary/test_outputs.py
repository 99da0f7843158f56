"""What a summary shows: its tables, its conclusion and its plots."""

import json

import pandas
import pytest

import iqa_cli

ACROSS = ("--by", "tool", "--across", "k")


def test_the_terminal_shows_means_with_intervals_and_ends_in_the_answer(summary, psnrs):
    out = summary(psnrs(a=[30, 31, 32, 33, 34, 35], b=[31, 33, 35, 37, 39, 41]), "--by", "tool").out
    assert "a     6   32.50 ± 1.96\nb     6   36.00 ± 3.93*\n" in out
    assert " ".join(out.split()).endswith(
        "b leads on psnr_rgb, by 3.50, and is better than a on 6 of 6 images. That is unlikely to be chance (p=0.031)."
    )


@pytest.mark.parametrize(
    ("tools", "ending"),
    [
        ({"a": [30, 30], "b": [31, 32]}, "That could be chance (p=0.50): it takes at least 6 images to tell."),
        (
            {"a": [30] * 6, "b": [31, 28, 33, 26, 35, 36]},
            "on 4 of 6 images. That could be chance (p=0.44), so there is no clear winner.",
        ),
        ({"a": [30, 31], "b": [31, 30]}, "a and b tie on psnr_rgb, over 2 images. No group leads."),
        (
            {"a": [30] * 20, "b": [29] * 19 + [90]},
            "a is better, and not by chance (p<0.001), so there is no clear winner.",
        ),
        (
            {"a": [30] * 6, "b": [29] * 6, "c": [10, 11, 33, 34, 35, 36]},
            "Its lead over c could be chance (p=1.00), so there is no clear winner.",
        ),
        (
            {"a": [30] * 6, "b": [30] * 5 + [31]},
            "on 1 of 6 images, with 5 ties. That could be chance (p=1.00), so there is no clear winner.",
        ),
    ],
)
def test_a_doubtful_lead_is_called_so(summary, psnrs, tools, ending):
    assert summary(psnrs(**tools), "--by", "tool").said.endswith(ending)


def test_the_first_quality_decides_and_dissent_and_cost_are_mentioned(summary, results):
    rows = [{"name": 0, "tool": "a", "bpp": 1, "psnr_rgb": 30, "ssim_l": 0.9}]
    rows += [{"name": 0, "tool": "b", "bpp": 2, "psnr_rgb": 31, "ssim_l": 0.8}]
    said = summary(results(rows), "--by", "tool").said
    assert "b leads on psnr_rgb" in said and "Ahead instead: a on ssim_l" in said and "files are 100% larger" in said
    assert "a leads on ssim_l" in summary("scores.csv", "--by", "tool", "-m", "ssim,psnr_rgb").said


def test_one_group_gets_advice(summary, results, study):
    assert summary(results(study)).said.endswith("so nothing is compared; try --by tool,k.")
    assert summary("scores.csv", "--across", "tool").said.endswith("so nothing is compared; try --by tool.")


def test_across_gives_a_column_for_each_value_with_its_best_marked(summary, results):
    psnr = {("a", 8): 31, ("b", 8): 30, ("a", 32): 35, ("b", 32): 36, ("c", 32): 20}
    file = results([{"name": 0, "tool": tool, "k": k, "psnr_rgb": score} for (tool, k), score in psnr.items()])
    out = summary(file, *ACROSS, "-f", "markdown").out
    assert "| tool | k 8 | k 32 |" in out
    assert "| a | **31.00** | 35.00 |\n| b | 30.00 | **36.00** |\n| c |  | 20.00 |" in out
    assert "a leads at k=8, and b at k=32" in out
    rows = summary(file, *ACROSS, "-f", "csv").rows
    assert [(row["tool"], row["psnr_rgb@8"], row["psnr_rgb@32"]) for row in rows] == [
        ("a", "31", "35"),
        ("b", "30", "36"),
        ("c", "", "20"),
    ]
    assert summary(file, *ACROSS, "-f", "plain").out == "31\t35\n30\t36\n-\t20\n"


def test_every_format_has_the_conclusion(summary, results, study, tmp_path):
    files = [f"out.{extension}" for extension in ("txt", "md", "tex", "json")]
    summary(results(study), *ACROSS, *(word for file in files for word in ("-o", file)))
    for file in files:
        assert "On psnr_rgb, b leads for every k" in (tmp_path / file).read_text("utf-8")
    best = pandas.DataFrame(study).query("tool == 'b' and k == 256")["psnr_rgb"].mean()
    assert rf"\textbf{{\boldmath {best:.2f} $\pm$" in (tmp_path / "out.tex").read_text("utf-8")
    assert json.loads((tmp_path / "out.json").read_text("utf-8"))["settings"]["across"] == "k"


def test_an_ascii_terminal_keeps_its_columns(summary, results, study):
    out = summary(results(study), "--by", "tool", env={"PYTHONIOENCODING": "ascii"}).out
    lines = out.splitlines()
    assert " +- " in out and {len(line.rstrip("*")) for line in lines[5:8]} == {len(lines[0]) - 1}


def test_users_text_stays_text(summary, results, tmp_path, texts_of):
    rows = [{"name": 0, "tool": tool, "psnr_rgb": psnr} for tool, psnr in {"=1+1": 30, "<b>$x$|\x1b[2J": 31}.items()]
    result = summary(results(rows), "--by", "tool", "-o", "a.csv", "-o", "a.md", "--plot", "a.svg")
    assert "\x1b" not in result.out and "\n'=1+1," in (tmp_path / "a.csv").read_text()
    assert "<b>" not in (tmp_path / "a.md").read_text("utf-8") and "<b>$x$|\ufffd[2J" in texts_of("a.svg")


@pytest.mark.parametrize(
    ("flags", "shown"),
    [
        (["--by", "tool"], {"The spread of each group, n = 20", "bpp ↓", "mean and 95% interval"}),
        (ACROSS, {"Means with their 95% intervals, n = 20", "k (log scale)", "256", "bpp ↓"}),
        (["--by", "k", "--across", "tool"], {"tool", "k=256"}),
        (["--curve", "k", "--against", "tool=a"], {"bits per pixel", "ΔE2000 ↓"}),
    ],
)
def test_plots(summary, results, study, texts_of, flags, shown):
    summary(results(study), *flags, "--plot", "plot.svg")
    assert {"a", "b", "c", "PSNR in RGB ↑", *shown} <= set(texts_of("plot.svg"))


@pytest.mark.parametrize("flags", [[], ["--across", "name"]])
def test_a_plot_says_what_it_cannot_draw(summary, psnrs, texts_of, flags):
    summary(psnrs(a=["inf"], b=[None]), "--by", "tool", *flags, "--plot", "plot.svg")
    assert "Not drawn, being infinite: 1 of the means" in texts_of("plot.svg")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (
            ["--by", "tol"],
            "scores.csv: there is no field named 'tol'; did you mean tool? its fields are name, tool, k,",
        ),
        (["--by", "tool", "--against", "a"], "'a' is not FIELD=VALUE; name the field too, as in tool=a"),
        (["--against", "tool=z"], "no row has tool=z; the values of tool are a, b and c"),
        (["--across", "tool,k"], "'tool,k' is not one field"),
        (["--curve", "k", "--against", "k=4"], "k runs along each curve"),
        (["-m", "bpp", "--curve", "k", "--against", "tool=a"], "a BD-rate needs a score of quality"),
        (["-m", "ssim"], "there is no score named 'ssim'"),
        (["-o", "scores.csv"], "scores.csv"),
        (["other.csv"], "other.csv: cannot read"),
    ],
)
def test_a_question_that_cannot_be_answered_is_refused(iqa, results, study, flags, message):
    result = iqa("summary", results(study), *flags)
    assert (result.code, result.out) == (2, "") and message in result.err


def test_python_gives_the_rows_of_the_csv_from_a_path_or_a_frame(summary, results, study, tmp_path):
    summary(results(study), "--curve", "k", "--against", "tool=a", "-o", "expected.csv")
    expected = pandas.read_csv(tmp_path / "expected.csv").drop(columns="note")
    frame = pandas.read_csv(tmp_path / "scores.csv")
    for source, against in (
        (tmp_path / "scores.csv", "tool=a"),
        (frame, {"tool": "a"}),
        ([frame[:99], frame[99:]], ["tool=a"]),
    ):
        found = iqa_cli.summary(source, curve="k", against=against, plot=tmp_path / "plot.png")
        pandas.testing.assert_frame_equal(found.drop(columns="note"), expected, check_dtype=False)
        assert found.attrs["conclusion"].startswith("b leads at equal psnr_rgb")
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")


def test_python_refuses_what_is_not_results():
    for source in (pandas.DataFrame({"a": [1]}), 5, []):
        with pytest.raises(iqa_cli.InputError):
            iqa_cli.summary(source)
