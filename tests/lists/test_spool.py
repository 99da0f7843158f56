"""Lists that are held outside memory behave as the built-in ones do."""

import io
import tempfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

from iqa_cli.errors import InputError
from iqa_cli.lists import encodings, spool
from iqa_cli.lists.index import Index
from iqa_cli.pairing.name_index import NameIndex

PLACES = st.none() | st.integers(-40, 40)


@pytest.fixture(autouse=True, scope="module")
def tiny_bounds():
    with pytest.MonkeyPatch.context() as patch:
        for name, value in {"CHUNK": 3, "KEPT_CHUNKS": 2, "RECENT_CHUNKS": 2, "SORTED_AT_ONCE": 5}.items():
            patch.setattr(spool, name, value)
        yield


@given(items=st.lists(st.text("abé\udce9", max_size=2), max_size=30), start=PLACES, stop=PLACES)
def test_a_spooled_list_is_like_a_list(items, start, stop):
    spooled = spool.SpooledList(items)
    assert list(zip(spooled, reversed(spooled), strict=True)) == list(zip(items, reversed(items), strict=True))
    assert [spooled[n] for n in range(-len(items), len(items))] == 2 * items
    assert list(spooled[start:stop]) == items[start:stop]
    assert list(spool.in_sorted_order(items)) == sorted(items)
    assert (spool.count_distinct(items), spool.has_repeats(items)) == (len(set(items)), len(set(items)) < len(items))
    for beyond in (len(items), -len(items) - 1):
        with pytest.raises(IndexError):
            spooled[beyond]


def test_only_a_long_list_needs_a_temporary_file(monkeypatch, tmp_path):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "absent"))
    assert list(spool.spooled(range(4))) == [0, 1, 2, 3]
    with pytest.raises(InputError, match=r"cannot write a temporary file.*TMPDIR"):
        spool.spooled(range(100))


def test_names_with_one_hash_are_told_apart():
    class Colliding(str):
        def __hash__(self):
            return -1

    assert list(Index(map(Colliding, "aba")).candidates(Colliding("b"))) == [2, 1, 0]
    index = NameIndex(["a", "b", "A"], lambda name: Colliding(name.lower()))
    assert [index.get(Colliding(name)) for name in "abc"] == [["a", "A"], ["b"], []]


@given(
    text=st.text("a,é字😀\r\n\f"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-32"]),
    block=st.integers(4, 9),
)
def test_lines_do_not_depend_on_where_blocks_end(tmp_path_factory, text, encoding, block):
    path = tmp_path_factory.getbasetemp() / "blocks.csv"
    path.write_bytes(text.encode(encoding))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(encodings, "_BLOCK", block)
        assert list(encodings.read_lines(str(path))) == io.StringIO(text, newline="").readlines()
