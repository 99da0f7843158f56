"""What `iqa check` prints, how it pairs, and its exit codes."""

import json
from xml.etree import ElementTree

import numpy as np
import pytest

from tests.checks.regression.pages import FAINT_PATCH, PATCH, boxes_in, is_around, page, statuses


def test_a_green_run_prints_one_line(iqa, save):
    result = iqa("check", save("a.png", page()), save("b.png", page(noise=True)))
    assert (result.code, result.out, result.err) == (0, "1 pair: 1 ok\n", "")


def test_the_one_line_owns_up_to_settings_skipped_files_and_notes(iqa, shots, write):
    write("iqa.toml", "ignore = [[0, 0, 240, 150]]")
    write("out/render.exr", "pixels")
    result = iqa("check", "ref", "out")
    (line,) = (result.out + result.err).splitlines()
    assert result.code == 0 and line.startswith("3 pairs: 3 ok")
    assert "iqa.toml" in line and "1 .exr" in line and "93% of the image is ignored" in line


@pytest.mark.parametrize("path", ["ref", "ref/same.png"])
def test_a_check_against_itself_says_so(iqa, shots, path):
    result = iqa("check", path, f"./{path}")
    assert result.code == 0 and "compared with " in result.out


def test_a_red_run_says_where_and_what_to_do(iqa, shots):
    result = iqa("check", "ref", "out")
    failure, *rest = result.out.splitlines()
    assert (result.code, result.err) == (1, "")
    assert failure.startswith("failed: out/ui/changed.png: spot ") and "above the maximum 1, at " in failure
    assert rest == [
        "3 pairs: 2 ok, 1 failed",
        "To accept the changes:",
        "  iqa approve ref out --failed-only --yes",
        "To see them, run the check with -o report.html",
    ]


@pytest.mark.parametrize("flags", [(), ("--crop", "10,20,200,130")])
def test_the_worst_change_comes_first_in_the_pixels_of_the_whole_image(iqa, save, flags):
    result = iqa("check", save("a.png", page()), save("b.png", page(patch=True, faint_patch=True)), *flags)
    first, second = boxes_in(result.out)
    assert is_around(first, PATCH) and is_around(second, FAINT_PATCH)


def test_a_change_of_opacity_has_its_box(iqa, save):
    icon = np.dstack([page(), np.full((160, 240), 255, np.uint8)])
    icon[PATCH.slices][..., 3] = 0
    (box,) = boxes_in(iqa("check", save("a.png", page()), save("b.png", icon)).out)
    assert is_around(box, PATCH)


def test_many_changes_are_counted(iqa, save):
    dotted = page()
    dotted[40::40, 20::40] = 0
    result = iqa("check", save("a.png", page()), save("b.png", dotted), "--strict")
    assert len(boxes_in(result.out)) == 5 and "18 pixels changed" in result.out and "13 more places" in result.out


def test_pipes_get_boxes_and_no_command(shell, shots):
    result = shell("iqa check <(cat ref/ui/changed.png) <(cat out/ui/changed.png)")
    assert result.code == 1 and is_around(boxes_in(result.out)[0], PATCH) and "iqa approve" not in result.out


def test_with_a_format_the_rows_are_alone_on_standard_output(iqa, shots):
    result = iqa("check", "ref", "out", "-f", "csv")
    assert statuses(result) == {"noisy.png": "ok", "same.png": "ok", "ui/changed.png": "failed"}
    assert list(result.rows[0]) == ["reference", "test", "status", "spot", "note"]
    assert is_around(boxes_in(result.rows[2]["note"])[0], PATCH) and "iqa approve" in result.err


def test_every_output_takes_every_kind_of_row(iqa, shots, save, write, tmp_path):
    save("ref/tall.png", page()), save("out/tall.png", page(height=200))
    write("ref/a.svg", "<svg/>"), write("out/a.svg", "<svg></svg>")
    write("ref/b.pdf", "%PDF"), write("out/b.pdf", "%PDF")
    names = [f"r.{extension}" for extension in ("csv", "json", "md", "tex", "txt", "xml", "html")]
    result = iqa("check", "ref", "out", *(f"-o{name}" for name in names), "--maps", "maps", "--plot", "plot.png")
    assert (result.code, result.err) == (1, "") and "open r.html" in result.out
    assert all("tall.png" in (tmp_path / name).read_text() for name in names)
    assert len(ElementTree.parse(tmp_path / "r.xml").findall(".//failure")) == 3
    assert list(json.loads((tmp_path / "r.json").read_text())["rows"][0]) == [
        "reference",
        "test",
        "status",
        "spot",
        "note",
    ]
    assert list((tmp_path / "maps").rglob("changed*")) and not list(tmp_path.glob(".*.resume"))


@pytest.mark.parametrize("flags", [(), ("--ignore", "0,0,5,5"), ("--fit", "crop"), ("--fit", "common", "--strict")])
def test_another_size_is_a_failure_with_both_sizes(iqa, save, flags):
    result = iqa("check", save("a.png", page()), save("b.png", page(height=120)), *flags)
    assert result.code == 1 and "b.png: its size is 240×120 but the reference's is 240×160" in result.out


def test_files_pair_by_name_whatever_the_settings_say(iqa, save, write):
    save("ref/login.png", page()), save("out/login-error.png", page())
    write("iqa.toml", 'match = "prefix"')
    result = iqa("check", "ref", "out", "-f", "csv")
    assert result.code == 1 and statuses(result) == {"login-error.png": "unmatched", "login.png": "unmatched"}
    assert "check both paths first" in result.err and "--prune" not in result.err


def test_a_run_in_which_nothing_pairs_never_passes(iqa, save):
    save("ref/a.png", page()), save("out/b.png", page())
    result = iqa("check", "ref", "out", "--allow-new", "--allow-missing")
    assert result.code == 2 and "nothing was checked" in result.err


def test_new_and_missing_files_can_be_allowed(iqa, save):
    for name in ("ref/a.png", "out/a.png", "ref/gone.png", "out/new.png"):
        save(name, page())
    assert [iqa("check", "ref", "out", flag).code for flag in ("--allow-new", "--allow-missing")] == [1, 1]
    assert (
        iqa("check", "ref", "out", "--allow-new", "--allow-missing").out == "3 pairs: 1 ok, 2 unmatched (2 allowed)\n"
    )


def test_shards_share_the_pairs(iqa, shots):
    assert [iqa("check", "ref", "out", "--shard", shard).code for shard in ("1/4", "3/4", "4/4")] == [0, 0, 1]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("nowhere", "out"), "nowhere: no such file or folder; check the path, or create the references"),
        (("ref", "nowhere"), "nowhere: no such file"),
        (("ref/same.png", "out"), "give two files or two folders"),
        (("ref", "out", "--exclude", "*"), "what --exclude leaves out"),
        (("ref/same.png", "broken.png"), "broken.png: not an image"),
    ],
)
def test_trouble_exits_with_2_and_advises_no_approval(iqa, shots, write, arguments, words):
    write("broken.png", "words")
    result = iqa("check", *arguments)
    assert result.code == 2 and words in result.err and "To accept" not in result.out
