"""A run that could not have failed on its scores says so."""

import pytest

RUN = "compare", "ref", "out", "-m", "md", "-c", "rgb"
SAYS = "Nothing was checked"


@pytest.mark.parametrize("format", ["table", "csv", "json", "plain", "latex", "markdown"])
def test_showing_only_failures_needs_something_to_fail(iqa, folders, format):
    result = iqa(*RUN, "--failed-only", "-f", format)
    assert result.code == 0 and SAYS in result.err and (SAYS in result.out) == (format == "markdown")


@pytest.mark.parametrize(
    ("flags", "code", "is_said"),
    [("", 1, True), ("--allow-new", 0, True), ("--max md=255", 1, False), ("--baseline before.csv", 1, False)],
)
def test_a_verdict_says_whether_anything_was_checked(iqa, folders, save, photo, tmp_path, flags, code, is_said):
    assert iqa(*RUN, "-o", "before.csv").err == ""
    save("out/new.png", photo)
    result = iqa(*RUN, *flags.split(), "-o", "r.md", "-o", "r.html")
    texts = result.err, (tmp_path / "r.md").read_text(), (tmp_path / "r.html").read_text()
    assert (result.code, [SAYS in text for text in texts]) == (code, [is_said] * 3)


def test_a_threshold_for_no_image_checks_nothing(iqa, folders, tmp_path):
    (tmp_path / "iqa.toml").write_text('[[overrides]]\nglob = "*.jpg"\nmax.md = 1')
    assert SAYS in iqa(*RUN, "--failed-only").err


def test_markdown_lists_only_problems_under_the_verdict(iqa, folders, tmp_path):
    (tmp_path / "iqa.toml").write_text("max.md = 40")
    lines = iqa(*RUN, "-f", "markdown").out.splitlines()
    assert [line.split(":")[0] for line in lines if line.startswith("- ")] == ["- out/b.png"]
    assert lines[-1] == "Using the settings in iqa.toml"
