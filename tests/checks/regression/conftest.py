import os
import subprocess
from pathlib import Path

import pytest

from tests.checks.regression.pages import page
from tests.conftest import COMMAND, Result


@pytest.fixture
def shots(save):
    """ref/ and out/, where same.png is equal, noisy.png differs harmlessly, and ui/changed.png has a patch."""
    for name, pixels in {"same.png": page(), "noisy.png": page(noise=True), "ui/changed.png": page(patch=True)}.items():
        save(f"ref/{name}", page())
        save(f"out/{name}", pixels)


@pytest.fixture
def write(tmp_path):
    """Write bytes or text to a path inside the test's folder."""

    def write_file(name, content):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return name

    return write_file


@pytest.fixture
def shell(tmp_path):
    """Run a line in Bash, in the test's folder."""

    def run(line):
        path = f"{Path(COMMAND).parent}{os.pathsep}{os.environ['PATH']}"
        environment = os.environ | {"PATH": path, "PYTHONUTF8": "1"}
        done = subprocess.run(["bash", "-c", line], cwd=tmp_path, env=environment, capture_output=True, text=True)
        return Result(done.returncode, done.stdout, done.stderr)

    return run


@pytest.fixture
def accept(iqa, shell):
    """See a check fail, paste the command that it prints into a shell, and see it pass. Gives that command's output."""

    def run(*arguments):
        red = iqa("check", *arguments)
        assert red.code == 1, red
        (command,) = [line for line in red.out.splitlines() if line.startswith("  iqa approve ")]
        approved = shell(command)
        assert approved.code == 0, approved
        assert iqa("check", *arguments).code == 0
        return approved.out.splitlines()

    return run
