"""An override's glob covers the same image however it is given."""

import numpy as np
import pytest

from iqa_cli.pairing.globs import matches

NAMES = "home.png", "charts/bar.png", "charts/home.png", "old/charts/bar.png"
SETTINGS = 'metrics = "md"\nmodes = "rgb"\nmax.md = 40\n[[overrides]]\nglob = "{}"\nmax.md = 2\n'


@pytest.fixture
def project(save, tmp_path):
    """A project that is itself named charts. Every test image fails just where the override covers it."""
    for name in NAMES:
        save(f"charts/expected/{name}", np.full((8, 8), 100, np.uint8))
        save(f"charts/actual/{name}", np.full((8, 8), 110, np.uint8))
    return tmp_path / "charts"


def covered(result):
    assert result.rows and all(row["status"] in ("ok", "failed") for row in result.rows)
    return [row["status"] == "failed" for row in result.rows]


def write_list(path, pattern):
    rows = [f"{pattern.format('expected', name)},{pattern.format('actual', name)}" for name in NAMES]
    path.write_text("\n".join(["reference,test", *rows]))
    return path


@pytest.mark.parametrize(
    ("glob", "expected"),
    [
        ("charts/*.png", [False, True, True, False]),
        ("/home.png", [True, False, False, False]),
        ("**/charts/**", [False, True, True, True]),
    ],
)
def test_every_way_to_give_an_image_agrees(iqa, project, tmp_path, glob, expected):
    (project / "iqa.toml").write_text(SETTINGS.format(glob))

    def run(*arguments, cwd=project):
        return iqa("compare", *arguments, "-f", "csv", cwd=cwd)

    failed = {row["test"] for row in run("expected", "actual").rows if row["status"] == "failed"}
    assert [f"actual/{name}" in failed for name in NAMES] == expected
    assert covered(run("expected", *(f"actual/{name}" for name in NAMES))) == expected
    assert [covered(run(f"./expected/{name}", project / "actual" / name))[0] for name in NAMES] == expected
    lists = {
        project / "list.csv": "{}/{}",
        project / "absolute.csv": f"{project}/{{}}/{{}}",
        project / "actual/charts/list.csv": "../../{}/{}",
        tmp_path / "elsewhere.csv": "charts/{}/{}",
    }
    for path, pattern in lists.items():
        assert covered(run("--pairs", write_list(path, pattern))) == expected, path
    below = run("../../expected/charts/home.png", "home.png", cwd=project / "actual/charts")
    assert covered(below) == [expected[2]]


@pytest.mark.parametrize(
    ("glob", "arguments", "expected"),
    [
        ("charts/**", "expected/charts actual/charts", True),
        ("charts/bar.png", "expected/charts/bar.png new.png", True),
        ("/home.png", "expected/home.png new.png", True),
        ("/home.png", "expected/charts/home.png new.png", False),
        ("charts/**", "expected/home.png new.png", False),
        ("charts/**", "#646464 actual/charts/bar.png", True),
        ("*.png", "expected/home.png new.bmp", False),
        ("home.png", "expected/home.png home_k8.png", False),
        ("charts/*.png", "expected/charts/bar.png sr/charts/bar/k8.png", False),
        ("actual/charts/*", "--pairs list.csv", True),
    ],
)
def test_paths_that_do_not_mirror_each_other(iqa, project, save, glob, arguments, expected):
    (project / "iqa.toml").write_text(SETTINGS.format(glob))
    (project / "list.csv").write_text("reference,test\nexpected/charts/bar.png,actual/charts/bar.png\n")
    for name in ("new.png", "new.bmp", "home_k8.png", "sr/charts/bar/k8.png"):
        save(f"charts/{name}", np.full((8, 8), 110, np.uint8))
    assert set(covered(iqa("compare", *arguments.split(), "-f", "csv", cwd=project))) == {expected}


@pytest.mark.parametrize(
    ("glob", "name", "expected"),
    [
        ("test_plot[dark].png", "ui/test_plot[dark].png", True),
        ("[id]/page.png", "[id]/page.png", True),
        ("[id]/", "[id]/a/b.png", True),
        ("*[dark].png", "plot[dark].png", True),
        ("*[dark].png", "plot[light].png", False),
        ("[ab]/plot[1-2].png", "a/plot[1-2].png", True),
        ("a[[1]][!x].png", "a[[1]][!x].png", True),
        ("a[z-a].png", "a[z-a].png", True),
        ("plot[[]dark].png", "plot[dark].png", True),
        ("[ab].png", "a.png", True),
    ],
)
def test_brackets_may_stand_for_themselves(glob, name, expected):
    assert matches(glob, name) == expected
