import re

import pytest

TESTS = """
import pytest

def test_passes(): pass
def test_fails_early(): assert False
def test_is_skipped(): pytest.skip()
def test_last(): pass
"""


def listed(result):
    return set(re.findall(r"^  iqa_snapshots/(.*)", result.out.partition("no test uses")[2], re.MULTILINE))


@pytest.mark.parametrize("workers", ["0", "2"])
def test_only_references_that_are_surely_unused_are_listed(project, workers):
    project.write("test_ui.py", TESTS + "def test_uses(iqa_snapshot): iqa_snapshot(page())")
    project.write("test_needs_more.py", "pytest.importorskip('no_such_module')")
    unused = {"test_ui/test_gone.png", "test_ui/test_passes.png", "test_ui/test_uses.2.png", "test_gone/test_a.png"}
    in_doubt = {"test_ui/test_fails_early+menu.png", "test_ui/test_is_skipped.2.png", "test_needs_more/test_a.png"}
    project.plant(*unused, *in_doubt)
    assert listed(project.run("-n", workers, "--iqa-update")) == unused
    assert all((project.folder / "iqa_snapshots" / name).exists() for name in unused)


@pytest.mark.parametrize(
    "arguments",
    [
        ["-k", "passes"],
        ["-x"],
        ["-x", "-n", "1"],
        ["test_ui.py::test_passes"],
        ["--lf"],
        ["--collect-only"],
        ["--deselect", "test_ui.py::test_last", "-n", "1"],
    ],
    ids=" ".join,
)
def test_a_partial_run_lists_nothing(project, arguments):
    project.write("test_ui.py", TESTS, prelude="")
    project.plant("test_ui/test_gone.png")
    result = project.run(*arguments)
    assert result.code != pytest.ExitCode.USAGE_ERROR and "test_gone" not in result.out
