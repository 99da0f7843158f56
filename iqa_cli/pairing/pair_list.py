"""Pairs from a list with the columns reference and test."""

import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from iqa_cli.errors import InputError, Problem
from iqa_cli.lists.encodings import SAVE_AS_UTF8
from iqa_cli.lists.rows import column_key, trim
from iqa_cli.lists.spool import spooled
from iqa_cli.lists.table import Record, read_long_table
from iqa_cli.pairing.finder import PathFinder, clean_path
from iqa_cli.pairing.pair import NOTHING_PAIRS, Pair, Pairing, has_a_pair
from iqa_cli.pairing.paths import COLOUR
from iqa_cli.spelling import has_stray_bytes


def read_pairs(path: str, keep: Iterable[str] = ()) -> Pairing:
    """Read a pair list, keeping its order. Its paths are relative to its own folder.

    Args:
        keep: The columns that become the pairs' fields, alone or in comma-separated lists.

    Raises:
        InputError: The list cannot be read, names no file, or lacks a column.
    """
    table, records = read_long_table(path, ("reference", "test"))
    kept = _column_names(keep)
    for column in kept:
        table.position(column)
    finder = PathFinder.beside(path)
    pairs = spooled(_pairs_of(records, finder, kept))
    if not pairs:
        raise InputError("nothing to compare", "add a row for each pair below the header", subject=path)
    dead_end = None if has_a_pair(pairs) else Problem(NOTHING_PAIRS, "give both files of a pair in one row", path)
    return Pairing(pairs, table.messages + finder.messages, dead_end, kept)


def _pairs_of(records: Iterable[Record], finder: PathFinder, kept: Sequence[str]) -> Iterator[Pair]:
    for record in records:
        if record.text("reference") or record.text("test"):
            pair = listed_pair(record, finder)
            yield replace(pair, fields=tuple((column, record.text(column)) for column in kept)) if kept else pair


def _column_names(lists: Iterable[str]) -> tuple[str, ...]:
    """The names as they were typed, each once.

    >>> _column_names(["tool, K", "k"])
    ('tool', 'K')
    """
    names: dict[str, str] = {}
    for text in lists:
        for name in map(trim, text.split(",")):
            if not name:
                raise InputError(f"{text!r} has an empty name for a column to keep", "write it like method,level")
            names.setdefault(column_key(name), name)
    return tuple(names.values())


def listed_pair(record: Record, finder: PathFinder, reference: str = "reference", test: str = "test") -> Pair:
    """The pair in two columns of a row. An empty cell leaves its side empty; a file not found is the `problem`."""
    reference_path, reference_problem = _locate(record, reference, finder)
    test_path, test_problem = _locate(record, test, finder)
    if reference_problem and COLOUR.fullmatch(record.text(reference)):
        reference_path, reference_problem = record.text(reference), None
    name = clean_path(record.raw(test)) or clean_path(record.raw(reference))
    return Pair(reference_path, test_path, name, problem=reference_problem or test_problem)


def _locate(record: Record, column: str, finder: PathFinder) -> tuple[str, Problem | None]:
    """The path in a cell, and the problem if there is no such file."""
    cell = record.raw(column)
    if not record.text(column):
        return "", None
    if found := finder.find(cell):
        return found, None
    path = os.path.join(finder.folder, clean_path(cell))
    if has_stray_bytes(cell):
        remedy = f"the list is not UTF-8, so the name may be misread: {SAVE_AS_UTF8}"
    else:
        remedy = "give a path that is absolute or relative to the list"
    return path, Problem(f"no such file ({record.where})", remedy, path)
