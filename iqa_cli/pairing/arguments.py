"""Pairs from the REF and TEST arguments, whatever they are."""

from collections.abc import Sequence

from iqa_cli.pairing.fields import is_pattern
from iqa_cli.pairing.pair import Pairing
from iqa_cli.pairing.paths import pair_paths
from iqa_cli.pairing.rules import Match
from iqa_cli.pairing.selection import Selection


def pair_arguments(reference: str, tests: Sequence[str], match: Match, selection: Selection) -> Pairing:
    """Pair files, folders and patterns.

    Raises:
        InputError: A pattern cannot be used, the references are missing, or there is no test image.
    """
    if any(map(is_pattern, [reference, *tests])):
        from iqa_cli.pairing.patterns.arguments import pair_patterns

        return pair_patterns(reference, tests, match, selection)
    return pair_paths(reference, tests, match, selection)
