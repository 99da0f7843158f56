"""Running the examples of the README and the guides as a reader would: page by page, from top to bottom.

Every `sh` and `python` block runs in a process of its own, in a folder that has a copy of `examples/`. It must exit
with 0. A `text` block right below it is its output, standard error included; a line `…` there stands for any lines.

A comment on the line above a block changes that. Several marks are joined by "; ".

    <!-- test: exit 1 -->          The block's last command exits with this code.
    <!-- test: file PATH -->       The block is not run. It is a part of this file, word for word.
    <!-- test: pillow 13.0 -->     Its numbers come from this Pillow's codecs or font. With another, only words count.
    <!-- test: pngquant 2.17 -->   The same for pngquant, without which its page is skipped.
    <!-- test: skip REASON -->     The block cannot run in a test.

`python -m tests.docs.examples [PAGE...]` writes the real output into each `text` block that differs from it.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import PIL

from tests.docs.markdown import ROOT, Block, blocks

GUIDES = sorted((ROOT / "docs" / "guides").glob("*.md"))
# The other reference pages have commands for the reader's own files, which cannot run here.
PAGES = [ROOT / "README.md", *GUIDES, ROOT / "docs" / "reference" / "sweep.md"]
MARKS = {"exit", "file", "pillow", "pngquant", "skip"}

_INTERPRETERS = {"sh": ["bash", "-e", "-o", "pipefail", "-c"], "python": [sys.executable, "-c"]}
_NUMBER = re.compile(r"(\d+(?:\.\d+)?)")
_ELLIPSIS = "…"


def is_runnable(block: Block) -> bool:
    return block.language in _INTERPRETERS and "skip" not in block.marks and "file" not in block.marks


def make_clone(folder: Path) -> None:
    """Give a folder the parts of a fresh clone that examples see."""
    shutil.copytree(ROOT / "examples", folder / "examples", ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(ROOT / "pyproject.toml", folder)
    (folder / ".git").mkdir()  # The search for a settings file stops here.


def run(block: Block, clone: Path) -> tuple[int, str]:
    """The exit code, and what a terminal would show."""
    environment = {name: value for name, value in os.environ.items() if not _changes_the_output(name)}
    environment["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment |= {"COLUMNS": "100", "PYTHONUTF8": "1", "PYTHONUNBUFFERED": "1"}
    done = subprocess.run(
        [*_INTERPRETERS[block.language], block.code],
        cwd=clone,
        env=environment,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        timeout=600,
    )
    output = done.stdout.replace(str(clone.resolve()), "/path/to/iqa")
    return done.returncode, "".join(f"{line.rstrip()}\n" for line in output.splitlines())


def _changes_the_output(variable: str) -> bool:
    """Colours, and what makes the pytest of an example behave otherwise than on a reader's terminal."""
    return variable in ("FORCE_COLOR", "PY_COLORS", "CI", "BUILD_NUMBER") or variable.startswith("PYTEST_")


def shows(block: Block, output: str) -> bool:
    """Whether the output on the page is the real one, but for what differs between runs and machines."""
    shown = block.output
    if any(
        not _version_of(tool).startswith(f"{block.marks[tool]}.") for tool in {"pillow", "pngquant"} & {*block.marks}
    ):
        shown, output = _words_only(shown), _words_only(output)
    return lines_agree(_steady(shown).splitlines(), _steady(output).splitlines())


def _version_of(tool: str) -> str:
    return PIL.__version__ if tool == "pillow" else subprocess.check_output([tool, "--version"], text=True)


def _words_only(text: str) -> str:
    without_numbers = _NUMBER.sub("0", _steady(text))
    return re.sub(r"[ *━─]+", "", without_numbers)


def _steady(text: str) -> str:
    """The text without times and without the random part of a heat map's name."""
    text = re.sub(r" in \d+\.\d+s\b", " in some seconds", text)
    return re.sub(r"-[0-9a-f]{8}\.de76\.png", "-random.de76.png", text)


def lines_agree(shown: list[str], real: list[str]) -> bool:
    if not shown:
        return not real
    if shown[0] == _ELLIPSIS:
        return any(lines_agree(shown[1:], real[skipped:]) for skipped in range(len(real) + 1))
    return bool(real) and _line_agrees(shown[0], real[0]) and lines_agree(shown[1:], real[1:])


def _line_agrees(shown: str, real: str) -> bool:
    shown_parts, real_parts = _NUMBER.split(shown), _NUMBER.split(real)
    if shown_parts[::2] != real_parts[::2]:
        return False
    return all(map(_number_agrees, shown_parts[1::2], real_parts[1::2]))


def _number_agrees(shown: str, real: str) -> bool:
    """Between processors a score moves by up to a millionth, which can also change its last printed digit."""
    if "." not in shown or "." not in real:
        return shown == real
    decimals = max(len(number.partition(".")[2]) for number in (shown, real))
    allowed = 1.5 * 10**-decimals + 1e-6 * max(float(shown), 0.1)
    return abs(float(shown) - float(real)) <= allowed


def refresh(page: Path) -> None:
    text = page.read_text("utf-8")
    corrections = []
    with tempfile.TemporaryDirectory() as folder:
        make_clone(Path(folder))
        for block in filter(is_runnable, blocks(text)):
            _, output = run(block, Path(folder))
            if block.output is not None and not shows(block, output):
                corrections.append((block.output_span, output))
    for (start, end), output in reversed(corrections):
        text = text[:start] + output + text[end:]
    page.write_text(text, "utf-8")


if __name__ == "__main__":
    for page in sys.argv[1:] or PAGES:
        refresh(Path(page))
