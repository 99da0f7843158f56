import os
from itertools import permutations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from iqa_cli.errors import InputError, Problem
from iqa_cli.pairing import Pair, is_colour, natural_key, pair_paths

COMPOSED, DECOMPOSED = "caf\u00e9", "cafe\u0301"


def sides(reference, *tests, match="auto"):
    return [(pair.reference, pair.test) for pair in pair_paths(reference, tests, match).pairs]


def test_two_files_pair_whatever_their_names(files):
    files("a.dat", "out/.b")
    assert pair_paths("a.dat", ["out/.b"]).pairs == [Pair("a.dat", "out/.b", ".b")]
    assert sides("a.dat", "a.dat") == [("a.dat", "a.dat")]


def test_one_reference_stands_against_every_test_but_itself(files):
    files("d/ref.png", "d/k10.png", "d/k2.png", "z.png")
    assert pair_paths("./d/ref.png", ["z.png", "d"]).pairs == [
        Pair("./d/ref.png", "z.png", "z.png"),
        Pair("./d/ref.png", "d/k2.png", "k2.png", "d"),
        Pair("./d/ref.png", "d/k10.png", "k10.png", "d"),
    ]


def test_single_files_with_one_name_are_told_apart(files):
    files("ref.png", "a/out.png", "b/out.png")
    pairs = pair_paths("ref.png", ["a/out.png", "b/out.png"]).pairs
    assert [pair.name for pair in pairs] == ["a/out.png", "b/out.png"]


def test_a_colour_is_a_reference_unless_a_file_has_its_name(files):
    files("t/a.png", "#abc")
    assert sides("#FFab0e", "t") == [("#FFab0e", "t/a.png")]
    assert [is_colour(text) for text in ("#fff", "#abc", "#ffff", "ffab0e", "#fff\n")] == [True] + [False] * 4


def test_trees_pair_by_name_and_never_by_position(files):
    files("r/a.png", "r/gone.png", "r/s/B.png", "t/a.png", "t/a.webp", "t/new.png", "t/S/b.JPG")
    assert sides("r", "t") == [
        ("r/a.png", "t/a.png"),
        ("r/a.png", "t/a.webp"),
        ("r/gone.png", ""),
        ("", "t/new.png"),
        ("r/s/B.png", "t/S/b.JPG"),
    ]


def test_an_exact_name_wins_and_a_tie_spoils_only_its_own_pair(files):
    files("r/a.png", "r/a.bmp", "r/b.png", "r/b.bmp", "t/a.png", "t/b.jpg")
    missing, exact, tied = pair_paths("r", ["t"]).pairs
    assert (missing, exact) == (Pair("r/a.bmp", "", "a.bmp", "t"), Pair("r/a.png", "t/a.png", "a.png", "t"))
    assert "2 references fit equally well (r/b.bmp, r/b.png)" in str(tied.problem)


def test_missing_references_are_reported_for_each_test_folder(files):
    files("r/a.png", "r/b.png", "y/a.png", "x/b.png")
    pairs = pair_paths("r", ["y", "x"]).pairs
    assert [(pair.group, pair.name) for pair in pairs if not pair.test] == [("y", "b.png"), ("x", "a.png")]


def test_a_single_file_pairs_by_the_longest_end_of_its_path(files):
    files("r/a.png", "r/dark/a.png", "r/other.png", "t/dark/a.png", "t/a.jpg", "t/new.png")
    assert pair_paths("r", ["t/dark/a.png", "t/a.jpg", "t/new.png"]).pairs == [
        Pair("r/dark/a.png", "t/dark/a.png", "dark/a.png"),
        Pair("r/a.png", "t/a.jpg", "a.jpg"),
        Pair("", "t/new.png", "new.png"),
    ]


def test_nested_folders_and_files_stay_on_their_own_side(files):
    files("d/a.png", "d/inner/a.png", "e/a.png", "e/a_k8.png")
    assert sides("d", "d/inner/") == [("d/a.png", "d/inner/a.png")]
    assert sides("d/inner", "d") == [("d/inner/a.png", "d/a.png")]
    assert sides("e", "e/a_k8.png") == [("e/a.png", "e/a_k8.png")]


def test_a_folder_against_itself_says_so(files):
    files("d/a.png")
    pairing = pair_paths("d", ["./d"])
    assert pairing.pairs == [Pair("d/a.png", "./d/a.png", "a.png", "./d")]
    assert "with themselves" in pairing.messages[0]


@pytest.mark.parametrize(
    ("test", "reference"),
    [
        ("coffee_k8.png", "coffee.png"),
        ("COFFEE-8.jpg", "coffee.png"),
        ("coffee.q5.png", "coffee.png"),
        ("coffee (1).png", "coffee.png"),
        ("coffee.jpg", "coffee.png"),
        ("coffee_cup_k8.png", "coffee_cup.png"),
        ("coffee_cupboard.png", "coffee.png"),
        ("coffee/k8.png", "coffee.png"),
        ("coffee/coffee_cup_k8.png", "coffee_cup.png"),
        ("jpeg/coffee_q5.png", None),
        ("b/tea_k8.png", "b/tea.png"),
        ("b/tea/k8.png", "b/tea.png"),
        ("coffeepot.png", None),
    ],
)
def test_prefix(files, test, reference):
    files("r/coffee.png", "r/coffee_cup.png", "r/a/tea.png", "r/b/tea.png", f"t/{test}")
    assert (f"r/{reference}" if reference else "", f"t/{test}") in sides("r", "t", match="prefix")


def test_the_test_folder_itself_may_name_the_reference(files):
    files("r/coffee.png", "out/coffee/k8.png")
    assert sides("r", "out/coffee") == sides("r", "out/coffee/k8.png") == [("r/coffee.png", "out/coffee/k8.png")]


@pytest.mark.parametrize("names", [("r/x.png", "r/x.bmp", "t/x_1.png"), ("r/1.png", "r/2.png", "t/1/2.png")])
def test_prefix_never_guesses(files, names):
    files(*names)
    [pair] = pair_paths("r", ["t"], "prefix").pairs
    assert "2 references fit equally well" in str(pair.problem)


def test_auto_uses_prefixes_only_when_nothing_pairs_by_name(files):
    files("r/a.png", "t/a_1.png")
    assert sides("r", "t") == [("r/a.png", "t/a_1.png")]
    assert "paired by prefix" in pair_paths("r", ["t"]).messages[0]
    assert sides("r", "t", match="name") == [("r/a.png", ""), ("", "t/a_1.png")]
    files("t/a.png")
    assert sides("r", "t") == [("r/a.png", "t/a.png"), ("", "t/a_1.png")]
    assert pair_paths("r", ["t"]).messages == []


def test_skipped_files_are_counted_and_hidden_ones_are_not(files):
    files("r/a.png", "r/x.svg", "t/a.png", "t/x.SVG", "t/README", "t/._a.png", "t/.git/b.png")
    pairing = pair_paths("r", ["t"])
    assert len(pairing.pairs) == 1
    assert pairing.messages == ["Skipped files that are not in a known image format: 1 without extension, 2 .svg"]


def test_unicode_forms_and_undecodable_names_pair(files, any_file_name):
    files(f"r/{COMPOSED}/a.png", f"t/{DECOMPOSED}/a.png", "r/\udcff.png", "t/\udcff.png", "r/Ж.png", "t/ж.jpg")
    assert sides("r", "t") == [
        (f"r/{COMPOSED}/a.png", f"t/{DECOMPOSED}/a.png"),
        ("r/\udcff.png", "t/\udcff.png"),
        ("r/Ж.png", "t/ж.jpg"),
    ]


def test_both_unicode_forms_in_one_folder_keep_their_own_partners(files, any_file_name):
    files(*(f"{side}/{name}.png" for side in "rt" for name in (COMPOSED, DECOMPOSED)))
    assert sides("r", "t") == [(f"r/{name}.png", f"t/{name}.png") for name in (DECOMPOSED, COMPOSED)]


def test_links_are_followed_but_loops_are_not(files):
    files("r/a.png", "r/linked/b.png", "r/broken.png", "t/a.png", "elsewhere/b.png")
    links = {"linked": "../elsewhere", "here": ".", "up": "..", "broken.png": "nowhere", "self": "self"}
    for name, target in links.items():
        os.symlink(target, f"t/{name}")
    assert sides("r", "t") == [(f"r/{name}", f"t/{name}") for name in ("a.png", "broken.png", "linked/b.png")]
    messages = pair_paths("r", ["t"]).messages
    assert [message.split(":")[0] for message in messages] == ["Skipped t/here", "Skipped t/self", "Skipped t/up"]


def test_folders_that_all_link_to_each_other_do_not_hang(files):
    files("ref.png", *(f"t/{index}/a.png" for index in range(12)))
    for source, target in permutations(range(12), 2):
        os.symlink(f"../{target}", f"t/{source}/to{target}")
    assert {f"t/{index}/a.png" for index in range(12)} <= {test for _, test in sides("ref.png", "t")}


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_pipe_in_a_folder_is_skipped(files):
    files("ref.png", "t/a.png")
    os.mkfifo("t/pipe.png")
    assert pair_paths("ref.png", ["t"]).messages == ["Skipped t/pipe.png: not a regular file"]


@pytest.mark.parametrize("closed", ["r/s", "t/s"])
def test_files_opposite_an_unreadable_folder_are_neither_new_nor_missing(files, monkeypatch, closed):
    files("r/a.png", "r/s/b.png", "t/a.png", "t/s/b.png")
    scandir = os.scandir

    def guarded(path):  # permissions would not stop root
        if path == closed:
            raise PermissionError(13, "Permission denied")
        return scandir(path)

    monkeypatch.setattr(os, "scandir", guarded)
    problem = Problem("cannot list the folder (Permission denied)", "make it readable", closed)
    problems = {pair.name: pair.problem for pair in pair_paths("r", ["t"]).pairs}
    assert problems == {"a.png": None, "s": problem, "s/b.png": problem}


def test_a_missing_or_empty_test_among_several_is_one_problem(files):
    files("r/a.png", "t/a.png", "empty/notes.txt")
    missing, empty, good = pair_paths("r/a.png", ["typo", "empty", "t"]).pairs
    assert str(missing.problem).startswith("typo: no such file")
    assert "no test images, only 1 .txt" in str(empty.problem)
    assert not good.problem
    assert [bool(pair.problem) for pair in pair_paths("r", ["typo", "t"]).pairs] == [True, False]


def test_an_empty_reference_folder_makes_every_test_new(files):
    files("r/.keep", "t/a.png")
    assert sides("r", "t") == [("", "t/a.png")]


@pytest.mark.parametrize(
    ("reference", "tests", "cause"),
    [
        ("typo", ["r"], "typo: no such file"),
        ("#ffab0", ["r"], "write a colour like"),
        ("r", ["typo"], "typo: no such file"),
        ("r", ["empty"], "nothing to compare"),
        ("r/a.png", ["r"], "nothing to compare"),
        ("r", [], "nothing to compare"),
    ],
)
def test_refusals(files, reference, tests, cause):
    files("r/a.png", "empty/.keep")
    with pytest.raises(InputError, match=cause):
        pair_paths(reference, tests)


def test_natural_order():
    names = ["a/2.png", "a/10.png", "a-b/1.png", "k02.png", "k2.png", "K3.png", "k10.png", "k²", "l" + "9" * 5000]
    assert sorted(names[5:] + names[:5][::-1], key=natural_key) == names


@given(st.lists(st.integers(min_value=0)))
def test_numbers_in_names_sort_by_value(numbers):
    assert sorted(numbers, key=lambda number: natural_key(f"k{number}.png")) == sorted(numbers)


def test_the_ivc_folders_pair_as_their_score_list_does(shared, monkeypatch):
    monkeypatch.chdir(shared / "outside" / "ivc")
    with open("scores.csv") as listing:
        expected = [tuple(line.split(",")[:2]) for line in listing][1:]
    assert sorted(sides("ref", "test")) == sorted(expected)
