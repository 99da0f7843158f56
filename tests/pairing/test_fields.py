"""The fields of patterns and the kept columns of lists, through the command and from Python."""

import json
import math
import shlex
import shutil
from xml.etree import ElementTree

import numpy as np
import pytest

import iqa_cli

REF = "ref/{name}.png"
FLAT = "out/{name}_{tool}_{k}.png"
PSNR = "-m", "psnr", "-c", "gray"
ERRORS = {("median_cut", "8"): 10, ("median_cut", "32"): 2, ("octree", "8"): 20, ("octree", "32"): 5}


def gray(value):
    return np.full((16, 16), value, np.uint8)


def psnr(error):
    return 20 * math.log10(255 / error)


@pytest.fixture(autouse=True)
def study(save, tmp_path):
    """Two flat references, whose versions are off by a known amount, and a list of two of those."""
    for name, value in {"0801": 50, "0802": 100}.items():
        save(f"ref/{name}.png", gray(value))
        for (tool, k), error in ERRORS.items():
            save(f"out/{name}_{tool}_{k}.png", gray(value + error))
    (tmp_path / "list.csv").write_text(
        "Level;reference;test;Method;note\n"
        "032;ref/0801.png;out/0801_octree_32.png;=1+1;\n"
        "0,5;ref/0801.png;out/0801_octree_8.png;<b>|&;\n"
    )


def test_fields_stand_after_the_status_as_text(iqa, tmp_path):
    done = iqa("compare", REF, FLAT, *PSNR, "-f", "csv", "-o", "s.json")
    assert (done.code, done.err) == (0, "")
    assert done.out.startswith("reference,test,status,name,tool,k,psnr_gray,note\n")
    assert [(row["name"], row["tool"], row["k"]) for row in done.rows[:4]] == [("0801", *key) for key in ERRORS]
    assert [float(row["psnr_gray"]) for row in done.rows] == pytest.approx([*map(psnr, ERRORS.values())] * 2)
    saved = json.loads((tmp_path / "s.json").read_text())
    assert (saved["schema"], saved["fields"], saved["rows"][0]["name"]) == (1, ["name", "tool", "k"], "0801")
    assert "fields" not in json.loads(iqa("compare", "ref", "out", *PSNR, "-f", "json").out)


def test_a_missing_image_has_its_fields_and_says_where_it_was_expected(iqa, tmp_path):
    (tmp_path / "out/0802_octree_8.png").unlink()
    done = iqa("compare", REF, FLAT, *PSNR, "-f", "csv")
    assert done.code == 1
    assert "ref/0802.png,,unmatched,0802,octree,8,,no test image\n" in done.out
    assert "ref/0802.png: no test image at out/0802_octree_8.png" in done.err


def test_the_table_has_the_fields_and_a_mean_for_each_combination(iqa, save):
    save("out/contact_sheet_v_2.png", gray(0))
    lines = [" ".join(line.split()) for line in iqa("compare", REF, FLAT, *PSNR).out.splitlines()]
    assert {
        "name tool k Status Gray",
        "0801 octree 8 ok 22.11",
        "contact_sheet_v_2.png unmatched",
        "Mean median_cut 32 42.11*",
        "Mean octree 8 22.11",
    } <= set(lines)


def test_several_patterns_are_told_apart_by_their_paths(iqa):
    table = iqa("compare", REF, "out/{name}_octree_8.png", "out/{name}_octree_32.png", *PSNR, "-f", "markdown").out
    assert "| 0801_octree_8.png | 22.11 |" in table
    assert r"| Mean of out/{name}\_octree_32.png | **34.15** |" in table


def test_junit_html_the_plot_and_the_maps_tell_the_rows_apart(iqa, tmp_path, texts_of):
    outputs = "-o", "r.xml", "-o", "r.html", "--plot", "p.svg", "--maps", "maps"
    assert iqa("compare", REF, FLAT, *PSNR, "--min", "psnr=25", *outputs).code == 1
    cases = ElementTree.parse(tmp_path / "r.xml").findall(".//testcase[failure]")
    assert [(case.get("classname"), case.get("name")) for case in cases] == [
        ("out/{name}_octree_8.png", "0801_octree_8.png"),
        ("out/{name}_octree_8.png", "0802_octree_8.png"),
    ]
    assert "tool: octree\nk: 8" in cases[0].find("system-out").text
    assert '<td data-value="1" class="field">32</td>' in (tmp_path / "r.html").read_text("utf-8")
    assert {"0801", "out/{name}_octree_8.png"} <= set(texts_of("p.svg"))
    assert len(list((tmp_path / "maps").glob("*.ssim.png"))) == 8


def test_maps_may_not_fit_a_pattern(iqa, tmp_path):
    done = iqa("compare", REF, FLAT, *PSNR, "--maps", "out")
    assert done.code == 2 and "the maps would fit" in done.err
    assert len(list((tmp_path / "out").iterdir())) == 8


def test_rows_sort_by_a_field(iqa):
    rows = iqa("compare", REF, FLAT, *PSNR, "-f", "csv", "--sort", "K").rows
    assert [row["k"] for row in rows] == ["8"] * 4 + ["32"] * 4


@pytest.mark.parametrize(
    ("field", "flags"), [("Status", ()), ("note", ()), ("PSNR_gray", ()), ("exposure", ("--by", "exposure"))]
)
def test_a_field_may_not_be_a_column_of_the_run(iqa, field, flags):
    done = iqa("compare", REF, f"out/{{name}}_{{tool}}_{{{field}}}.png", *PSNR, *flags)
    assert done.code == 2 and f"{field} cannot be a field" in done.err


@pytest.mark.parametrize("field", ["exposure", "md", "de2000", "psnr"])
def test_a_field_may_be_named_like_a_column_that_the_run_lacks(iqa, field):
    arguments = "compare", REF, f"out/{{name}}_{{tool}}_{{{field}}}.png", *PSNR
    assert iqa(*arguments, "-f", "csv", "-o", "b.csv").rows[0][field] == "8"
    assert iqa(*arguments, "--baseline", "b.csv").code == 0


def test_an_override_knows_an_image_by_its_own_name_and_by_its_references(iqa, tmp_path):
    (tmp_path / "iqa.toml").write_text(
        '[[overrides]]\nglob = "0802.png"\nmin = { psnr = 40 }\n'
        '[[overrides]]\nglob = "*_octree_8.png"\nmin = { psnr = 25 }\n'
    )
    rows = iqa("compare", REF, FLAT, *PSNR, "-f", "csv").rows
    assert [row["status"] for row in rows] == ["ok", "ok", "failed", "ok", "failed", "ok", "failed", "failed"]


@pytest.mark.parametrize("baseline", ["b.csv", "b.json"])
@pytest.mark.parametrize("before", [(REF, FLAT), ("ref", "out")])
@pytest.mark.parametrize("after", [(REF, "new/{name}_{tool}_{k}.png"), ("ref", "new")])
def test_a_baseline_serves_patterns_and_folders_that_have_moved(iqa, save, tmp_path, baseline, before, after):
    iqa("compare", *before, *PSNR, "-o", baseline)
    (tmp_path / "out").rename(tmp_path / "new")
    save("new/0802_octree_32.png", gray(106))
    done = iqa("compare", *after, *PSNR, "--baseline", baseline, "-f", "csv")
    assert [row["test"] for row in done.rows if row["status"] != "ok"] == ["new/0802_octree_32.png"]
    assert "is worse than the baseline's 34.1514" in done.err


@pytest.mark.parametrize("baseline", ["b.csv", "b.json"])
def test_a_baseline_follows_renamed_folders_and_keeps_the_fields_of_what_is_gone(iqa, tmp_path, baseline):
    for level in ("-1", "2"):
        shutil.copytree(tmp_path / "ref", tmp_path / f"old{level}")
    iqa("compare", REF, "old{level}/{name}.png", *PSNR, "-o", baseline)
    (tmp_path / "old2").rename(tmp_path / "new2")
    done = iqa("compare", REF, "new{level}/{name}.png", *PSNR, "--baseline", baseline, "-f", "json")
    rows = [(row["status"], row["level"]) for row in json.loads(done.out)["rows"]]
    assert rows == [("ok", "2")] * 2 + [("unmatched", "-1")] * 2


@pytest.mark.parametrize("baseline", ["b.csv", "b.json"])
@pytest.mark.parametrize(("metric", "column"), [("md", "md_gray"), ("de76", "de76")])
def test_a_baseline_with_another_score_is_refused_even_if_the_paths_hold_its_values(iqa, baseline, metric, column):
    arguments = "compare", REF, "ref/{name}.png", *PSNR  # The scores are 0, as in 0801.
    iqa("compare", "-m", metric, *arguments[1:], "-o", baseline)
    done = iqa(*arguments, "--baseline", baseline)
    assert done.code == 2 and f"the baseline has the column {column}," in done.err


def test_shards_join_and_a_resumed_file_has_the_same_bytes(iqa, tmp_path):
    (tmp_path / "out/0801_octree_8.png").unlink()
    arguments = "compare", REF, FLAT, *PSNR, "-f", "csv"
    whole = iqa(*arguments, "-o", "s.csv").out
    shards = [iqa(*arguments, "--shard", f"{n}/3").out.splitlines()[1:] for n in (1, 2, 3)]
    assert [line for shard in shards for line in shard] == whole.splitlines()[1:]

    (tmp_path / "s.csv").write_text(whole[:200])
    assert "7 of 8 pairs are scored" in iqa(*arguments, "-o", "s.csv", "--resume").err
    assert (tmp_path / "s.csv").read_text() == whole
    other = iqa("compare", REF, "out/{name}_{rest}.png", *PSNR, "-o", "s.csv", "--resume")
    assert other.code == 2 and (tmp_path / "s.csv").read_text() == whole


def test_check_takes_patterns_and_prints_commands_that_make_it_pass(iqa, save, photo, spotted):
    for name, actual in {"my home": spotted, "cart": photo}.items():
        save(f"shots/{name}.png", photo)
        save(f"shots/{name}-actual.png", actual)
    patterns = "shots/{name}.png", "shots/{name}-actual.png"
    done = iqa("check", *patterns)
    [command] = [shlex.split(line) for line in done.out.splitlines() if line.startswith("  iqa")]
    assert (done.code, command[2:4]) == (1, ["shots/my home.png", "shots/my home-actual.png"])
    assert iqa(*command[1:]).code == 0
    assert iqa("check", *patterns).out == "2 pairs: 2 ok\n"


def test_check_offers_no_command_where_test_images_share_a_reference(iqa):
    done = iqa("check", REF, FLAT, "--strict")
    assert done.code == 1 and "approve" not in done.out


@pytest.mark.parametrize("arguments", [(REF, FLAT), ("new/{name}.png", "out"), ("ref", FLAT)])
def test_approve_refuses_patterns(iqa, tmp_path, arguments):
    before = sorted(tmp_path.rglob("*"))
    done = iqa("approve", *arguments, "--yes", "--prune")
    assert done.code == 2 and "takes no patterns" in done.err
    assert sorted(tmp_path.rglob("*")) == before


def test_kept_columns_come_through_as_text_and_sort_as_numbers(iqa, tmp_path):
    arguments = "compare", "--pairs", "list.csv", "--keep", "method, level", "--keep", "LEVEL", *PSNR
    done = iqa(*arguments, "-f", "csv", "--sort", "level", "-o", "b.csv", "-o", "r.html", "-o", "r.md")
    assert done.out.startswith("reference,test,status,method,level,psnr_gray,note\n")
    assert [(row["method"], row["level"]) for row in done.rows] == [("<b>|&", "0,5"), ("'=1+1", "032")]
    assert "| out/0801_octree_8.png | &lt;b&gt;\\|&amp; | 0,5 | 22.11 |" in (tmp_path / "r.md").read_text("utf-8")
    assert 'class="field">&lt;b&gt;|&amp;<' in (tmp_path / "r.html").read_text("utf-8")
    assert iqa(*arguments, "--baseline", "b.csv").code == 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("ref", "out", "--keep", "method"), "--keep has no effect without --pairs"),
        (("--pairs", "list.csv", "--keep", "tool"), "no column named tool; add one, or choose from Level,"),
        (("--pairs", "list.csv", "--keep", "Note"), "Note cannot be a field or a kept column"),
        (("--pairs", "list.csv", "--keep", "method,"), "an empty name"),
    ],
)
def test_keep_says_what_is_wrong(iqa, arguments, message):
    done = iqa("compare", *arguments)
    assert done.code == 2 and message in done.err


def test_python_takes_patterns_and_lists(tmp_path):
    frame = iqa_cli.compare(tmp_path / REF, [tmp_path / FLAT], "psnr", "gray")
    assert list(frame.columns[2:]) == ["status", "name", "tool", "k", "psnr_gray", "note"]
    assert list(frame.iloc[0, 3:7]) == ["0801", "median_cut", "8", pytest.approx(psnr(10))]
    frame = iqa_cli.compare(pairs=tmp_path / "list.csv", keep=["level", "method"], metrics="psnr")
    assert frame[["level", "method"]].to_numpy().tolist() == [["032", "=1+1"], ["0,5", "<b>|&"]]


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({}, "give ref and test, or else pairs"),
        ({"ref": "ref", "pairs": "list.csv"}, "leave out ref"),
        ({"ref": "ref", "test": "out", "keep": "method"}, "no effect without pairs"),
    ],
)
def test_python_refuses_a_mix_of_paths_and_a_list(keywords, message):
    with pytest.raises(iqa_cli.InputError, match=message):
        iqa_cli.compare(**keywords)
