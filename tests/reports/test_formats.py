"""Each output format, and file names that try to be more than text."""

import json
import os
import re

import pytest
from markdown_it import MarkdownIt
from rich.cells import cell_len

AWKWARD = [
    "=1+1.png",
    "-a.png",
    "@b.png",
    "[bold]x[-].png",
    "a|b.png",
    "_50%_.png",
    "<b>a&b.png",
    "日本語.png",
    'q",;.png',
]


@pytest.fixture
def awkward(save, photo, noisy):
    save("ref.png", photo[:16, :16])
    return [save(name, noisy(n + 1)[:16, :16]) for n, name in enumerate(AWKWARD)]


def test_a_table_marks_the_best_and_ends_with_the_mean(iqa, save, photo):
    x = photo // 2
    images = save("ref.png", x), save("a.png", x + 1), save("b.png", x + 10)
    assert iqa("compare", *images, "-m", "md,psnr", "-c", "rgb", "--max", "md=5").out.splitlines() == [
        "━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━",
        "                MD ↓   PSNR ↑",
        "               ─────   ──────",
        "Image  Status    RGB      RGB",
        "──────────────────────────────",
        "a.png  ok       1.00*   48.13*",
        "b.png  failed  10.00!   28.13",
        "──────────────────────────────",
        "Mean            5.50    38.13",
        "━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━",
        "* best   ! missed a check",
    ]


@pytest.mark.parametrize("width", [40, 80, 200])
def test_a_table_fits_and_cuts_no_number(iqa, folders, save, photo, noisy, width):
    name = "a-long-folder/" * 4 + "日本語" * 9 + ".png"
    save(f"ref/{name}", photo), save(f"out/{name}", noisy(5))
    flags = "compare", "ref", "out", "--per-channel"
    table = iqa(*flags, env={"COLUMNS": str(width)}).out
    assert max(map(cell_len, table.splitlines())) <= width
    assert table.count("日") == table.count("━\n") // 2 * 9
    for column, cell in list(iqa(*flags, "-f", "csv").rows[0].items())[3:-1]:
        assert f"{float(cell):.{2 if 'psnr' in column else 4}f}" in table


def test_the_default_table_splits_by_metric_only_where_it_must(iqa, folders):
    narrow, wide = (iqa("compare", "ref", "out", env={"COLUMNS": width}).out for width in ("80", "160"))
    assert (narrow.count("Mean "), wide.count("Mean ")) == (4, 1)


def test_several_test_folders_get_a_mean_each(iqa, save, photo):
    x = photo // 2
    save("ref/a.png", x), save("ref/b.png", x)
    for name, offset in {"one/a.png": 1, "one/b.png": 3, "two/a.png": 5, "two/b.png": 7}.items():
        save(name, x + offset)
    table = iqa("compare", "ref", "one", "two", "-m", "mae", "-c", "rgb").out
    assert re.findall(r"(Mean.*?) +(\d\S+)", table) == [
        ("Mean of one", "2.000*"),
        ("Mean of two", "6.000"),
        ("Mean", "4.000"),
    ]


@pytest.mark.parametrize("column", ["ssim_l", "gmsd_l", "gmsd", "ad_l"])
def test_sort_puts_the_best_first(iqa, folders, tmp_path, column):
    result = iqa("compare", "ref", "out", "-m", "ssim,gmsd,ad", "--sort", column, "-f", "csv", "-o", "s.csv")
    assert [row["test"] for row in result.rows] == ["out/sub/c.png", "out/a.png", "out/b.png"]
    assert (tmp_path / "s.csv").read_text() == result.out


def test_json_is_strict_and_has_the_rows_of_the_csv(iqa, folders, save, photo):
    save("ref/tiny.png", photo[:4, :4]), save("out/tiny.png", photo[4:8, :4])
    flags = "compare", "ref", "out", "-m", "psnr,ssim:beta=0.5", "-c", "l", "--jnd", "0.5"
    run = json.loads(iqa(*flags, "-f", "json").out, parse_constant=pytest.fail)
    assert (run["schema"], run["settings"]["jnd"], run["settings"]["metrics"]) == (1, 0.5, ["psnr", "ssim:beta=0.5"])
    assert run["version"] in iqa("--version").out
    assert (run["rows"][2]["psnr_l"], run["rows"][3]["ssim:beta=0.5_l"]) == ("inf", None)
    as_text = [{k: f"{v:.10g}" if isinstance(v, float) else v or "" for k, v in row.items()} for row in run["rows"]]
    assert as_text == iqa(*flags, "-f", "csv").rows


def test_plain_keeps_a_line_for_a_pair_with_no_score(iqa, folders, tmp_path):
    (tmp_path / "out/b.png").write_bytes(b"")
    lines = iqa("compare", "ref", "out", "-m", "md,psnr", "-c", "rgb", "-f", "plain").out.splitlines()
    assert re.fullmatch(r"\d+\t\d\d\.\d{6,}", lines[0])
    assert lines[1:] == ["-\t-", "0\tinf"]


def test_files_take_the_format_of_their_extension(iqa, folders, tmp_path):
    formats = {"s.csv": "csv", "s.JSON": "json", "s.md": "markdown", "s.tex": "latex", "s.txt": "table"}
    iqa("compare", "ref", "out", *(f"--output={name}" for name in formats))
    for name, format in formats.items():
        assert (tmp_path / name).read_text() == iqa("compare", "ref", "out", "-f", format).out


def test_names_stay_paths_in_csv(iqa, awkward):
    rows = iqa("compare", "-f", "csv", "--", "ref.png", *awkward).rows
    assert [row["test"] for row in rows] == ["./" * (name[0] in "=-@") + name for name in awkward]


def test_a_note_is_no_formula(iqa, save, photo):
    (row,) = iqa("compare", save("a.png", photo), save("=b.png", photo[:9]), "-f", "csv").rows
    assert row["note"].startswith("'=b.png: ")


def test_names_stay_text_in_the_terminal(iqa, awkward, save, photo):
    table = iqa("compare", "-m", "psnr", "--", "ref.png", *awkward, save("\x1b[2J\n.png", photo[:16, :16])).out
    assert all(name in table for name in [*awkward, r"\x1b[2J\n.png"])
    assert len({cell_len(line.rstrip("*")) for line in table.splitlines() if ".png" in line}) == 1


def test_names_stay_text_in_markdown(iqa, awkward):
    text = iqa("compare", "-m", "psnr", "-f", "markdown", "--", "ref.png", *awkward).out
    tokens = MarkdownIt().enable("table").parse(text)
    cells = [token.children for token in tokens if token.type == "inline" and ".png" in token.content]
    assert [[(part.type, part.content) for part in cell] for cell in cells] == [[("text", name)] for name in awkward]


def test_names_stay_text_in_latex(iqa, awkward):
    text = iqa("compare", "-m", "psnr", "-f", "latex", "--", "ref.png", *awkward).out
    assert r"\_50\%\_.png & " in text and r"\textless{}b\textgreater{}a\&b.png & " in text
    assert {len(re.findall(r"(?<!\\)&", line)) for line in text.splitlines() if ".png" in line} == {3}


@pytest.mark.parametrize("format", ["table", "csv", "json", "markdown", "latex"])
@pytest.mark.parametrize("env", [{}, {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}])
def test_bytes_that_are_not_utf8_are_spelt_out(iqa, save, photo, format, env):
    save("ref/" + os.fsdecode(b"caf\xe9.png"), photo), save("out/" + os.fsdecode(b"caf\xe9.png"), photo)
    result = iqa("compare", "ref", "out", "-f", format, env=env)
    assert result.code == 0
    assert b"xe9.png" in result.out.encode()


def test_colour_is_for_those_who_want_it(iqa, folders):
    assert "\x1b[" not in iqa("compare", "ref", "out").out
    assert "\x1b[1;32m" in iqa("compare", "ref", "out", env={"FORCE_COLOR": "1"}).out
    assert "\x1b[" not in iqa("compare", "ref", "out", env={"FORCE_COLOR": "1", "NO_COLOR": "1"}).out


def test_means_of_different_images_do_not_compete(iqa, folders, save, noisy):
    save("few/a.png", noisy(1))
    table = iqa("compare", "ref", "out", "few", "-m", "mae", "-c", "rgb").out
    assert not re.search(r"Mean of.*\*", table) and "not of the same references" in table


def test_markdown_tells_of_skipped_files(iqa, folders, tmp_path):
    (tmp_path / "out/logo.svg").write_text("<svg/>")
    assert "1 .svg" in iqa("compare", "ref", "out", "--min", "psnr=1", "-f", "markdown").out
