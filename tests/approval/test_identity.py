"""Two paths are the same by what they are on disk."""

import os
import shutil

import pytest

from iqa_cli.approval import Request, propose
from iqa_cli.errors import InputError
from iqa_cli.pairing import pair_paths


@pytest.fixture
def mount(monkeypatch, tmp_path):
    """Give a path a second spelling that resolving links does not undo, like a bind mount or a caseless disk."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(os.path, "realpath", lambda path, **_: os.path.abspath(path))
    return lambda path, spelling: os.symlink(tmp_path / path, spelling)


def steps(reference, test, prune=True):
    proposal = propose(Request(reference, test, prune), lambda items, _: items)
    return [(step.action, step.reference) for step in proposal.steps]


def test_one_folder_under_two_names_is_refused(folders, mount):
    mount("ref", "mounted")
    with pytest.raises(InputError, match="are the same"):
        steps("ref", "mounted")
    with pytest.raises(InputError, match="are the same"):
        steps("ref/a.png", "mounted/a.png", prune=False)
    assert "is also a test folder" in pair_paths("ref", ["mounted"]).messages[0]


def test_a_test_folder_inside_the_references_is_not_pruned_under_its_other_name(folders, mount):
    shutil.move("out", "ref/out")
    mount("ref", "mounted")
    assert steps("ref", "mounted/out") == [("replace", "ref/a.png"), ("replace", "ref/b.png")]
    assert all(pair.reference and pair.test for pair in pair_paths("ref", ["mounted/out"]).pairs)


def test_references_inside_the_test_folder_are_not_approved_into_themselves(folders, mount):
    shutil.move("ref", "out/ref")
    mount("out", "mounted")
    assert steps("mounted/ref", "out") == [("replace", "mounted/ref/a.png"), ("replace", "mounted/ref/b.png")]


def test_no_test_image_is_pruned_through_a_second_mount(folders, mount):
    mount("out/sub", "ref/other")
    with pytest.raises(InputError, match="is also the test image"):
        steps("ref", "out")


def test_a_reference_is_not_its_own_test_image(folders, mount):
    mount("ref", "mounted")
    with pytest.raises(InputError, match="would replace itself"):
        steps("ref", "mounted/a.png", prune=False)


def test_a_test_file_among_the_references_is_pointed_out(iqa, folders):
    assert "though inside ref: ref/sub/c.png" in iqa("approve", "ref", "ref/sub/c.png", "--dry-run").err


def test_a_name_in_another_letter_case_is_not_pruned_once_it_is_replaced(folders, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    os.rename("ref/a.png", "ref/A.png")
    shutil.copy("out/a.png", "out/A.PNG")
    lstat = os.lstat
    respelt = {"ref/a.png": "ref/A.png", "ref/A.PNG": "ref/A.png"}
    monkeypatch.setattr(os, "lstat", lambda path, **options: lstat(respelt.get(path, path), **options))
    assert "delete" not in dict(steps("ref", "out"))


def test_hard_links_are_names_of_their_own(iqa, folders, tmp_path):
    (tmp_path / "ref/b.png").unlink()
    for name in ("ref/b.png", "ref/gone.png", "out/sub/d.png"):
        os.link(tmp_path / "ref/a.png", tmp_path / name)
    assert iqa("approve", "ref/a.png", "out/sub/d.png", "--yes").code == 0
    result = iqa("approve", "ref", "out", "--yes", "--prune")
    assert result.code == 0 and "2 replaced, 1 added, 1 deleted" in result.err


def test_a_disk_without_inodes_falls_back_on_paths(folders, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def without_inode(stat):
        return lambda path, **options: os.stat_result((stat(path, **options)[0], 0, *stat(path, **options)[2:]))

    monkeypatch.setattr(os, "stat", without_inode(os.stat))
    monkeypatch.setattr(os, "lstat", without_inode(os.lstat))
    assert steps("ref", "out") == [("replace", "ref/a.png"), ("replace", "ref/b.png")]
    with pytest.raises(InputError, match="are the same"):
        steps("ref", "./ref")
