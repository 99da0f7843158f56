"""The order of a pattern's rows."""

from collections.abc import Sequence

from iqa_cli.pairing.fields import ranks_of
from iqa_cli.pairing.pair import Pair


def in_order_of(fields: Sequence[str], pairs: Sequence[Pair]) -> list[Pair]:
    """By the first field, then by the second, and so on. A pair that lacks one comes after those that have it."""
    in_order = list(pairs)
    for field in reversed(fields):
        in_order = _sorted_by(field, in_order)
    return in_order


def _sorted_by(field: str, pairs: Sequence[Pair]) -> list[Pair]:
    ranks = ranks_of(pair.value_of(field) for pair in pairs)
    return sorted(pairs, key=lambda pair: ranks.get(pair.value_of(field), len(ranks)))
