import pytest

import iqa_cli
from iqa_cli.pairing import Selection, pair_paths

NAMES = ["a.png", "a-diff.png", "diffs/b.png", "diffs/deep/c.png", "ui/diffs/d.png"]


@pytest.mark.parametrize(
    ("globs", "kept"),
    [
        (["diffs"], ["a-diff.png", "a.png"]),
        (["diffs/"], ["a-diff.png", "a.png"]),
        (["diffs/**"], ["a-diff.png", "a.png", "ui/diffs/d.png"]),
        (["./diffs/*"], ["a-diff.png", "a.png", "ui/diffs/d.png"]),
        (["*-diff.png", "/diffs", "ui/**/d.png"], ["a.png"]),
    ],
)
def test_globs_are_read_as_in_gitignore_and_apply_to_both_sides(files, globs, kept):
    files(*(f"{side}/{name}" for side in ("r", "t") for name in NAMES))
    pairing = pair_paths("r", ["t"], selection=Selection(tuple(globs)))
    assert [pair.name for pair in pairing.pairs] == kept and all(pair.test for pair in pairing.pairs)


def test_the_flag_the_key_and_the_keyword_agree(iqa, folders, tmp_path):
    run = "compare", "ref", "out", "-m", "psnr", "-f", "csv"
    assert [row["test"] for row in iqa(*run, "--exclude", "sub", "--exclude", "b.*").rows] == ["out/a.png"]
    (tmp_path / "iqa.toml").write_text('exclude = ["sub", "b.*"]')
    assert [row["test"] for row in iqa(*run).rows] == ["out/a.png"]
    assert len(iqa_cli.compare(tmp_path / "ref", tmp_path / "out", "psnr", exclude=["sub", "b.*"])) == 1


def test_the_flag_adds_to_the_key(iqa, folders, tmp_path):
    (tmp_path / "iqa.toml").write_text('exclude = "sub"')
    rows = iqa("compare", "ref", "out", "-m", "psnr", "-f", "csv", "--exclude", "b.*").rows
    assert [row["test"] for row in rows] == ["out/a.png"]


def test_a_bad_glob_and_a_list_of_pairs_are_refused(iqa, folders, tmp_path):
    assert "--exclude has no effect" in iqa("compare", "--pairs", "list.csv", "--exclude", "sub").err
    (tmp_path / "iqa.toml").write_text("exclude = [7]")
    assert "iqa.toml, exclude: 7 is not text" in iqa("compare", "ref", "out").err
