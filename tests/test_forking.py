"""The `iqa` fixture's forks behave as ordinary processes do."""

import json
import os

import pytest

from tests.forking import FORKING

pytestmark = pytest.mark.skipif(not FORKING, reason="no command is forked")

PLUGIN = """
import atexit, json, os, sys, tempfile
from iqa_cli import metric

@metric(better="lower")
def unused(x, y):
    return 0.0

@atexit.register
def describe():
    streams = [(s.encoding, s.errors, s.seekable(), s.line_buffering) for s in (sys.stdin, sys.stdout, sys.stderr)]
    os.environ.pop("KMP_DUPLICATE_LIB_OK", None)  # Importing threadpoolctl sets it.
    folders = os.getcwd(), tempfile.gettempdir()
    surroundings = sys.argv, dict(os.environ), folders, streams, sys.stdin.read(), sorted(os.listdir("/proc/self/fd"))
    with open("process.json", "w") as file:
        json.dump({"surroundings": surroundings, "forked": "pandas" in sys.modules, "hash": hash("a")}, file)
"""


@pytest.fixture
def process(iqa, many, tmp_path):
    """Run a comparison that fails. Gives its result, and what its process says of itself as it ends."""
    many(1)
    (tmp_path / "plugin.py").write_text(PLUGIN)

    def run(**options):
        result = iqa("compare", "ref", "out", "-m", "psnr", "--min", "psnr=99", "--plugin", "plugin.py", **options)
        return result, json.loads((tmp_path / "process.json").read_text())

    return run


def test_a_fork_has_the_surroundings_and_the_result_of_an_ordinary_process(process, tmp_path):
    options = {"input": "é\udce9\n" * 30_000, "env": {"FORCE_COLOR": "1", "TMPDIR": str(tmp_path)}}
    (result, fork), (expected, ordinary) = (process(fork=fork, **options) for fork in (True, False))
    assert fork["forked"] and not ordinary["forked"]
    assert result == expected and result.code == 1
    assert fork["surroundings"] == ordinary["surroundings"]


def test_a_variable_that_imports_might_read_gets_an_ordinary_process(process):
    assert not process(env={"IQA_KERNELS": "baseline"})[1]["forked"]


@pytest.mark.skipif("PYTHONHASHSEED" in os.environ, reason="the seed is fixed")
def test_two_commands_in_a_row_have_different_hash_seeds(process):
    assert process()[1]["hash"] != process()[1]["hash"]
