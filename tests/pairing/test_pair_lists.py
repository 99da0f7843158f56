import os

import pytest
from hypothesis import given
from hypothesis import strategies as st

from iqa_cli.errors import InputError
from iqa_cli.pairing import Pair
from iqa_cli.pairing.pair_list import read_pairs
from tests.lists.test_table import save


def test_paths_are_relative_to_the_list_and_keep_its_order(files):
    files("d/r/a.png", "d/t/z.png", "d/=b.png", "far.png")
    far = os.path.abspath("far.png")
    rows = ["x,test,reference", r"1, t\z.png ,.\r\a.png", "2,./=b.png,#fff", f"3,{far},../far.png", "4,,r/a.png", "5,,"]
    assert read_pairs(save("\n".join(rows), "d/list.csv")).pairs == [
        Pair("d/r/a.png", "d/t/z.png", "t/z.png"),
        Pair("#fff", "d/=b.png", "=b.png"),
        Pair("d/../far.png", far, far),
        Pair("d/r/a.png", "", "r/a.png"),
    ]


def test_a_missing_file_spoils_only_its_own_row(files):
    files("a.png")
    missing, good = read_pairs(save("reference,test\na.png,typo.png\na.png,a.png\n")).pairs
    assert str(missing.problem).startswith("typo.png: no such file (list.csv, line 2)")
    assert not good.problem


@pytest.mark.parametrize(
    ("cell", "on_disk"),
    [
        ("\u00e9/\u00e9.png", ["e\u0301/e\u0301.png", "e\u0301/\u00c9.png"]),
        ("e\u0301.png", ["\u00e9.png"]),
        ("e\u0301.png", ["e\u0301.png", "\u00e9.png"]),
        ("caf\udce9.png", ["caf\u00e9.png"]),
        ("caf\udce9.png", ["caf\udce9.png", "caf\u00e9.png"]),
        ("Ж\udc81.png", ["Ж\udc81.png"]),
        ("a\\b.png", ["a\\b.png", "a/b.png"]),
        ('" a.png"', [" a.png", "a.png"]),
    ],
)
def test_the_closest_name_on_disk_is_found(files, any_file_name, cell, on_disk):
    files(*on_disk)
    [pair] = read_pairs(save(f"reference,test\n#000,{cell}\n")).pairs
    assert (pair.test, pair.problem) == (on_disk[0], None)


def test_another_letter_case_is_reported_and_never_guessed(files, any_file_name):
    files("I01.BMP", "ab.png", "AB.png")
    pairing = read_pairs(save("reference,test\ni01.bmp,Ab.png\n"))
    assert pairing.pairs[0].reference == "I01.BMP"
    assert str(pairing.pairs[0].problem).startswith("Ab.png: no such file")
    assert "i01.bmp as I01.BMP" in pairing.messages[0]


def test_another_code_page_is_named_as_the_cause(files):
    files("Жук.png")
    [pair] = read_pairs(save("reference,test\n#000,Жук.png\n".encode("cp1251"))).pairs
    assert "the list is not UTF-8" in str(pair.problem)


@given(start=st.sampled_from([b"", b"\xff\xfe", b"sep=", b"reference,test\n"]), rest=st.binary())
def test_any_bytes_give_pairs_or_a_refusal(tmp_path_factory, start, rest):
    path = save(start + rest, tmp_path_factory.mktemp("list") / "list.csv")
    try:
        assert read_pairs(path).pairs
    except InputError as error:
        assert str(error).startswith(path)
