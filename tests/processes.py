import contextlib
import signal
import subprocess
import time

from tests.conftest import COMMAND


@contextlib.contextmanager
def started(*arguments, program=COMMAND, **options):
    """A running process, which does not outlive the block."""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([program, *map(str, arguments)], **pipes | options) as process:
        try:
            yield process
        finally:
            process.kill()


def heed_ctrl_c():
    """A `preexec_fn`. A shell's background jobs ignore Ctrl-C, and so would the processes that they start."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline, "the awaited state never came"
        time.sleep(0.02)
