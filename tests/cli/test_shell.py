"""Behaviour in a shell: pipes, terminals, Ctrl-C and completion."""

import contextlib
import os
import pty
import signal
import subprocess
import sys

import pytest

from tests.processes import heed_ctrl_c, started, wait_until

SLOW = "--plugin", "plugin.py", "-m", "counted:seconds=0.1", "-c", "l", "-j", "1"


@pytest.mark.parametrize("format", ["table", "csv", "json"])
def test_a_reader_may_leave_and_files_are_still_whole(many, tmp_path, format):
    many(20)
    with started("compare", "ref", "out", "-f", format, "-o", "s.csv", cwd=tmp_path) as run:
        run.stdout.close()
        assert (run.stderr.read(), run.wait()) == ("", 0)
    assert (tmp_path / "s.csv").read_text().count(",ok,") == 20


def test_the_run_stops_when_its_only_reader_leaves(many, calls, tmp_path):
    many(100)
    with started("compare", "ref", "out", "-f", "plain", *SLOW, cwd=tmp_path) as run:
        float(run.stdout.readline())
        run.stdout.close()
        assert (run.stderr.read(), run.wait()) == ("", 0)
    assert len(calls()) < 100


def test_a_full_standard_output_is_an_error(many, tmp_path):
    many(1)
    with open("/dev/full", "w") as full, started("compare", "ref", "out", cwd=tmp_path, stdout=full) as run:
        assert "standard output: cannot be written: the disk is full" in run.stderr.read()
        assert run.wait() == 2


def test_ctrl_c_keeps_the_finished_rows_and_the_old_files(many, calls, tmp_path):
    many(100)
    (tmp_path / "s.json").write_text("old")
    with started(
        "compare", "ref", "out", *SLOW, "-o", "s.csv", "-o", "s.json", cwd=tmp_path, preexec_fn=heed_ctrl_c
    ) as run:
        wait_until(lambda: (tmp_path / "s.csv").exists() and ",ok," in (tmp_path / "s.csv").read_text())
        run.send_signal(signal.SIGINT)
        assert (run.stderr.read().strip(), run.wait()) == ("Interrupted", 130)
    assert (tmp_path / "s.csv").read_text().endswith(",\n")
    assert (tmp_path / "s.json").read_text() == "old"


def test_a_long_run_has_a_progress_bar_on_a_terminal_only(iqa, many, calls, tmp_path):
    many(15)
    ours, theirs = pty.openpty()
    shown, env = b"", os.environ | {"TERM": "xterm"}
    with started("compare", "ref", "out", *SLOW, "-f", "csv", cwd=tmp_path, stderr=theirs, env=env) as run:
        os.close(theirs)
        with contextlib.suppress(OSError):
            while chunk := os.read(ours, 4096):
                shown += chunk
        data = run.stdout.read()
    os.close(ours)
    assert b"Scoring" in shown and b"/15" in shown
    piped = iqa("compare", "ref", "out", *SLOW, "-f", "csv")
    assert (piped.out, piped.err) == (data, "")


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("iqa co", "plain,compare"),
        ("iqa compare -m psnr,gmsd,ms", "plain,psnr,gmsd,msssim"),
        ("iqa compare r", "file,r"),
    ],
)
def test_completion(iqa, typed, offered):
    env = {"_IQA_COMPLETE": "bash_complete", "COMP_WORDS": typed, "COMP_CWORD": str(typed.count(" "))}
    assert offered in iqa(env=env).out.splitlines()


def test_help_lists_the_commands(iqa):
    assert all(command in iqa("--help").out for command in ("compare", "approve", "sweep", "validate", "metrics"))


def test_a_plain_run_loads_no_heavy_library_or_unused_feature(folders, tmp_path):
    command = [sys.executable, "-X", "importtime", "-m", "iqa_cli", "compare", "ref", "out"]
    lines = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True).stderr.splitlines()
    loaded = {line.split("|")[-1].strip() for line in lines}
    assert {"numpy", "iqa_cli.runs.comparison"} <= loaded
    packages = {module.split(".")[0] for module in loaded}
    assert not packages & {"pandas", "scipy", "skimage", "sklearn", "matplotlib", "jinja2", "distributed"}
    assert not loaded & {"iqa_cli.checks.baseline", "iqa_cli.lists.table", "iqa_cli.runs.resume"}
