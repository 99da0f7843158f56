"""Whole runs of pytest: updating, the report, and start-up."""

import re
from pathlib import Path

import pytest
from PIL import Image

TESTS = """
def test_changes(iqa_snapshot, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    iqa_snapshot(page(changed=True))

def test_is_noisy(iqa_snapshot):
    iqa_snapshot(page() + ("CHANGE" in os.environ))

def test_has_rules_of_its_own(iqa_snapshot):
    iqa_snapshot(page(changed=True), "menu", ignore=[(38, 18, 14, 12)], min={"psnr_rgb": 50})

@pytest.mark.xfail
def test_known_to_be_wrong(iqa_snapshot):
    iqa_snapshot(page())
"""


def states_in(report):
    """The state of each row of a report, by its reference's name."""
    rows = re.findall(r'<tr data-state="(\w+)".*?class="name"[^>]*>test_ui/(.*?)<', report.read_text("utf-8"), re.S)
    return {name: state for state, name in rows}


@pytest.mark.parametrize("workers", ["0", "2"])
def test_references_are_created_checked_reported_and_updated(project, workers):
    project.write("test_ui.py", TESTS)
    created = project.run("-n", workers, "--iqa-update")
    before = project.references()
    assert created.code == 0 and "3 references written" in created.out
    assert set(before) == {"test_changes.png", "test_is_noisy.png", "test_has_rules_of_its_own+menu.png"}

    red = project.run("-n", workers, "--iqa-report", "out/report.html", CHANGE="1")
    assert "1 failed, 2 passed" in red.out and project.references() == before
    assert "reference: iqa_snapshots/test_ui/test_changes.png" in red.out
    actual = Path(re.search("actual: (.*)", red.out)[1]).read_bytes()
    report = project.folder / "out/report.html"
    assert states_in(report) == {
        "test_changes.png": "failed",
        "test_known_to_be_wrong.png": "unmatched",
        "test_is_noisy.png": "ok",
        "test_has_rules_of_its_own+menu.png": "ok",
    }
    assert report.read_text("utf-8").count("Striped regions are ignored") == 1

    updated = project.run("-n", workers, "--iqa-update", "--iqa-report", report, CHANGE="1")
    assert updated.code == 0 and "1 reference written" in updated.out
    assert project.references() == before | {"test_changes.png": actual}
    (replaced,) = re.findall('<tr data-state="failed" data-reference="(.*?)"', report.read_text("utf-8"))
    assert Path(replaced).read_bytes() == before["test_changes.png"]


def test_a_missing_reference_fails_and_says_how_to_create_it(project):
    project.write("test_ui.py", "def test_new(iqa_snapshot): iqa_snapshot(page())")
    result = project.run()
    assert result.code == 1 and not (project.folder / "iqa_snapshots").exists()
    assert "there is no reference iqa_snapshots/test_ui/test_new.png" in result.out
    assert "pytest --iqa-update" in result.out
    with Image.open(re.search("actual: (.*)", result.out)[1]) as actual:
        assert actual.size == (96, 64)


def test_a_run_without_snapshots_replaces_an_earlier_report(project):
    project.write("test_ui.py", "def test_nothing(): pass", prelude="")
    (project.folder / "report.html").write_text("stale")
    assert project.run("--iqa-report", "report.html").code == 0
    assert "0 pairs" in (project.folder / "report.html").read_text("utf-8")


def test_a_test_file_is_not_taken_for_the_report(project):
    project.write("test_ui.py", TESTS)
    result = project.run("--iqa-report", "test_ui.py")
    assert result.code == pytest.ExitCode.USAGE_ERROR and "end its name in .html" in result.err


def test_a_run_without_snapshots_loads_nothing_heavy(project):
    project.write("conftest.py", "import sys\ndef pytest_unconfigure(): print(*sys.modules)", prelude="")
    project.write("test_other.py", "def test_nothing(): pass", prelude="")
    modules = project.run().out.splitlines()[-1].split()
    assert "iqa_cli.pytest_plugin" in modules
    assert {"numpy", "PIL", "scipy", "matplotlib", "click", "jinja2", "iqa_cli.images"}.isdisjoint(modules)


def test_a_plug_in_named_spot_is_not_held_to_the_default_limit(project):
    project.write(
        "test_a.py",
        """
        import iqa_cli

        @iqa_cli.metric(better="lower", takes="rgb")
        def spot(x, y):
            return 0.0

        def test_page(iqa_snapshot):
            iqa_snapshot(page())
        """,
    )
    result = project.run("--iqa-update")
    assert result.code == 1 and "a plug-in's metric is named spot" in result.out
