"""The files that a summary reads."""

import json
from pathlib import Path

import pytest

SAVED = Path(__file__).parents[2] / "checks" / "saved-1"


@pytest.mark.parametrize("name", ["scores.csv", "scores.json"])
def test_the_first_releases_files_open(summary, name):
    [row] = summary(SAVED / name, "-f", "csv").rows
    assert (row["folder"], row["n"], row["mae_rgb"]) == ("out", "2", "3")


@pytest.fixture
def gray_folders(save, photo):
    """References of gray 100 in a tree, and folders whose images are off by 1 to 3, and by twice that."""
    for error, name in enumerate(["a.png", "sub/b.png", "sub/deep/c.png"], 1):
        for folder, factor in {"ref": 0, "runs/near": 1, "runs/far": 2}.items():
            save(f"{folder}/{name}", photo[:16, :16] * 0 + 100 + factor * error)


@pytest.mark.usefixtures("gray_folders")
@pytest.mark.parametrize("file", ["scores.csv", "scores.json"])
def test_the_groups_are_the_test_folders(iqa, summary, file):
    iqa("compare", "ref", "runs/near", "runs/far", "-m", "mae", "-c", "rgb", "-o", file)
    rows = summary(file, "--against", "folder=runs/near/", "-f", "csv").rows
    assert [(row["folder"], row["n"], row["mae_rgb"], row["mae_rgb_diff"]) for row in rows] == [
        ("runs/far", "3", "4", "2"),
        ("runs/near", "3", "2", ""),
    ]


@pytest.mark.usefixtures("gray_folders")
def test_shards_in_either_format_join_to_the_whole(iqa, summary):
    run = ("compare", "ref", "runs/near", "runs/far", "-m", "mae,bpp")
    iqa(*run, "-o", "whole.csv")
    for number, file in enumerate(["1.csv", "2.json", "3.csv"], 1):
        iqa(*run, "--shard", f"{number}/3", "-o", file)
    assert summary("3.csv", "1.csv", "2.json").said == summary("whole.csv").said


@pytest.mark.usefixtures("gray_folders")
def test_a_pattern_a_check_and_a_pipe(iqa, summary):
    scores = iqa("compare", "ref/{name}.png", "runs/{md}/{name}.png", "-m", "mae", "-c", "rgb", "-f", "csv").out
    rows = summary("/dev/stdin", "--by", "md", "-f", "csv", input=scores).rows
    assert [(row["md"], row["mae_rgb"]) for row in rows] == [("far", "2"), ("near", "1")]
    iqa("check", "ref", "ref", "-o", "check.csv")
    assert [(row["n"], row["spot"]) for row in summary("check.csv", "-f", "csv").rows] == [("3", "0")]


@pytest.mark.usefixtures("folders")
@pytest.mark.parametrize("file", ["sweep.csv", "sweep.json"])
def test_a_sweep_is_grouped_by_kind_and_level_and_has_its_own_means(iqa, summary, file):
    swept = iqa("sweep", "jpeg,kmeans", "out", "--levels", "8,10", "-m", "psnr", "-c", "l", "-f", "csv", "-o", file)
    means = [row for row in swept.rows if row["image"] == "mean"]
    for row, mean in zip(summary(file, "-f", "csv").rows, means, strict=True):
        assert (row["kind"], row["level"], row["n"]) == (mean["kind"], mean["level"], "3")
        for name in ("psnr_l", "bpp"):
            assert float(row[name] or 0) == pytest.approx(float(mean[name] or 0), rel=1e-8)


TIDY = """reference,test,status,name,tool,q,psnr_rgb,bytes,note
ref/é.png,out/é_a.png,ok,é,a,0.5,30.125,1372,
ref/é.png,out/é_b.png,ok,é,'-b,0.5,inf,1400,"one, two"
ref/x.png,out/x_a.png,ok,x,a,0.5,31.5,999,
ref/x.png,out/x_b.png,ok,x,'-b,0.5,33.25,1001,
"""
WITH_SEMICOLONS = TIDY.replace(",", ";").replace(".png", "\0").replace(".", ",").replace("\0", ".png")
RESAVED = {
    "windows": ("\ufeff" + TIDY.replace("\n", "\r\n").replace("/", "\\")).encode(),
    "semicolons and decimal commas": WITH_SEMICOLONS.encode("cp1252"),
    "unicode text": TIDY.replace(",", "\t").encode("utf-16"),
    "a title, empty rows and a total": f"Scores,,\n\n{TIDY},,,,,,,,\nTotal,,,,,,94.875,4772,\n".encode(),
    "a total alone": f"{TIDY}Total,,,,,,94.875,4772,\n".encode(),
    "a spare comma": TIDY.replace("\n", ",\n").replace("note,", "note").replace("0.5,", '"0.5",').encode(),
    "points between thousands": WITH_SEMICOLONS.replace(";1", ";1.").encode(),
    "commas between thousands": TIDY.replace("1372", '"1,372"').encode(),
    "a header in words": TIDY.replace("psnr_rgb", "PSNR RGB").encode(),
    "capitals": (TIDY[:52].upper() + TIDY[52:]).encode(),
    "two files in one": (TIDY + TIDY.splitlines(keepends=True)[0]).encode(),
}


@pytest.mark.parametrize("way", RESAVED)
def test_a_file_that_was_saved_again_gives_the_same_rows(summary, tmp_path, way):
    (tmp_path / "tidy.csv").write_text(TIDY, "utf-8")
    (tmp_path / "again.csv").write_bytes(RESAVED[way])
    tidy, again = (summary(file, "--by", "tool,q", "-f", "csv").rows for file in ("tidy.csv", "again.csv"))
    assert [(row["tool"], row["psnr_rgb"], row["bytes"]) for row in tidy] == [
        ("'-b", "33.25", "1200.5"),
        ("a", "30.8125", "1185.5"),
    ]
    assert again == tidy


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TIDY.replace("31.5", "#NAME?"), "bad.csv, line 4, column psnr_rgb: '#NAME?' is not a number"),
        ('reference,test,bytes\na,b,"1,372"\n', "bad.csv, line 2, column bytes: '1,372' is ambiguous"),
        (TIDY.replace("31.5,999,", "31,5,999,x"), "bad.csv, line 4: 10 cells, but the header has 9"),
        (TIDY[:-9], "bad.csv, line 5: the file is cut short"),
        (TIDY.replace("bytes", "psnr_rgb"), "2 columns are named psnr_rgb"),
        (TIDY.splitlines(keepends=True)[0], "bad.csv: no row has a score"),
        ("reference,test\na.png,b.png\n", "bad.csv: there is no column of scores"),
        ("tool,n,psnr_rgb\na,1,30\n", "bad.csv: these are not the results of"),
        ('{"schema": 1}', "bad.csv: these are not the results of"),
        ('{"schema": 99}', "bad.csv: a newer iqa wrote this"),
        ("", "bad.csv: the list is empty"),
    ],
)
def test_a_bad_file_is_refused(iqa, tmp_path, text, message):
    (tmp_path / "bad.csv").write_text(text, "utf-8")
    result = iqa("summary", "bad.csv")
    assert (result.code, result.out) == (2, "") and message in result.err


def test_values_stay_text_and_sort_as_numbers(summary, results):
    rows = [{"name": 0, "k": k, "psnr_rgb": 30} for k in ("0801", "10", "-1", "0.5", "0.25", "9")]
    found = json.loads(summary(results(rows), "--by", "k", "-f", "json").out)["rows"]
    assert [row["k"] for row in found] == ["-1", "0.25", "0.5", "9", "10", "0801"]


def test_two_spellings_of_a_number_get_a_warning(summary, results):
    rows = [{"name": n, "k": k, "psnr_rgb": 30} for n, k in enumerate(["0.50", "0.5", "1"])]
    assert "k has both 0.5 and 0.50" in summary(results(rows), "--by", "k").err


def test_a_field_may_be_named_like_a_score_or_the_count(summary, results):
    rows = [{"name": 0, "colours": colours, "n": 7, "psnr_rgb": 30} for colours in ("few", "many")]
    found = summary(results(rows), "--by", "colours,n", "-f", "csv").rows
    assert [(row["colours"], row["n_"], row["n"]) for row in found] == [("few", "7", "1"), ("many", "7", "1")]


def test_colours_are_a_field_if_the_paths_give_them_and_no_other_field_does(summary, results):
    rows = [{"name": "x", "test": f"out/x_{k}.png", "colours": k, "psnr_rgb": 30} for k in (4, 16)]
    assert "colours" not in summary(results(rows), "-f", "csv").rows[0]
    measured = [{"name": "x", "k": k, "colours": k, "psnr_rgb": 30} for k in (4, 16)]
    assert summary(results(measured), "-f", "csv").rows[0]["colours"] == "10"


def test_flip_is_a_field_if_it_has_only_whole_numbers(summary, results):
    def mean_of(*flips):
        rows = [{"name": n, "flip": flip, "psnr_rgb": 30} for n, flip in enumerate(flips)]
        return summary(results(rows), "-f", "csv").rows[0].get("flip")

    assert (mean_of(0, 1), mean_of(0, 0.5), mean_of(0, 0)) == (None, "0.25", "0")


def test_two_runs_over_the_same_files_are_compared_by_file(summary, results):
    for file, psnr in {"old.csv": 30, "new.csv": 32}.items():
        results([{"name": n, "psnr_rgb": psnr} for n in range(2)], file)
    assert "The rows repeat 2 pairs" in summary("old.csv", "new.csv").out
    result = summary("old.csv", "new.csv", "--against", "file=old.csv", "-f", "csv")
    assert result.rows[0]["psnr_rgb_diff"] == "2" and "repeat" not in result.err


@pytest.mark.usefixtures("gray_folders")
def test_files_with_different_settings_get_a_warning(iqa, summary):
    iqa("compare", "ref", "runs/near", "-m", "mae", "-o", "a.json")
    iqa("compare", "ref", "runs/far", "-m", "mae", "--jnd", "1", "-o", "b.json")
    assert "a.json and b.json were made with different settings: jnd" in summary("a.json", "b.json").err


@pytest.mark.usefixtures("gray_folders", "calls")
def test_a_plugins_score_has_a_direction_only_with_the_plugin(iqa, summary):
    iqa("compare", "ref", "runs/near", "runs/far", "-m", "counted", "-c", "rgb", "--plugin", "plugin.py", "-o", "s.csv")
    flags = ("s.csv", "--against", "folder=runs/far", "-f", "csv")
    without, with_it = summary(*flags), summary(*flags, "--plugin", "plugin.py")
    assert [(each.rows[1]["counted_rgb_diff"], each.rows[1]["counted_rgb_wins"]) for each in (without, with_it)] == [
        ("-2", ""),
        ("-2", "3"),
    ]
    assert "--plugin" in without.err and "runs/near leads" in with_it.err


def test_a_column_of_unknown_name_among_the_scores_is_mentioned(summary, results):
    file = results([{"name": 0, "psnr_rgb": 30, "mine": 2}])
    assert "mine is no score that iqa knows" in summary(file).err
    assert summary(file, "-m", "mine", "-f", "plain").out == "2\n"
