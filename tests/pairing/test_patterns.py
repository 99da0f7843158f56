"""Which files patterns pair, and the fields that they give."""

import os
from pathlib import Path

import pytest

from iqa_cli.errors import InputError
from iqa_cli.pairing import Selection, pair_arguments

REF = "ref/{name}.png"
FLAT = "out/{name}_{tool}_{k}.png"


def pairing(reference, *tests, match="auto", exclude=()):
    return pair_arguments(reference, tests, match, Selection(exclude))


def rows(*arguments, **options):
    """The reference, the test image and the values of each pair."""
    pairs = pairing(*arguments, **options).pairs
    return [(pair.reference, pair.test, *(value for _, value in pair.fields)) for pair in pairs]


@pytest.mark.parametrize(
    ("patterns", "row"),
    [
        (("HR/{name}.png", "x4/{name}x4.png"), ("HR/0801.png", "x4/0801x4.png", "0801")),
        (("{name}_HR.png", "{name}_SR.png"), ("a_1_HR.png", "a_1_SR.png", "a_1")),
        (("{name}_HR.png", "{name}.png"), ("a_HR.png", "a.png", "a")),
        (("{name}/gt.png", "{name}/{m}.png"), ("a/gt.png", "a/out.png", "a", "out")),
        (("runs/gt/{name}.png", "runs/{m}/{name}.png"), ("runs/gt/a.png", "runs/x/a.png", "a", "x")),
        ((REF, "o/{k}/{name}_{k}_{t}.png"), ("ref/a.png", "o/1_5/a_1_5_x_y.png", "a", "1_5", "x_y")),
        ((REF, "o/{name}{k}.png"), ("ref/a1.png", "o/a116.png", "a1", "16")),
        ((REF, "o/{t}_{name}.png"), ("ref/a_b.png", "o/x_y_a_b.png", "a_b", "x_y")),
        (("r/{name}_{iso}.png", "o/{name}.png"), ("r/a_b_100.png", "o/a_b.png", "a_b", "100")),
        (("r/{a}_{b}.png", "o/{a}/{b}.png"), ("r/city_left_eye.png", "o/city/left_eye.png", "city", "left_eye")),
        (("r[1]/{name}(+).png", "o/{name}$[a].png"), ("r[1]/a*(+).png", "o/a*$[a].png", "a*")),
        (("{p}/r/{name}.png", "{p}/{name}.png"), ("{p}/r/a.png", "{p}/a.png", "a")),
        ((REF, "o/{name}{1}.png"), ("ref/a.png", "o/a{1}.png", "a")),
        ((REF, "o/{m}/.cache/.{name}.dat"), ("ref/a.png", "o/x/.cache/.a.dat", "a", "x")),
        ((REF, "o/{name}_{größe}.png"), ("ref/caf\u00e9.png", "o/cafe\u0301_8.png", "caf\u00e9", "8")),
        (("ref", "o/{img}x4.png"), ("ref/a.v2.bmp", "o/a.v2x4.png", "a.v2")),
        (("d", "d/{name}_{k}.png"), ("d/a.png", "d/a_8.png", "a", "8")),
        (("d", "d/{m}/{name}.png"), ("d/a.png", "d/x/a.png", "x", "a")),
        (("o/a_0.png", "o/a_{k}.png"), ("o/a_0.png", "o/a_8.png", "8")),
        ((REF, "o"), ("ref/a.png", "o/a.jpg", "a")),
        (("d/{name}_HR.png", "d"), ("d/a_HR.png", "d/a_HR_x4.png", "a")),
        (("{name}.png", "a_8.png"), ("a.png", "a_8.png", "a")),
        (("runs/gt", "runs/{m}"), ("runs/gt/ui/a.png", "runs/x/ui/a.png", "x")),
        ((REF, "runs/{m}/"), ("ref/a.png", "runs/x/a.png", "a", "x")),
    ],
)
def test_one_reference_pairs_with_one_test_image(files, patterns, row):
    files(*row[:2])
    assert rows(*patterns) == [row]
    assert not [message for message in pairing(*patterns).messages if "prefix" not in message]


def test_the_longest_reference_wins_and_then_the_earlier_field(files):
    files("ref/cat.png", "ref/cat_2.png", "out/cat_2_median_cut_8.png", "out/cat_median_cut_8.png")
    assert rows(REF, FLAT) == [
        ("ref/cat.png", "out/cat_median_cut_8.png", "cat", "median_cut", "8"),
        ("ref/cat_2.png", "out/cat_2_median_cut_8.png", "cat_2", "median_cut", "8"),
    ]


@pytest.mark.parametrize("values", [["-1", "0.25", "0.5", "8", "032"], ["best", "q9", "q10"]])
def test_rows_are_in_the_order_of_the_values(files, values):
    files(*(f"out/{value}.png" for value in values))
    assert [row[2] for row in rows("#fff", "out/{k}.png")] == values


def test_each_combination_is_checked_and_a_stray_file_makes_none(files):
    files("ref/a.png", "ref/b.png", "out/a_m_c_8.png", "out/b_m_c_8.png", "out/a_o_32.png")
    files("out/new_m_c_8.png", "out/contact_sheet_v_2.png")
    assert rows(REF, FLAT) == [
        ("ref/a.png", "out/a_m_c_8.png", "a", "m_c", "8"),
        ("ref/a.png", "out/a_o_32.png", "a", "o", "32"),
        ("ref/b.png", "out/b_m_c_8.png", "b", "m_c", "8"),
        ("ref/b.png", "", "b", "o", "32"),
        ("", "out/new_m_c_8.png", "new", "m_c", "8"),
        ("", "out/contact_sheet_v_2.png"),
    ]


def test_an_empty_folder_lacks_every_image_but_one_of_logs_is_no_combination(files):
    files("ref/a.png", "runs/good/a.png", "runs/logs/a.txt")
    Path("runs/crashed").mkdir()
    arguments = REF, "runs/{m}/{name}.png"
    assert rows(*arguments) == [("ref/a.png", "", "a", "crashed"), ("ref/a.png", "runs/good/a.png", "a", "good")]
    assert pairing(*arguments).messages == ["Skipped what fits no pattern: runs/logs/a.txt"]


def test_a_field_that_differs_in_every_file_does_not_square_the_rows(files):
    files(*(f"ref/{n}.png" for n in range(121)), *(f"out/{n}_h{n}.png" for n in range(120)))
    found = pairing(REF, "out/{name}_{hash}.png")
    assert len(found.pairs) == 121
    assert [pair.reference for pair in found.pairs if not pair.test] == ["ref/120.png"]
    assert "120 combinations of hash" in found.messages[0]


@pytest.mark.parametrize(
    ("patterns", "names", "readings"),
    [
        (
            (REF, "o/{t}_{name}_{k}.png"),
            ["ref/cat.png", "ref/dog.png", "o/x_cat_dog_8.png"],
            "t=x_cat, name=dog, k=8 with ref/dog.png or t=x, name=cat, k=dog_8 with ref/cat.png",
        ),
        (
            ("r/{a}/{b}.png", "o/{a}_{b}.png"),
            ["r/x/y_z.png", "r/x_y/z.png", "o/x_y_z.png"],
            "a=x_y, b=z with r/x_y/z.png or a=x, b=y_z with r/x/y_z.png",
        ),
        (
            ("r/{name}.{ext}", "o/{name}.jpg"),
            ["r/a.bmp", "r/a.png", "o/a.jpg"],
            "name=a with r/a.bmp or name=a with r/a.png",
        ),
        (
            ("{name}.png", "{name}_{k}.png"),
            ["a.png", "a_2.png", "a_2_8.png"],
            "name=a_2, k=8 with a_2.png or name=a, k=2_8 with a.png",
        ),
    ],
)
def test_what_is_ambiguous_is_an_error_that_gives_the_readings(files, patterns, names, readings):
    files(*names)
    pairs = pairing(*patterns).pairs
    [unclear] = [pair for pair in pairs if pair.problem]
    assert (unclear.reference, unclear.test) == ("", names[-1])
    assert unclear.problem.cause == f"ambiguous, it has 2 readings ({readings})"
    assert all(pair.test for pair in pairs)


def test_both_sides_may_share_a_folder_with_several_test_patterns(files):
    files("img_1.png", "img_1_a.png", "img_1_b.png", "img_2.png", "img_2_a.png")
    assert rows("{name}.png", "{name}_a.png", "./{name}_b.png") == [
        ("img_1.png", "img_1_a.png", "img_1"),
        ("img_2.png", "img_2_a.png", "img_2"),
        ("img_1.png", "./img_1_b.png", "img_1"),
        ("img_2.png", "", "img_2"),
    ]


def test_test_patterns_may_have_different_fields_and_overlap(files):
    files("ref/a.png", "out/a.png", "out/a_8.png", "more/x/a.png")
    arguments = REF, "out/{name}.png", "out/{name}_{k}.png", "more/{m}/{name}.png"
    assert pairing(*arguments).fields == ("name", "k", "m")
    assert [pair.fields[1:] for pair in pairing(*arguments).pairs] == [(), (("k", "8"),), (("m", "x"),)]


def test_one_test_pattern_that_finds_nothing_is_an_error_row(files):
    files("ref/a.png", "out/a.png")
    good, bad = pairing(REF, "out/{name}.png", "out/{name}.jpg").pairs
    assert (good.test, good.problem) == ("out/a.png", None)
    assert "no file fits" in bad.problem.cause


def test_hidden_files_are_ignored_and_others_that_do_not_fit_are_counted(files):
    files("ref/a.png", "ref/.b.png", "out/a.jpg", "out/._a.jpg", "out/a.txt", "out/sub/a.jpg", "ref/c.gif")
    assert rows(REF, "out/{name}.{ext}") == [("ref/a.png", "out/a.jpg", "a", "jpg")]
    assert pairing(REF, "out/{name}.{ext}").messages == ["Skipped what fits no pattern: 2 files, such as ref/c.gif"]


def test_an_excluded_reference_takes_its_test_images_with_it(files):
    files("ref/cat.png", "ref/cat_2.png", "o/new/cat_8.png", "o/new/cat_2_8.png", "o/old/cat_8.png")
    for reference in (REF, "ref"):
        pairs = pairing(reference, "o/{m}/{name}_{k}.png", exclude=("cat_2.png", "old/")).pairs
        assert [(pair.reference, pair.test) for pair in pairs] == [("ref/cat.png", "o/new/cat_8.png")]


def test_match_applies_to_a_test_folder(files):
    files("ref/a.png", "out/a_8.png")
    assert rows(REF, "out", match="prefix") == [("ref/a.png", "out/a_8.png", "a")]
    assert "as a pattern too" in pairing(REF, "out", match="name").dead_end.remedy


def test_a_file_whose_name_has_braces_is_no_pattern(files):
    files("{a}.png", "{b}.png")
    assert rows("{a}.png", "{b}.png") == [("{a}.png", "{b}.png")]


def test_a_quoted_tilde_is_the_home_folder(files, tmp_path, monkeypatch):
    files("home/a.png")
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    assert rows("#fff", "~/{name}.png") == [("#fff", str(tmp_path / "home/a.png"), "a")]


def test_a_folder_that_cannot_be_listed_is_an_error_row(files, monkeypatch):
    files("ref/a.png", "o/x/a.png", "o/closed/a.png")
    listdir = os.listdir

    def refusing(path):
        if path == "o/closed":
            raise PermissionError(13, "Permission denied")
        return listdir(path)

    monkeypatch.setattr(os, "listdir", refusing)
    good, bad = pairing(REF, "o/{m}/{name}.png").pairs
    assert good.test == "o/x/a.png"
    assert str(bad.problem) == "o/closed: cannot list the folder (Permission denied); make it readable"


def test_a_pipe_and_a_broken_link_to_a_folder_are_skipped_with_a_message(files):
    files("o/x/a.png")
    os.mkfifo("o/x/b.png")
    os.symlink("gone", "o/y")
    found = pairing("#fff", "o/{m}/{name}.png")
    assert [pair.test for pair in found.pairs] == ["o/x/a.png"]
    assert found.messages == ["Skipped o/y: the link is broken", "Skipped o/x/b.png: not a regular file"]


@pytest.mark.parametrize(
    ("reference", "test", "message"),
    [
        (REF, "out/{nmae}_{k}.png", "shares no field with ref/{name}.png"),
        (REF, "out/{Name}_{k}.png", "differ only in letter case"),
        (REF, "out/{name}_{tool}{k}.png", "ambiguous where {tool} ends and {k} begins"),
        (REF, "out/{name}.jpg", "no file fits the pattern (it passed over out/a_q8.png)"),
        (REF, "otu/{name}.png", "there is no folder otu/"),
        (REF, "out/{name}_*.png", "in place of * or ?"),
        (REF, "out/{name}_{k.png", "write a field as a word between braces"),
        (REF, "out/{}.png", "write a field as a word between braces"),
        (REF, "out/{name}_q8.{png,jpg}", "only a shell expands a list"),
        (REF, "{out,more}", "only a shell expands a list"),
        (REF, "ref/{name}.{ext}", "nothing fits the pattern but the references"),
        (REF, "deep/{name}/", "it names folders"),
        ("deep/{set}", "out", "it names folders"),
        ("ref/{name}.jpg", "out", "ref/{name}.jpg: no file fits"),
        ("ref", "out/{img}_{k}.png", "call it {name}"),
        ("deep", "out/{name}_{k}.png", "it has images in subfolders"),
    ],
)
def test_a_pattern_that_cannot_be_used_says_why(files, reference, test, message):
    files("ref/a.png", "out/a_q8.png", "deep/day/a.png")
    with pytest.raises(InputError) as error:
        pairing(reference, test)
    assert message in str(error.value)
