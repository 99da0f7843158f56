import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
EXAMPLE = ROOT / "examples" / "regression"


@pytest.fixture
def run(tmp_path, iqa):
    """Run a line of the example's instructions in a copy of it, and give the exit code and the output."""
    shutil.copytree(EXAMPLE, tmp_path, dirs_exist_ok=True, ignore=shutil.ignore_patterns("actual", "expected"))

    def run(line):
        program, *arguments = shlex.split(line, comments=True)
        if program == "iqa":
            result = iqa(*arguments)
            return result.code, result.out + result.err
        environment = os.environ | {"PYTHONUTF8": "1"}
        done = subprocess.run([sys.executable, *arguments], cwd=tmp_path, capture_output=True, env=environment)
        return done.returncode, (done.stdout + done.stderr).decode()

    return run


def test_the_readme_goes_green_red_and_green_again(run, tmp_path):
    lines = re.search(r"```sh\n(.*?)```", (EXAMPLE / "README.md").read_text("utf-8"), re.DOTALL)[1].splitlines()
    results = {n: run(line) for n, line in enumerate(lines) if line}
    checks = [results.pop(n) for n, line in enumerate(lines) if line.startswith("iqa check")]
    assert [code for code, _ in checks] == [0, 1, 0]
    assert {code for code, _ in results.values()} == {0}
    assert "overview.png: spot" in checks[1][1] and "1 ok, 1 failed" in checks[1][1]
    assert (tmp_path / "report.html").is_file()


@pytest.mark.parametrize("snippet", ["github-actions.yml", "gitlab-ci.yml"])
def test_a_ci_snippet_goes_red_and_leaves_its_artifacts(run, tmp_path, snippet):
    text = (EXAMPLE / snippet).read_text("utf-8")
    run("python app.py expected --button Cancel")
    assert run(re.search("python app.py.*", text)[0])[0] == 0
    assert run(re.search("iqa check[^>\n]*", text)[0])[0] == 1
    assert all((tmp_path / name).is_file() for name in re.findall(r"\w+\.(?:html|xml)", text))


def test_the_advice_on_thresholds_holds(run):
    code, table = run("python measure.py")
    assert code == 0
    header, *rows = (re.split(" {2,}", line) for line in table.splitlines())
    ssim, md, spot = ({row[0]: float(row[header.index(name)]) for row in rows} for name in ("ssim", "md", "spot"))
    harmless, real = ([row[0] for row in rows if row[1] == kind] for kind in ("harmless", "real"))
    assert ssim["One word: Export to Cancel"] > 0.999 > min(ssim[change] for change in harmless)
    assert min(md[change] for change in real) < max(md[change] for change in harmless)
    assert min(spot[change] for change in real) > max(spot[change] for change in harmless)
    borderline = "JPEG, quality 90, halved colour"  # It is so near to 1 that another libjpeg may decide.
    assert [change for change in spot if spot[change] > 1 and change != borderline] == real
