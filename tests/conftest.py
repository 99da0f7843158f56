import csv
import io
import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=30)
settings.load_profile("seeded")

for preference in ("NO_COLOR", "FORCE_COLOR"):
    os.environ.pop(preference, None)

COMMAND = str(Path(sys.executable).with_name("iqa"))


@pytest.fixture(scope="session")
def shared():
    """The folder of expected results and outside data that may lie beside the checkout."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not folder.is_dir():
        if os.environ.get("IQA_REQUIRE_SHARED"):
            pytest.fail(f"{folder} is missing")
        pytest.skip("the expected results are not beside the checkout")
    return folder


@pytest.fixture(scope="session")
def photo():
    """A 192×256 RGB crop of scikit-image's `coffee` (Rachel Michetti, CC0)."""
    from skimage import data

    pixels = data.coffee()[100:292, 150:406].copy()
    pixels.flags.writeable = False
    return pixels


@dataclass
class Result:
    code: int
    out: str
    err: str

    @property
    def rows(self):
        return list(csv.DictReader(io.StringIO(self.out)))


@pytest.fixture
def iqa(tmp_path):
    """Run the real command in the test's own folder. A traceback or a Python warning fails the test."""

    def run(*arguments, env=None, input="", cwd=tmp_path):
        done = subprocess.run(
            [COMMAND, *map(str, arguments)],
            cwd=cwd,
            env=os.environ | {"COLUMNS": "80", "PYTHONUTF8": "1"} | (env or {}),
            input=input,
            capture_output=True,
            encoding="utf-8",
            errors="surrogateescape",
            timeout=600,
        )
        assert "Traceback" not in done.stderr and "Warning: " not in done.stderr, done.stderr
        return Result(done.returncode, done.stdout, done.stderr)

    return run
