import os
import shutil

import pytest

from iqa_cli.approval import Request, carry_out, propose
from iqa_cli.errors import InputError


def files(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture
def ref(save_file, photo, spotted, tmp_path):
    """The references of new/, which has one image unchanged, one changed and one new, and lacks one."""
    for name in ("same.png", "changed.png", "old/gone.png"):
        save_file(f"ref/{name}", photo)
    for name, pixels in {"same.png": photo, "changed.png": spotted, "ui/added.png": photo}.items():
        save_file(f"new/{name}", pixels)
    return tmp_path / "ref"


def test_it_replaces_and_adds_but_deletes_only_with_prune(iqa, ref, tmp_path):
    untouched, gone = (ref / "same.png").stat().st_ino, files(ref)["old/gone.png"]
    result = iqa("approve", "ref", "new", input="y\n")
    assert (result.code, result.out.split()) == (0, ["replace", "ref/changed.png", "add", "ref/ui/added.png"])
    assert "gone.png stays" in result.err
    assert files(ref) == files(tmp_path / "new") | {"old/gone.png": gone}
    assert (ref / "same.png").stat().st_ino == untouched
    assert iqa("approve", "ref", "new", "--yes", "--prune").out.split() == ["delete", "ref/old/gone.png"]
    assert files(ref) == files(tmp_path / "new")
    assert "Nothing to approve" in iqa("approve", "ref", "new").err


@pytest.mark.parametrize(
    ("flags", "answer", "code", "says"),
    [
        (["--dry-run", "--yes"], "", 0, "Would replace 1, add 1, delete 1"),
        ([], "n\n", 1, "Nothing was changed"),
        ([], "\n", 1, "Nothing was changed"),
        ([], "", 2, "--yes"),
    ],
)
def test_without_consent_nothing_changes(iqa, ref, flags, answer, code, says):
    before = files(ref)
    result = iqa("approve", "ref", "new", "--prune", *flags, input=answer)
    assert result.code == code and says in result.err and "changed.png" in result.out
    assert files(ref) == before and not (ref / "ui").exists()


def test_the_first_approval_makes_the_folder(iqa, ref, tmp_path):
    assert iqa("approve", "a/b", "new", "--dry-run").code == 0 and not (tmp_path / "a").exists()
    assert iqa("approve", "a/b", "new", "--yes").code == 0
    assert files(tmp_path / "a/b") == files(tmp_path / "new")


def test_one_image_goes_to_its_own_reference(iqa, ref, save_file, spotted):
    test = save_file("new/old/gone.png", spotted)
    before = files(ref)
    assert iqa("approve", "ref", test, "--yes", "--prune").code == 2
    assert iqa("approve", "ref", test, "--yes").code == iqa("approve", "ref/same.png", test, "--yes").code == 0
    assert files(ref) == before | dict.fromkeys(["old/gone.png", "same.png"], test.read_bytes())


def test_one_new_image_goes_into_its_own_subfolder(iqa, ref, save_file, spotted):
    before = files(ref)
    for name in ("old/same.png", "old/first.png"):
        before[name] = save_file(f"new/{name}", spotted).read_bytes()
        assert iqa("approve", "ref", f"new/{name}", "--yes").out.split() == ["add", f"ref/{name}"]
    assert files(ref) == before


def test_one_image_never_takes_the_reference_of_its_namesake(iqa, ref, save_file, spotted):
    before, test = files(ref), save_file("new/mobile/same.png", spotted)
    result = iqa("approve", "ref", test, "--yes")
    assert result.code == 2 and "may be the reference of new/same.png" in result.err and files(ref) == before
    assert iqa("approve", "ref/mobile/same.png", test, "--yes").code == 0
    assert files(ref) == before | {"mobile/same.png": test.read_bytes()}


def test_names_never_pair_by_prefix(iqa, save_file, photo, spotted, tmp_path):
    before = save_file("ref/a.png", photo).read_bytes()
    after = save_file("new/a_k8.png", spotted).read_bytes()
    iqa("approve", "ref", "new", "--yes")
    assert files(tmp_path / "ref") == {"a.png": before, "a_k8.png": after}


def test_another_format_comes_in_under_its_own_extension(iqa, save_file, photo, tmp_path):
    png, jpeg = save_file("ref/a.png", photo).read_bytes(), save_file("new/a.jpg", photo).read_bytes()
    assert iqa("approve", "ref/a.png", "new/a.jpg", "--yes").code == 2
    assert "a.png stays" in iqa("approve", "ref", "new", "--yes").err
    assert files(tmp_path / "ref") == {"a.png": png, "a.jpg": jpeg}
    iqa("approve", "ref", "new", "--yes", "--prune")
    assert files(tmp_path / "ref") == {"a.jpg": jpeg}


def test_a_reference_keeps_its_name_where_it_can(iqa, save_file, photo, spotted, tmp_path):
    save_file("ref/A.jpeg", photo)
    jpeg, png = save_file("new/a.jpg", spotted).read_bytes(), save_file("ref/b.png", photo).read_bytes()
    save_file("new/b.bmp", photo)
    iqa("approve", "ref", "new", "--yes", "--prune")
    assert files(tmp_path / "ref") == {"A.jpeg": jpeg, "b.png": png}


def test_two_images_of_one_stem_both_come_in(iqa, save_file, photo, spotted, tmp_path):
    save_file("ref/a.jpg", photo), save_file("new/a.jpg", spotted), save_file("new/a.jpeg", photo // 2)
    iqa("approve", "ref", "new", "--yes")
    assert files(tmp_path / "ref") == files(tmp_path / "new")


@pytest.mark.parametrize("fault", ["JPEG data", "truncated", "Git LFS", "empty", "broken link"])
def test_a_bad_test_file_leaves_its_reference_and_stops_no_other(iqa, ref, save_file, photo, fault):
    before, path = files(ref)["changed.png"], save_file("new/changed.png", photo // 2)
    if fault == "JPEG data":
        save_file(path, photo, format="jpeg")
    elif fault == "broken link":
        path.unlink(), path.symlink_to("nowhere.png")
    else:
        pointer = b"version https://git-lfs.github.com/spec/v1\n"
        path.write_bytes({"truncated": path.read_bytes()[:9000], "Git LFS": pointer, "empty": b""}[fault])
    result = iqa("approve", "ref", "new", "--yes", "--prune")
    assert result.code == 2 and fault in result.err
    assert files(ref)["changed.png"] == before and "ui/added.png" in files(ref)


@pytest.mark.parametrize("test", ["empty", "missing", "ref", "ref/../ref/", "alias"])
def test_prune_cannot_empty_the_references(iqa, ref, tmp_path, test):
    (tmp_path / "empty").mkdir(), (tmp_path / "alias").symlink_to("ref")
    before = files(ref)
    assert iqa("approve", "ref", test, "--yes", "--prune").code == 2
    assert files(ref) == before


def test_references_behind_a_broken_test_folder_are_not_pruned(iqa, ref, tmp_path):
    (tmp_path / "new/old").symlink_to("unmounted")
    assert "link is broken" in iqa("approve", "ref", "new", "--yes", "--prune").err
    assert "old/gone.png" in files(ref)


def test_a_test_folder_inside_the_references_is_left_alone(iqa, ref, tmp_path):
    tests = files(tmp_path / "new")
    shutil.move(tmp_path / "new", ref)
    assert iqa("approve", "ref", "ref/new", "--yes", "--prune").code == 0
    assert files(ref) == tests | {f"new/{name}": data for name, data in tests.items()}


def test_a_link_is_replaced_and_its_target_is_not(iqa, ref, save_file, photo, tmp_path):
    master = save_file("master.png", photo)
    before = master.read_bytes()
    (ref / "changed.png").unlink(), (ref / "changed.png").symlink_to(master)
    assert "the link itself" in iqa("approve", "ref", "new", "--yes").out
    assert master.read_bytes() == before and files(ref)["changed.png"] == files(tmp_path / "new")["changed.png"]


@pytest.mark.parametrize("target", ["changed.png", "old/gone.png"])
def test_a_link_to_a_reference_that_changes_keeps_its_image(iqa, ref, tmp_path, target):
    (ref / "same.png").unlink(), (ref / "same.png").symlink_to(target)
    iqa("approve", "ref", "new", "--yes", "--prune")
    assert files(ref) == files(tmp_path / "new")


def test_no_test_image_is_deleted_through_a_link(iqa, ref, tmp_path):
    (ref / "other").symlink_to(tmp_path / "new/ui")
    result = iqa("approve", "ref", "new", "--yes", "--prune")
    assert result.code == 2 and "is also the test image" in result.err
    assert (tmp_path / "new/ui/added.png").exists()


def test_nothing_is_pruned_after_a_failure_to_write(iqa, ref):
    (ref / "ui").write_text("a file in the folder's place")
    result = iqa("approve", "ref", "new", "--yes", "--prune")
    assert result.code == 2 and "cannot be written" in result.err and "old/gone.png" in files(ref)


def test_a_step_is_made_wholly_and_as_listed_or_not_at_all(ref, tmp_path, monkeypatch):
    replace, add = propose(Request(str(ref), str(tmp_path / "new")), lambda items, _: items).steps
    before = files(ref)
    (tmp_path / "new/ui/added.png").write_bytes(b"rewritten while the question was open")
    with pytest.raises(InputError, match="changed since it was listed"):
        carry_out(add)

    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="disk is full"):
        carry_out(replace)
    assert files(ref) == before


def test_a_document_among_the_references_is_pruned_only_by_a_check_s_verdict(iqa, ref, tmp_path):
    document = tmp_path / "ref/notes.pdf"
    document.write_bytes(b"%PDF-1.4")
    assert iqa("approve", "ref", "new", "--yes", "--prune").code == 0 and document.exists()
    assert iqa("approve", "ref", "new", "--yes", "--prune", "--failed-only").code == 0 and not document.exists()
