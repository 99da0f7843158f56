import os
import subprocess
import sys
import textwrap

import pytest

from tests.conftest import Result

PRELUDE = '''
import os
import numpy as np
import pytest

def page(changed=False):
    """A gray page with a bar. If it is changed and CHANGE is set, it has a green patch at 40,20,10,8."""
    pixels = np.full((64, 96, 3), 240, np.uint8)
    pixels[50:56, 10:80] = 30
    if changed and "CHANGE" in os.environ:
        pixels[20:28, 40:50] = 0, 160, 0
    return pixels
'''


class Project:
    """A user's project, in which the installed plug-in runs in a real pytest."""

    def __init__(self, folder):
        self.folder = folder / "project"
        self.folder.mkdir()
        (self.folder / "pytest.ini").write_text("[pytest]\nfilterwarnings = error\n")

    def write(self, name, tests, prelude=PRELUDE):
        (self.folder / name).write_text(prelude + textwrap.dedent(tests), "utf-8")

    def run(self, *arguments, **variables):
        environment = {name: value for name, value in os.environ.items() if not name.startswith("PYTEST_")}
        command = sys.executable, "-m", "pytest", "-q", "--tb=short", "--basetemp=../temporary", *arguments
        environment |= {"PYTHONUTF8": "1", "PYTEST_ADDOPTS": "-p no:hypothesispytest"} | variables
        done = subprocess.run(command, cwd=self.folder, env=environment, capture_output=True, encoding="utf-8")
        return Result(done.returncode, done.stdout, done.stderr)

    def references(self):
        """The content of each by its name."""
        return {path.name: path.read_bytes() for path in self.folder.glob("iqa_snapshots/*/*")}

    def plant(self, *names):
        for name in names:
            path = self.folder / "iqa_snapshots" / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.touch()


@pytest.fixture
def project(tmp_path):
    return Project(tmp_path)
