import pytest

from iqa_cli.errors import InputError
from iqa_cli.studies.sweep.colours.palettes import Palette
from iqa_cli.studies.sweep.files import Source, saved_names
from iqa_cli.studies.sweep.kinds import KINDS
from iqa_cli.studies.sweep.original import DistortionOptions
from iqa_cli.studies.sweep.steps import parse_kinds, parse_levels, steps_of

PALETTE = Palette("sets/warm.gpl", ((0, 0, 0),))


def planned(kinds, *levels, palettes=()):
    return [(step.kind.name, step.level) for step in steps_of(parse_kinds(kinds), levels, palettes)]


def test_levels_are_as_typed():
    assert [str(level) for level in parse_levels("0-6:0.2")][13:16] == ["2.6", "2.8", "3"]
    assert parse_levels(" 8, 2 - 4,3.0,.5,10-15:4,") == [8, 2, 3, 4, 0.5, 10, 14]


def test_every_kind_has_default_levels_within_its_bounds():
    assert {name for name, _ in planned(",".join(KINDS), palettes=[PALETTE])} == set(KINDS)
    assert planned("kmeans") == [("kmeans", k) for k in range(1, 21)]


def test_levels_for_one_kind_come_before_those_for_all():
    steps = planned("JPEG, blur,webp,jpeg", "50", "blur=1", "blur=2")
    assert steps == [("jpeg", 50), ("blur", 1), ("blur", 2), ("webp", 50)]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["sharpen"], "choose from .*kmeans"),
        ([","], "not a kind"),
        (["kmeans", "0-3"], "0 is not a level of kmeans"),
        (["kmeans", "2.5"], "whole numbers"),
        (["jpeg,contrast", "50"], "--levels contrast="),
        (["blur", "-1"], "cannot read '-1'"),
        (["blur", "nan"], "cannot read"),
        (["blur", ""], "cannot read"),
        (["blur", "1-2:0"], "larger step"),
        (["blur", "0-99:0.0001"], "larger step"),
        (["contrast", "0.2-0.8"], "shorter than its step"),
        (["blur", "noise=1"], "no levels of 'noise'"),
        (["blur,noise", "blur=1,noise=2"], "repeat --levels"),
        (["palette"], "--palette FILE"),
        (["palette", "warm.gpl"], "--palette FILE"),
    ],
)
def test_bad_plans_are_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        planned(*arguments)


def names(*paths, kinds="blur", palettes=(), **options):
    sources = [Source(path, path.rpartition("/")[2]) for path in paths]
    return list(
        saved_names(sources, steps_of(parse_kinds(kinds), ["2"], palettes), DistortionOptions(**options)).values()
    )


def test_saved_names_say_how_the_picture_was_made():
    assert names("in/a.jpg", kinds="blur,kmeans,palette", palettes=[PALETTE], space="lab", dither=True) == [
        "a_blur_2.png",
        "a_kmeans_2_lab_dithered.png",
        "a_palette_warm.gpl_lab_dithered.png",
    ]


def test_saved_names_pair_with_one_image_only():
    assert names("a.png", "a_blur.png") == ["a-blur-2.png", "a_blur_blur_2.png"]
    assert names("in/day/a.png", "in/night/a.png") == ["day/a_blur_2.png", "night/a_blur_2.png"]
    with pytest.raises(InputError, match=r"copies of a\.png could be taken for those of a\.jpg"):
        names("a.png", "a.jpg")
    with pytest.raises(InputError, match="different names"):
        names("a.png", kinds="blur,palette", palettes=[PALETTE, Palette("warm.gpl", ())])
