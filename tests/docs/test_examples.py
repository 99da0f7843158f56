"""The examples of the README and the guides run, and print what the pages show. `examples.py` explains the marks."""

import pytest

from tests.docs.examples import MARKS, PAGES, is_runnable, lines_agree, make_clone, run, shows
from tests.docs.markdown import ROOT, blocks, name_of


def files_that_git_sees(clone):
    ignored = {"build", "__pycache__", ".pytest_cache"}
    files = [path for path in clone.rglob("*") if path.is_file()]
    return {path: path.read_bytes() for path in files if ignored.isdisjoint(path.relative_to(clone).parts)}


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_a_page_runs_from_top_to_bottom_and_leaves_the_clone_clean(page, tmp_path, request):
    make_clone(tmp_path)
    before = files_that_git_sees(tmp_path)
    runnable = [block for block in blocks(page.read_text("utf-8")) if is_runnable(block)]
    assert runnable, "the page has no example"
    if any("pngquant" in block.marks for block in runnable):
        request.getfixturevalue("pngquant")
    for block in runnable:
        code, output = run(block, tmp_path)
        report = f"{name_of(page)}:{block.line}\n{block.code}\nprinted:\n{output}"
        assert code == int(block.marks.get("exit", 0)), report
        assert "Traceback" not in output, report
        if block.output is not None:
            assert shows(block, output), f"{report}\nIf that is right, run `python -m tests.docs.examples`."
    assert files_that_git_sees(tmp_path) == before


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_every_block_is_run_or_quotes_a_file_or_says_why_not(page):
    for block in blocks(page.read_text("utf-8")):
        where = f"{name_of(page)}:{block.line}"
        assert set(block.marks) <= MARKS, where
        if "file" in block.marks:
            assert block.code in (ROOT / block.marks["file"]).read_text("utf-8"), where
        else:
            assert is_runnable(block) or block.marks.get("skip"), where


@pytest.mark.parametrize(
    ("shown", "real", "agrees"),
    [
        ("ssim 0.9228", "ssim 0.9229", True),
        ("ssim 0.9228", "ssim 0.9230", False),
        ("0.9228123456", "0.9228124", True),
        ("0.9228123456", "0.9228223456", False),
        ("2 ok", "3 ok", False),
        ("2 ok", "2 failed", False),
        ("a", "a\nb", False),
        ("a\n…\nd", "a\nb\nc\nd", True),
        ("a\n…\nd", "a\nb\nc", False),
    ],
)
def test_only_last_digits_and_elided_lines_may_differ(shown, real, agrees):
    assert lines_agree(shown.splitlines(), real.splitlines()) == agrees
