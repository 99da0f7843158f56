import contextlib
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


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline, "the awaited state never came"
        time.sleep(0.02)
