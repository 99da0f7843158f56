"""Runs that are killed, run out of disk, are resumed, or are split."""

import os
import resource

import pytest

from tests.processes import started, wait_until

RUN = "compare", "ref", "out", "--plugin", "plugin.py", "-m", "counted:seconds=0.02,psnr", "-c", "l", "--min", "psnr=10"


def test_a_killed_run_resumes_to_the_bytes_of_an_unbroken_one(iqa, many, calls, tmp_path):
    many(60)
    scores = tmp_path / "s.csv"
    with started(*RUN, "-o", "s.csv", "-j", "1", cwd=tmp_path) as run:
        wait_until(lambda: scores.exists() and scores.read_text().count("\n") > 10)
        run.kill()
    finished, before = scores.read_text().count("\n") - 1, len(calls())
    assert finished < 60
    for name in ("s.csv", ".s.csv.resume"):
        with open(tmp_path / name, "a") as file:
            file.write("a torn li")
    resumed = iqa(*RUN, "-o", "s.csv", "-o", "s.json", "--resume")
    assert len(calls()) - before <= 60 - finished
    unbroken = iqa(*RUN, "-o", "whole.csv", "-o", "whole.json")
    assert (resumed.code, resumed.out) == (unbroken.code, unbroken.out)
    for extension in ("csv", "json"):
        assert (tmp_path / f"s.{extension}").read_bytes() == (tmp_path / f"whole.{extension}").read_bytes()


@pytest.mark.parametrize("flags", [(), ("--sort", "psnr")])
def test_resume_scores_what_is_new_changed_or_had_an_error(iqa, many, save, photo, calls, tmp_path, flags):
    many(8)
    (tmp_path / "out/3.png").write_bytes(b"")
    iqa(*RUN, *flags, "-o", "s.csv", "--resume")
    assert len(calls()) == 7
    for n, name in enumerate(["out/3.png", "ref/5.png", "out/1.png", "ref/new.png", "out/new.png"]):
        save(name, photo[n : n + 16, :16])
    os.remove(tmp_path / "ref/7.png"), os.remove(tmp_path / "out/7.png")
    assert "4 of 8 pairs are scored; 1 earlier" in iqa(*RUN, *flags, "-o", "s.csv", "--resume").err
    iqa(*RUN, *flags, "-o", "s.csv", "--resume")
    assert len(calls()) == 7 + 4
    assert (tmp_path / "s.csv").read_text() == iqa(*RUN, *flags, "-f", "csv").out


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("ref out -m ssim", "its columns differ"),
        ("ref out --jnd 2", "jnd was 0.0 and is 2.0"),
        ("ref out --no-icc", "icc was True and is False"),
        ("ref out --shard 1/2", "shard was 1/1 and is 1/2"),
        ("out ref", "other images"),
    ],
)
def test_resume_refuses_other_settings_and_leaves_the_file(iqa, many, tmp_path, arguments, words):
    many(2)
    iqa("compare", "ref", "out", "-o", "s.csv")
    before = (tmp_path / "s.csv").read_bytes()
    result = iqa("compare", *arguments.split(), "-o", "s.csv", "--resume")
    assert result.code == 2 and words in result.err
    assert (tmp_path / "s.csv").read_bytes() == before


def test_an_option_that_is_newer_than_a_resume_file_counts_as_its_default(iqa, many, tmp_path):
    many(2)
    iqa("compare", "ref", "out", "-o", "s.csv")
    side_file = tmp_path / ".s.csv.resume"
    older = side_file.read_text().replace('"jnd":0.0,', "")
    assert "jnd" not in older
    side_file.write_text(older)
    assert "jnd was 0.0 and is 2.0" in iqa("compare", "ref", "out", "--jnd", "2", "-o", "s.csv", "--resume").err
    said = iqa("compare", "ref", "out", "-o", "s.csv", "--resume").err
    assert "2 of 2 pairs are scored" in said and "an earlier iqa began s.csv" in said


def test_resume_knows_a_path_however_it_is_spelt(iqa, many):
    many(2)
    iqa("compare", "ref", "out", "-o", "s.csv")
    assert "2 of 2 pairs are scored" in iqa("compare", "./ref/", "./out", "-o", "s.csv", "--resume").err


def test_resume_needs_the_side_file(iqa, many, tmp_path):
    many(1)
    iqa("compare", "ref", "out", "-o", "s.csv")
    (tmp_path / ".s.csv.resume").unlink()
    assert ".s.csv.resume is not there" in iqa("compare", "ref", "out", "-o", "s.csv", "--resume").err


@pytest.mark.parametrize("output", ["s.csv", "s.json"])
def test_a_full_disk_leaves_whole_rows_or_the_old_file(iqa, many, tmp_path, output):
    many(40)
    (tmp_path / output).write_text("old")
    run = "compare", "ref", "out", "-o", output

    def fill_at_4000_bytes():
        resource.setrlimit(resource.RLIMIT_FSIZE, (4000, 4000))

    with started(*run, cwd=tmp_path, preexec_fn=fill_at_4000_bytes) as process:
        assert "cannot be written: the disk is full" in process.stderr.read()
        assert process.wait() == 2
    left, whole = (tmp_path / output).read_text(), iqa(*run[:3], "-f", "csv").out
    if output == "s.json":
        assert left == "old" and sorted(os.listdir(tmp_path)) == ["out", "ref", "s.json"]
    else:
        assert ",ok," in left and left.endswith("\n") and whole.startswith(left)
        iqa(*run, "--resume")
        assert (tmp_path / output).read_text() == whole


@pytest.mark.parametrize("count", [1, 3, 9])
def test_shards_join_into_the_whole(iqa, many, count):
    many(7)
    run = "compare", "ref", "out", "-f", "csv"
    shards = [iqa(*run, "--shard", f"{n + 1}/{count}") for n in range(count)]
    assert {shard.code for shard in shards} == {0}
    assert [row for shard in shards for row in shard.rows] == iqa(*run).rows


def test_more_rows_than_stay_in_memory(iqa, many, tmp_path):
    many(2)
    (tmp_path / "list.csv").write_text("reference,test\n" + "ref/0.png,out/0.png\nref/1.png,out/1.png\n" * 600)
    table = iqa("compare", "--pairs", "list.csv", "-m", "psnr", "-c", "rgb").out
    assert (table.count("out/0.png"), table.count("out/1.png"), table.count("*\n")) == (600, 600, 600)
