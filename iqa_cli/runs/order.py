"""The order of work: the tests of one reference are scored together, and their results are put back in place.

Several test folders come back to each reference once per folder. Keeping the references until then would take tens
of bytes for each of their pixels. Keeping the results of pairs that were scored early takes next to nothing.
"""

from collections.abc import Callable, Iterable, Iterator
from itertools import groupby
from typing import TypeVar

from iqa_cli.lists.spool import SpooledList
from iqa_cli.runs.reference_cache import Item
from iqa_cli.runs.workers import Workers
from iqa_cli.scoring.reference import Reference

R = TypeVar("R")

BLOCK = 2000
"""Items change places only within blocks of this many, which bounds the results that wait for their turn."""


def map_by_reference(
    workers: Workers, function: Callable[[Item, Reference], R], numbered: Iterable[tuple[int, Item]]
) -> Iterator[tuple[int, R]]:
    """The result of each item with the item's number, in the order of work. The numbers must rise."""
    numbers, items = SpooledList[int](), SpooledList[Item]()
    for number, item in _by_reference(numbered):
        numbers.append(number)
        items.append(item)
    return zip(numbers, workers.map(function, items), strict=True)


def in_order(numbered: Iterable[tuple[int, R]]) -> Iterator[R]:
    """Results that are numbered from 0, each as soon as those before it have come.

    >>> list(in_order([(0, "a"), (2, "c"), (1, "b")]))
    ['a', 'b', 'c']
    """
    waiting: dict[int, R] = {}
    due = 0
    for number, result in numbered:
        waiting[number] = result
        while due in waiting:
            yield waiting.pop(due)
            due += 1


def _by_reference(numbered: Iterable[tuple[int, Item]]) -> Iterator[tuple[int, Item]]:
    for _, block in groupby(numbered, lambda entry: entry[0] // BLOCK):
        sharing: dict[str, list[tuple[int, Item]]] = {}
        for number, item in block:
            sharing.setdefault(item.reference, []).append((number, item))
        for entries in sharing.values():
            yield from entries
