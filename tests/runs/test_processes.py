"""Runs of many small pairs, which the command gives to worker processes."""

import os
import shutil
import signal
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from tests.conftest import COMMAND
from tests.processes import heed_ctrl_c, started, wait_until

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="other systems have only threads")

PAIRS = 200
RUN = "compare", "ref", "out", "-m", "psnr,ssim", "-c", "rgb"
ONE_BLAS_THREAD = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
AS_USERS_HAVE_IT = {name: value for name, value in os.environ.items() if name != "OPENBLAS_NUM_THREADS"}


@pytest.fixture(scope="module")
def icons(tmp_path_factory):
    folder = tmp_path_factory.mktemp("icons")
    rng = np.random.default_rng(0)
    for side in ("ref", "out"):
        (folder / side).mkdir()
        for n in range(PAIRS):
            Image.fromarray(rng.integers(0, 256, (16, 16, 3), np.uint8)).save(folder / side / f"{n}.png")
    return folder


@pytest.fixture(autouse=True)
def _copy_of_icons(icons, tmp_path):
    shutil.copytree(icons, tmp_path, dirs_exist_ok=True)


def children_of(pid):
    statuses = subprocess.run(["sh", "-c", "cat /proc/[0-9]*/stat"], capture_output=True, text=True).stdout
    return [
        int(line.split()[0]) for line in statuses.splitlines() if line.rpartition(")")[2].split()[1:2] == [str(pid)]
    ]


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


def write_list(tmp_path, pairs):
    (tmp_path / "pairs.csv").write_text("reference,test\n" + "".join(f"{x},{y}\n" for x, y in pairs))


@pytest.fixture
def stalled(tmp_path):
    """A run that has written 150 rows and waits for a pipe, with its workers' ids."""
    os.mkfifo(tmp_path / "pipe")
    write_list(tmp_path, [(f"ref/{n}.png", "pipe" if n == 150 else f"out/{n}.png") for n in range(PAIRS)])
    options = {"cwd": tmp_path, "env": ONE_BLAS_THREAD, "preexec_fn": heed_ctrl_c, "start_new_session": True}
    with started("compare", "--pairs", "pairs.csv", *RUN[3:], "-j", 2, "-o", "s.csv", **options) as run:
        wait_until(lambda: (tmp_path / "s.csv").exists() and (tmp_path / "s.csv").read_text().count(",ok,") == 150)
        workers = children_of(run.pid)
        assert len(workers) == 2
        yield run, workers


def test_the_rows_are_those_of_one_thread_whatever_the_pairs(iqa, save, tmp_path):
    rng = np.random.default_rng(1)
    for n in (20, 90, 91, 92):
        for side in ("ref", "out"):
            save(f"{side}/{n}.png", rng.integers(0, 256, (363, 362), np.uint8), compress_level=0)
    (tmp_path / "out/30.png").write_bytes(b"no image")
    (tmp_path / "out/40.png").unlink()
    pairs = [(f"ref/{n}.png", f"out/{n}.png") for n in range(PAIRS)]
    write_list(tmp_path, pairs + [(shared, test) for shared in ("ref/7.png", "#808080") for _, test in pairs[100:130]])
    flags = "--pairs", "pairs.csv", "-m", "psnr,ssim,gmsd", "-f", "json"
    one, three = (iqa("compare", *flags, "-j", jobs, env=ONE_BLAS_THREAD) for jobs in (1, 3))
    assert one == three and "260 pairs: 258 ok, 2 in error" in one.err


def test_a_check_is_that_of_one_thread(iqa, tmp_path):
    for n in range(10, PAIRS):
        shutil.copy(tmp_path / f"ref/{n}.png", tmp_path / "out")
    one, two = (iqa("check", "ref", "out", "-j", jobs, env=ONE_BLAS_THREAD) for jobs in (1, 2))
    assert one == two and "200 pairs: 190 ok, 10 failed" in one.out


def test_a_pipe_is_read_once_and_in_its_turn(iqa, stalled, tmp_path):
    run, _ = stalled
    (tmp_path / "pipe").write_bytes((tmp_path / "out/150.png").read_bytes())
    assert (run.communicate()[1], run.returncode) == ("", 0)
    expected = iqa(*RUN, "-f", "csv", "-j", 1).out
    assert (tmp_path / "s.csv").read_text().replace(",pipe,", ",out/150.png,") == expected


def test_a_reference_from_a_pipe_serves_all_its_tests(iqa, tmp_path):
    os.mkfifo(tmp_path / "pipe")
    write_list(tmp_path, [("pipe" if n % 2 else "ref/0.png", f"out/{n // 2}.png") for n in range(PAIRS)])
    content = (tmp_path / "ref/0.png").read_bytes()
    threading.Thread(target=(tmp_path / "pipe").write_bytes, args=[content], daemon=True).start()
    lines = iqa("compare", "--pairs", "pairs.csv", *RUN[3:], "-f", "plain", "-j", 2, env=ONE_BLAS_THREAD).out.split(
        "\n"
    )
    assert len(lines) == PAIRS + 1 and lines[:-1:2] == lines[1::2]


def test_ctrl_c_ends_them_and_the_run_resumes(iqa, stalled, tmp_path):
    run, workers = stalled
    os.killpg(run.pid, signal.SIGINT)
    assert (run.stderr.read().strip(), run.wait()) == ("Interrupted", 130)
    assert not any(map(is_running, workers))
    (tmp_path / "pipe").unlink()
    shutil.copy(tmp_path / "out/150.png", tmp_path / "pipe")
    resumed = iqa("compare", "--pairs", "pairs.csv", *RUN[3:], "-j", 2, "-o", "s.csv", "--resume")
    assert "150 of 200 pairs" in resumed.err and (tmp_path / "s.csv").read_text().count(",ok,") == PAIRS


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGKILL])
def test_they_do_not_outlive_the_command(stalled, number):
    run, workers = stalled
    os.kill(workers[0], signal.SIGSTOP)  # It can now no more notice its pipe closing than a busy one could.
    run.send_signal(number)
    wait_until(lambda: not any(map(is_running, workers)))
    assert (run.stderr.read(), run.wait()) == ("", -number)


def long_run(tmp_path):
    write_list(tmp_path, [(f"ref/{n % PAIRS}.png", f"out/{n // PAIRS}.png") for n in range(5000)])
    return started("compare", "--pairs", "pairs.csv", "-f", "csv", "-j", 2, cwd=tmp_path, env=AS_USERS_HAVE_IT)


def test_a_killed_worker_is_an_error(tmp_path):
    with long_run(tmp_path) as run:
        run.stdout.readline(), run.stdout.readline()
        doomed, other = children_of(run.pid)
        os.kill(doomed, signal.SIGKILL)
        (line,) = run.communicate()[1].splitlines()
    assert run.returncode == 2 and line.startswith("error: out/") and "was killed by signal 9" in line
    assert not is_running(other)


def test_the_run_stops_when_its_reader_leaves(tmp_path):
    with long_run(tmp_path) as run:
        run.stdout.readline(), run.stdout.readline()
        workers = children_of(run.pid)
        run.stdout.close()
        assert (run.stderr.read(), run.wait()) == ("", 0)
    assert len(workers) == 2 and not any(map(is_running, workers))


def test_they_leave_the_command_room_to_open_files(tmp_path):
    write_list(tmp_path, [(f"ref/{n % PAIRS}.png", f"out/{n // PAIRS}.png") for n in range(2000)])
    limited = "-c", 'ulimit -n 64 && exec "$0" "$@"', COMMAND
    flags = "--pairs", "pairs.csv", *RUN[3:], "-f", "csv", "-j", 24
    with started(*limited, "compare", *flags, program="sh", cwd=tmp_path, env=ONE_BLAS_THREAD) as run:
        run.stdout.readline(), run.stdout.readline()
        assert len(children_of(run.pid)) == 8 and len(os.listdir(f"/proc/{run.pid}/fd")) < 64 - 24
        assert run.stdout.read().count(",ok,") == 1999


def test_a_plugin_stays_in_the_commands_process(iqa, calls):
    iqa("compare", "ref", "out", "--plugin", "plugin.py", "-m", "counted,psnr", "-c", "l", "-j", 2, env=ONE_BLAS_THREAD)
    assert len(calls()) == PAIRS and len(set(calls())) == 1


def test_a_calling_program_is_never_forked(tmp_path):
    program = "import os, iqa_cli; del os.fork; print(len(iqa_cli.compare('ref', 'out', 'psnr', jobs=2)))"
    done = subprocess.run([sys.executable, "-c", program], cwd=tmp_path, env=ONE_BLAS_THREAD, capture_output=True)
    assert (int(done.stdout), done.stderr) == (PAIRS, b"")
