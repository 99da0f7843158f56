"""Programs that fail, hang or are interrupted leave no process and no file behind."""

import signal
from pathlib import Path

import pytest

from tests.processes import started, wait_until

pytestmark = pytest.mark.usefixtures("pictures")

PSNR = "-m", "psnr", "-c", "rgb", "-f", "csv"
WITH_CHILDREN = """
    import tempfile
    tempfile.mkstemp()
    ways = [{}, {"process_group": 0}] + [{"start_new_session": True}] * (rest == ["hang"])
    children = [subprocess.Popen(["sleep", "600"], **way).pid for way in ways]
    print("working", flush=True)
    with open("pids", "a") as file:
        print(os.getpid(), *children, file=file)
    shutil.copy(source, out)
    if rest == ["hang"]:
        time.sleep(600)
"""
on_linux = pytest.mark.skipif(not Path("/proc/self/stat").exists(), reason="it looks for processes in /proc")


def is_alive(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] != "Z"
    except OSError:
        return False


def assert_nothing_is_left(tmp_path, temporary):
    pids = (tmp_path / "pids").read_text().split()
    wait_until(lambda: not any(map(is_alive, pids)))
    assert pids and not list(temporary.iterdir())


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ("shutil.copy(source, out); sys.exit(f'no {source}')", "failed with exit code 1 (it printed: no {in})"),
        ("os.kill(os.getpid(), 9)", "killed by signal 9"),
        ("print('skipped')", "wrote no file at {out} (it printed: skipped)"),
        ("os.mkfifo(out)", "wrote no file at {out}"),
        ("open(out, 'w')", "wrote an empty file"),
        ("print('text', file=open(out, 'w'))", "its result cannot be read: not an image"),
        ("shutil.copy(source, out); os.truncate(out, 900)", "its result cannot be read: the file is truncated"),
        ("from PIL import Image; Image.new('L', (3, 2)).save(out)", "its result is 3×2 but the image is 128×96"),
    ],
)
def test_a_failure_is_an_error_row_and_the_others_go_on(iqa, program, temporary, fault, message):
    flag = program(f"if rest == ['1']:\n    {fault}\nelse:\n    shutil.copy(source, out)", "{level}")
    result = iqa("sweep", "mine", "a.png", *flag, "--levels", "1,2", *PSNR)
    failed, fine = result.rows
    assert (result.code, failed["psnr_rgb"], failed["bytes"], fine["psnr_rgb"]) == (2, "", "", "inf")
    assert failed["note"].startswith("a.png: mine 1: ") and message in failed["note"]
    assert result.err == f"error: {failed['note']}\n"
    assert temporary.name not in result.err and not list(temporary.iterdir())


def test_a_file_that_cannot_be_started_is_an_error_row(iqa, tmp_path, temporary):
    (tmp_path / "tool").write_text("no interpreter is named\n")
    (tmp_path / "tool").chmod(0o755)
    [row] = iqa("sweep", "x", "a.png", "--program", "x=./tool {in} {out}", *PSNR).rows
    assert "could not be run (Exec format error)" in row["note"] and not list(temporary.iterdir())


def test_only_the_end_of_a_flood_is_kept_and_it_is_safe_to_print(iqa, program):
    flag = program(r"sys.stdout.buffer.write(b'x' * 10**8 + b'\x1b[31m\xff\x07\r\nlast\x1b[0m'); sys.exit(3)")
    [row] = iqa("sweep", "mine", "a.png", *flag, *PSNR).rows
    assert "xx\ufffd\\x07 last)" in row["note"] and len(row["note"]) < 450


@on_linux
def test_a_timeout_ends_the_program_and_its_children(iqa, program, tmp_path, temporary):
    result = iqa(
        "sweep", "mine,jpeg", "a.png", *program(WITH_CHILDREN, "hang"), "--levels", "9", "--timeout", "4", *PSNR
    )
    assert "after the timeout of 4 s (it printed: working)" in result.rows[0]["note"]
    assert (result.code, [bool(row["psnr_rgb"]) for row in result.rows]) == (2, [False, True])
    assert_nothing_is_left(tmp_path, temporary)


@on_linux
def test_children_that_hold_the_pipes_are_not_awaited(iqa, program, tmp_path, temporary):
    result = iqa("sweep", "mine", "a.png", *program(WITH_CHILDREN), *PSNR)
    assert (result.code, result.rows[0]["psnr_rgb"]) == (0, "inf")
    assert_nothing_is_left(tmp_path, temporary)


@on_linux
@pytest.mark.parametrize(("name", "code"), [("SIGINT", 130), ("SIGTERM", -15), ("SIGHUP", -1)])
def test_a_signal_ends_every_program_and_starts_no_more(program, many, tmp_path, temporary, name, code):
    many(6)
    number, pids = getattr(signal, name), tmp_path / "pids"
    pids.touch()
    arguments = "sweep", "mine", "ref", *program(WITH_CHILDREN, "hang"), "-j", "2", *PSNR
    with started(*arguments, cwd=tmp_path, preexec_fn=lambda: signal.signal(number, signal.SIG_DFL)) as process:
        wait_until(lambda: pids.read_text().count("\n") == 2)
        process.send_signal(number)
        out, err = process.communicate()
    assert (process.returncode, out, pids.read_text().count("\n")) == (code, "", 2) and "Traceback" not in err
    assert_nothing_is_left(tmp_path, temporary)
