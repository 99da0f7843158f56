"""The command that a red check prints works, and `iqa approve --failed-only` touches nothing that passes."""

import os

import numpy as np
import pytest

from tests.checks.regression.pages import PATCH, page


def test_only_the_failure_is_replaced(accept, shots):
    assert accept("ref", "out") == ["replace ref/ui/changed.png"]


@pytest.mark.parametrize(
    "flags", [("--strict",), ("--max", "md=0", "-m", "md", "-c", "rgb", "--no-icc"), ("--config", "my rules.toml")]
)
def test_the_command_judges_with_the_flags_of_the_check(accept, shots, write, flags):
    write("my rules.toml", "max = { md = 0 }")
    assert accept("ref", "out", *flags, "--ignore", PATCH) == ["replace ref/noisy.png"]


def test_the_command_loads_the_plug_ins_of_the_check(accept, shots, calls):
    assert accept("ref", "out", "--plugin", "plugin.py", "--max", "counted_rgb=1") == ["replace ref/ui/changed.png"]


def test_the_command_sets_aside_the_settings_that_the_check_did(accept, shots, write):
    write("iqa.toml", "max = { md = 255 }")
    assert accept("ref", "out", "--no-config") == ["replace ref/ui/changed.png"]


@pytest.mark.parametrize("folder", ["it's $HOME *", "-ref", "two\nlines", os.fsdecode(b"caf\xe9")])
def test_odd_paths_survive_the_shell(accept, save, folder):
    save(f"{folder}/a.png", page()), save("out/a.png", page(patch=True)), save("out/the diffs/a.png", page())
    assert len(accept("--exclude", "the diffs/*", "--", folder, "out")) == 1


def test_new_missing_resized_and_converted_files_are_accepted(accept, save, write):
    save("ref/gone.png", page()), write("out/new.svg", "<svg/>")
    save("ref/tall.png", page()), save("out/tall.png", page(height=200))
    save("ref/a.png", page()), save("out/a.bmp", page(patch=True))
    assert accept("ref", "out") == [
        "add     ref/a.bmp",
        "add     ref/new.svg",
        "replace ref/tall.png",
        "delete  ref/a.png",
        "delete  ref/gone.png",
    ]


def test_a_missing_file_that_is_allowed_is_not_deleted(accept, shots, save):
    save("ref/elsewhere.png", page())
    assert accept("ref", "out", "--allow-missing") == ["replace ref/ui/changed.png"]


def test_masks_and_excluded_references_are_not_deleted(accept, save, write):
    for name in ("ref/a.png", "out/a.png", "ref/gone.png", "ref/drafts/b.png"):
        save(name, page())
    save("ref/mask.png", np.eye(160, 240, dtype=bool))
    write("iqa.toml", 'exclude = "drafts"\n[[overrides]]\nglob = "gone.png"\nmask = "ref/mask.png"')
    assert accept("ref", "out") == ["delete  ref/gone.png"]


def test_a_file_with_the_wrong_extension_is_accepted_as_it_was_checked(accept, save):
    save("ref/a.png", page(), format="BMP"), save("out/a.png", page(patch=True), format="BMP")
    assert accept("ref", "out") == ["replace ref/a.png"]


@pytest.mark.parametrize("reference", ["ref", "ref/ui/changed.png"])
def test_one_file_is_accepted(accept, shots, reference):
    assert accept(reference, "out/ui/changed.png") == ["replace ref/ui/changed.png"]


def test_no_command_is_given_that_would_be_refused(iqa, save):
    result = iqa("check", save("a.png", page()), save("b.bmp", page(patch=True)))
    assert "iqa approve" not in result.out and "convert b.bmp and save it as a.png" in result.out


def test_the_first_references_can_be_made_with_the_same_command(iqa, shots):
    assert "3 added" in iqa("approve", "first", "out", "--failed-only", "--yes").err


def test_what_cannot_be_judged_is_not_approved(iqa, shots, write, tmp_path):
    write("ref/same.png", "version https://git-lfs.github.com/spec/v1")
    result = iqa("approve", "ref", "out", "--failed-only", "--yes")
    assert (result.code, result.out) == (2, "replace ref/ui/changed.png\n") and "git lfs pull" in result.err
    assert (tmp_path / "ref/same.png").read_text().startswith("version")


def test_a_passing_link_to_a_failing_reference_still_passes_afterwards(accept, shots, tmp_path):
    (tmp_path / "ref/noisy.png").unlink()
    (tmp_path / "ref/noisy.png").symlink_to("ui/changed.png")
    assert accept("ref", "out") == ["replace ref/noisy.png (the link itself)", "replace ref/ui/changed.png"]


@pytest.mark.parametrize("flags", [("--strict",), ("--max", "md=1")])
def test_a_limit_without_failed_only_is_refused(iqa, shots, flags):
    result = iqa("approve", "ref", "out", "--yes", *flags)
    assert result.code == 2 and f"{flags[0]} has no effect without --failed-only" in result.err


def test_a_plain_approval_needs_no_plug_in_that_the_settings_name(iqa, shots, write):
    write("iqa.toml", 'metrics = ["mine"]\nexclude = ["ui/"]')
    assert iqa("approve", "ref", "out", "--yes").out == "replace ref/noisy.png\n"


def test_a_wrong_path_gets_no_command_that_would_delete_every_reference(iqa, save):
    save("ref/firefox/a.png", page()), save("out/firefox/a.png", page())
    result = iqa("check", "ref", "out/firefox")
    assert result.code == 1 and "check both paths" in result.out and "approve" not in result.out


def test_a_reference_that_another_test_image_uses_is_not_announced_as_deleted(iqa, save):
    save("ref/a.png", page()), save("out/a.png", page()), save("out/a.bmp", page(patch=True))
    result = iqa("check", "ref", "out")
    assert result.code == 1 and "--failed-only --yes" in result.out and "delete" not in result.out


def test_a_hidden_image_is_not_skipped_in_silence(iqa, save):
    save("ref/a.png", page()), save("out/a.png", page()), save("out/.btn.png", page())
    assert "Skipped out/.btn.png" in iqa("check", "ref", "out").out
    assert "Skipped" not in iqa("compare", "ref", "out", "-m", "psnr").err
