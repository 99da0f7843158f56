"""Baselines, and the result files that they are read from."""

import json
import shutil
from pathlib import Path

import pytest

from tests.checks.test_thresholds import RUN, statuses

MAE = "-m", "mae", "-c", "rgb", "-f", "csv"


@pytest.fixture
def offset(save, photo):
    """Write test images that are so much brighter than their references, which is their `mae`."""

    def write(offsets):
        for path, amount in offsets.items():
            save("ref/" + path.partition("/")[2], photo // 2), save(path, photo // 2 + amount)

    return write


@pytest.mark.parametrize("saved", ["old.csv", "old.json"])
def test_a_baseline_fails_only_what_got_worse(iqa, offset, tmp_path, saved):
    offset({"out/a.png": 2, "out/x/a.png": 4, "out/=é\udce9.png": 6, "out/same.png": 0})
    iqa("compare", "ref", "out", *MAE, "-o", saved)
    shutil.move(tmp_path / "out", tmp_path / "moved")
    run = "compare", "ref", tmp_path / "moved", *MAE, "--baseline", saved
    assert iqa(*run).code == 0
    offset({"moved/a.png": 3, "moved/x/a.png": 1})
    result = iqa(*run)
    assert (result.code, statuses(result)) == (1, ["ok", "failed", "ok", "ok"])
    assert "a.png: mae_rgb 3 is worse than the baseline's 2" in result.err
    assert (iqa(*run, "--tolerance", "mae=1").code, iqa(*run, "--tolerance", "mae_rgb=0.99").code) == (0, 1)
    changes = iqa(*run, "-f", "table").out.partition("Change from the baseline")[2]
    assert "+1.000!" in changes and "-3.000" in changes


def test_leaving_infinity_is_worse_at_any_tolerance(iqa, offset):
    offset({"out/a.png": 0})
    iqa(*RUN, "-o", "old.csv")
    assert iqa(*RUN, "--baseline", "old.csv").code == 0
    offset({"out/a.png": 1})
    assert "worse than the baseline's inf" in iqa(*RUN, "--baseline", "old.csv", "--tolerance", "psnr=99").err


def test_a_baseline_holds_on_other_kernels(iqa, folders):
    iqa("compare", "ref", "out", "-o", "old.csv", env={"IQA_KERNELS": "numpy"})
    assert iqa("compare", "ref", "out", "--baseline", "old.csv").code == 0


def test_several_folders_keep_their_own_baselines(iqa, offset, tmp_path):
    offset({"one/a.png": 1, "two/a.png": 9})
    iqa("compare", "ref", "one", "two", *MAE, "-o", "old.csv")
    for old, new in {"one": "new/one", "two": "new/two"}.items():
        shutil.copytree(tmp_path / old, tmp_path / new), shutil.copytree(tmp_path / old, tmp_path / f"{old}2")
    for folders in ("two one", "new/two new/one", "one2 two"):
        assert iqa("compare", "ref", *folders.split(), *MAE, "--baseline", "old.csv").code == 0
    for folders in ("two2", "one2 two2"):
        result = iqa("compare", "ref", *folders.split(), *MAE, "--baseline", "old.csv", "--allow-missing")
        assert result.code == 2 and "could be those of one or of two" in result.err


def test_a_blank_or_torn_baseline_does_not_pass(iqa, offset, tmp_path):
    offset({"out/a.png": 9})
    run, start = ("compare", "ref", "out", *MAE, "--baseline", "old.csv"), "reference,test,status,mae_rgb,note\n"
    (tmp_path / "old.csv").write_text(start + "ref/a.png,out/a.png,ok,,\n")
    assert (iqa(*run).code, iqa(*run, "--allow-new").code) == (1, 0)
    (tmp_path / "old.csv").write_text(start + "ref/a.png,out/a.png,ok,9")
    assert "line 2: the file is cut short" in iqa(*run).err


def test_a_lists_baseline_holds_from_another_folder_and_through_a_pipe(iqa, offset, tmp_path):
    offset({"out/a.png": 9})
    (tmp_path / "lists").mkdir()
    (tmp_path / "lists/p.csv").write_text("reference,test\n../ref/a.png,../out/a.png\n")
    saved = iqa("compare", "--pairs", "lists/p.csv", *MAE, "-f", "json").out
    result = iqa("compare", "--pairs", "p.csv", *MAE, "--baseline", "/dev/stdin", input=saved, cwd=tmp_path / "lists")
    assert (result.code, statuses(result)) == (0, ["ok"])


def test_a_row_on_one_side_never_passes_silently(iqa, offset, tmp_path):
    offset({"out/a.png": 1, "out/gone.png": 1})
    iqa("compare", "ref", "out", *MAE, "-o", "old.csv")
    (tmp_path / "ref/gone.png").unlink(), (tmp_path / "out/gone.png").unlink()
    offset({"out/new.png": 1})
    run = "compare", "ref", "out", *MAE, "--baseline", "old.csv"
    assert statuses(iqa(*run)) == ["ok", "failed", "unmatched"]
    assert [iqa(*run, *flags).code for flags in ([], ["--allow-new"], ["--allow-missing"])] == [1, 1, 1]
    assert iqa(*run, "--allow-new", "--allow-missing").code == 0
    shards = [statuses(iqa(*run, "--shard", shard)) for shard in ("1/2", "2/2")]
    assert shards == [["ok"], ["failed", "unmatched"]]


@pytest.mark.parametrize(
    ("metrics", "words"), [("mae,md,mse", "has no column mse_rgb"), ("mae", "has the column md_rgb")]
)
def test_a_column_on_one_side_is_an_error(iqa, folders, metrics, words):
    iqa("compare", "ref", "out", "-m", "mae,md", "-c", "rgb", "-o", "old.csv")
    result = iqa("compare", "ref", "out", "-m", metrics, "-c", "rgb", "--baseline", "old.csv")
    assert result.code == 2 and words in result.err


def test_a_baseline_that_went_through_a_spreadsheet(iqa, offset, tmp_path):
    offset({"out/x/a.png": 2})
    text = "Title\r\nReference;Test;Status;MAE_RGB;Note;Remarks\r\nref\\x\\a.png;old\\x\\a.png;OK; 1,5 ;;checked\r\n"
    (tmp_path / "old.csv").write_bytes(text.encode("utf-16"))
    assert (
        "mae_rgb 2 is worse than the baseline's 1.5" in iqa("compare", "ref", "out", *MAE, "--baseline", "old.csv").err
    )


def test_a_json_baseline_knows_its_settings(iqa, folders):
    iqa(*RUN, "-o", "old.json")
    assert "jnd was 0.0 and is 1.0" in iqa(*RUN, "--baseline", "old.json", "--jnd", "1").err


@pytest.mark.parametrize("content", ["", "[]", '{"schema": 1}', '{"schema": 99}', "{"])
def test_a_baseline_that_is_not_one(iqa, folders, tmp_path, content):
    (tmp_path / "old.json").write_text(content)
    result = iqa(*RUN, "--baseline", "old.json")
    assert result.code == 2 and result.err.startswith("error: old.json: ")


@pytest.mark.parametrize("saved", ["scores.csv", "scores.json"])
def test_the_files_of_the_first_release_open(iqa, offset, tmp_path, saved):
    shutil.copytree(Path(__file__).parent / "saved-1", tmp_path, dirs_exist_ok=True)
    offset({"out/a.png": 2, "out/b.png": 5})
    result = iqa("compare", "ref", "out", "--baseline", saved, "-f", "csv")
    assert statuses(result) == ["ok", "failed"]
    assert "mae_rgb 5 is worse than the baseline's 4 by more than 0.5" in result.err
    assert iqa("compare", "ref", "out", "-o", "scores.csv", "--resume").code == 0


def test_an_option_that_is_newer_than_a_baseline_counts_as_its_default(iqa, folders, tmp_path):
    run = "compare", "ref", "out", "-m", "psnr"
    older = json.loads(iqa(*run, "-f", "json").out)
    del older["settings"]["jnd"]
    (tmp_path / "older.json").write_text(json.dumps(older))
    assert "jnd was 0.0 and is 2.0" in iqa(*run, "--jnd", "2", "--baseline", "older.json").err
    assert "other settings" not in iqa(*run, "--baseline", "older.json").err
