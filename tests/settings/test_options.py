"""Everything that should follow from an option's one declaration does."""

import inspect
import json

import pytest

import iqa_cli
from iqa_cli.declaring import options_of
from iqa_cli.images import ReadOptions
from iqa_cli.settings.options import OPTIONS, Settings
from iqa_cli.testing import assert_similar

FUNCTIONS = [iqa_cli.score, iqa_cli.compare, assert_similar]


@pytest.mark.parametrize("function", FUNCTIONS)
def test_every_public_function_has_a_keyword_for_each_reading_option(function):
    parameters = inspect.signature(function).parameters
    assert [option.name for option in options_of(ReadOptions) if option.name not in parameters] == []


def test_compare_has_a_keyword_for_each_option_of_scoring():
    parameters = inspect.signature(iqa_cli.compare).parameters
    assert [option.name for option in options_of(Settings) if option.name not in parameters] == []


@pytest.mark.parametrize("function", FUNCTIONS)
def test_a_keyword_is_typed_and_has_the_declared_default(function):
    for name, parameter in inspect.signature(function).parameters.items():
        assert parameter.annotation is not parameter.empty
        if name in OPTIONS and parameter.default is not None:
            assert OPTIONS[name].type.parse(parameter.default) == OPTIONS[name].default, name


@pytest.mark.parametrize("command", ["compare", "sweep", "validate"])
def test_every_command_that_scores_has_the_reading_flags(iqa, command):
    words = iqa(command, "--help").out.split()
    assert [option.flags[-1] for option in options_of(ReadOptions) if option.flags[-1] not in words] == []


def test_compare_has_a_flag_and_a_settings_key_for_every_option(iqa, folders, tmp_path):
    words = iqa("compare", "--help").out.split()
    assert [option.flags[-1] for option in OPTIONS.values() if option.flags[-1] not in words] == []
    (tmp_path / "iqa.toml").write_text("unheard-of = 1")
    keys = iqa("compare", "ref", "out").err.strip().partition("the keys here are ")[2].split(", ")
    assert keys == [*(option.key for option in OPTIONS.values()), "overrides"]


def test_results_record_just_the_options_that_affect_scores(iqa, folders):
    run = json.loads(iqa("compare", "ref", "out", "-m", "psnr", "--no-icc", "--crop", "0,1,8,9", "-f", "json").out)
    declared = [option.name for option in options_of(Settings) if option.affects_scores]
    assert list(run["settings"]) == [*declared, "overrides"]
    assert (run["settings"]["icc"], run["settings"]["crop"]) == (False, [0, 1, 8, 9])


def test_one_check_serves_the_flag_the_key_and_the_keyword(iqa, folders, photo, tmp_path):
    complaint = "is out of range; give a number from 0 up"
    assert f"--jnd: -1.0 {complaint}" in iqa("compare", "ref", "out", "--jnd", "-1").err
    (tmp_path / "iqa.toml").write_text("jnd = -1")
    assert f"iqa.toml, jnd: -1 {complaint}" in iqa("compare", "ref", "out").err
    with pytest.raises(iqa_cli.InputError, match=f"^jnd: -1 {complaint}"):
        iqa_cli.score(photo, photo, jnd=-1)


@pytest.mark.parametrize(
    ("name", "value", "flags"),
    [
        ("bits", 8, ("--bits", 8)),
        ("clip", True, ("--clip",)),
        ("ignored", "skip", ("--ignored", "skip")),
        ("fit", "common", ("--fit", "common")),
        ("fit", "pad", ("--fit", "pad")),
    ],
)
def test_a_remedy_is_a_key_and_a_keyword_and_is_recorded(iqa, folders, tmp_path, name, value, flags):
    run = "compare", "ref", "out", "-m", "psnr", "-o", "scores.csv", "--resume"
    assert iqa(*run).code == 0
    assert f"other settings ({name} was" in iqa(*run, *flags).err
    (tmp_path / "iqa.toml").write_text(f"{name} = {json.dumps(value)}")
    assert json.loads(iqa("compare", "ref", "out", "-m", "psnr", "-f", "json").out)["settings"][name] == value
    assert len(iqa_cli.compare(tmp_path / "ref", tmp_path / "out", "psnr", **{name: value})) == 3
