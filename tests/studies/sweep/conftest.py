import shlex
import sys
import textwrap

import pytest
from PIL import Image


@pytest.fixture
def pictures(tmp_path, photo):
    """a.png and b.png in the folder `in`, with a.png also beside it."""
    (tmp_path / "in").mkdir()
    for name, pixels in {"a.png": photo[:96, :128], "in/a.png": photo[:96, :128], "in/b.png": photo[96:, 128:]}.items():
        Image.fromarray(pixels).save(tmp_path / name)


@pytest.fixture
def program(tmp_path):
    """Write a Python script that has `source`, `out` and `rest` as its arguments, and give the flag that runs it."""

    def write(body, rest="", name="mine", out="{out}"):
        head = "import os, shutil, subprocess, sys, time\nsource, out, *rest = sys.argv[1:]\n"
        (tmp_path / f"{name}.py").write_text(head + textwrap.dedent(body))
        return "--program", f"{name}={shlex.quote(sys.executable)} {name}.py {{in}} {out} {rest}"

    return write


@pytest.fixture
def temporary(tmp_path, monkeypatch):
    """The command's folder for temporary files, whose name a shell would misread."""
    folder = tmp_path / "temp $(dir); 'x"
    folder.mkdir()
    monkeypatch.setenv("TMPDIR", str(folder))
    return folder
