"""Each kind of trouble gets one clear line and its exit code, and spoils nothing else."""

import os

import pytest


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("nowhere out", "nowhere: no such file"),
        ("ref nowhere", "nowhere: no such file"),
        ("ref", "at least one test image"),
        ("ref out --pairs list.csv", "or else --pairs"),
        ("ref out -m sim", "did you mean ssim?"),
        ("ref out -m ,", "no metric is named"),
        ("ref out -c grey", "did you mean gray?"),
        ("ref out -f xml", "'xml' is not one of"),
        ("ref out -j 0", "--jobs"),
        ("ref out --jnd -1", "--jnd: -1.0 is out of range"),
        ("ref out --jnd nan", "--jnd: nan is out of range"),
        ("ref out --data-range 0", "--data-range"),
        ("ref out --background nope", "--background: 'nope' is not an opaque colour"),
        ("ref out --ignore 1,2,3", "--ignore: '1,2,3' is not a region"),
        ("ref out --crop 0,0,0,5", "--crop: '0,0,0,5' is not a region"),
        ("ref out --mask nowhere.png", "nowhere.png: no such file"),
        ("ref out --sort snr_l", "did you mean psnr_l?"),
        ("ref out --shard 0/2", "I from 1 to N"),
        ("ref out --resume", "-o scores.csv"),
        ("ref out -o nowhere/s.csv", "nowhere/s.csv: cannot be written: its folder does not exist"),
        ("ref out -o s.doc", "s.doc: its extension names no format"),
        ("ref out -o s.csv -o ./s.csv", "twice"),
        ("ref out -o junit.xml", "could never go red"),
        ("ref out --plot ref/a.png", "ref/a.png: it is an input"),
        ("ref out --plot p.bmp", "p.bmp: not a format"),
        ("ref out --frobnicate", "No such option"),
    ],
)
def test_usage_errors_come_before_any_work(iqa, folders, tmp_path, arguments, words):
    result = iqa("compare", *arguments.split())
    assert (result.code, result.out) == (2, "")
    assert words in result.err and result.err.count("\n") == 1
    assert sorted(os.listdir(tmp_path)) == ["out", "ref"]


def test_an_output_is_never_an_input_under_another_name(iqa, folders, tmp_path):
    (tmp_path / "list.csv").write_text(listing := "reference,test\nref/a.png,out/a.png\n")
    (tmp_path / "link.csv").symlink_to("list.csv")
    result = iqa("compare", "--pairs", "list.csv", "-o", "link.csv")
    assert result.code == 2 and "is an input" in result.err
    assert (tmp_path / "list.csv").read_text() == listing


def test_a_bad_pair_does_not_stop_the_others(iqa, folders, save, photo, tmp_path):
    (tmp_path / "out/a.png").write_text("not an image")
    save("out/b.png", photo[:100])
    result = iqa("compare", "ref", "out", "-f", "csv")
    assert result.code == 2
    assert [row["status"] for row in result.rows] == ["error", "error", "ok"]
    assert result.err.splitlines() == [
        "error: " + result.rows[0]["note"],
        "error: " + result.rows[1]["note"],
        "Nothing was checked: no threshold or baseline applies to these images; add --min, --max or --baseline",
        "3 pairs: 1 ok, 2 in error",
    ]
    assert "out/b.png: its size is 256×100 but the reference's is 256×192" in result.err


@pytest.mark.parametrize(
    ("flags", "code"),
    [((), 1), (["--allow-new"], 1), (["--allow-missing"], 1), (["--allow-new", "--allow-missing"], 0)],
)
def test_files_with_no_partner(iqa, folders, tmp_path, flags, code):
    (tmp_path / "out/a.png").rename(tmp_path / "out/new.png")
    result = iqa("compare", "ref", "out", "-f", "csv", *flags)
    assert result.code == code
    unmatched = [(row["reference"], row["test"]) for row in result.rows if row["status"] == "unmatched"]
    assert unmatched == [("ref/a.png", ""), ("", "out/new.png")]


def test_no_pair_at_all_cannot_be_forgiven_and_replaces_no_scores(iqa, save, photo, tmp_path):
    (tmp_path / "s.csv").write_text("old")
    save("ref/a.png", photo), save("out/b.png", photo)
    result = iqa("compare", "ref", "out", "--allow-new", "--allow-missing", "-o", "s.csv")
    assert result.code == 2 and "nothing to compare" in result.err
    assert (tmp_path / "s.csv").read_text() == "old"


def test_a_plug_in_cannot_end_the_run(iqa, folders, tmp_path):
    (tmp_path / "p.py").write_text("import iqa_cli, sys\n@iqa_cli.metric(better='lower')\ndef quits(x, y): sys.exit(0)")
    result = iqa("compare", "ref", "out", "--plugin", "p.py", "-m", "quits")
    assert result.code == 2 and "the metric quits failed (SystemExit" in result.err


def test_unknown_kernels(iqa, folders):
    result = iqa("compare", "ref", "out", env={"IQA_KERNELS": "gpu"})
    assert result.code == 2 and "IQA_KERNELS cannot be 'gpu'" in result.err
