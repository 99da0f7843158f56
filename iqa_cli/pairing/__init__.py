"""Files, folders, patterns and pair lists in; pairs out. Nothing here opens an image."""

from iqa_cli.pairing.arguments import pair_arguments
from iqa_cli.pairing.fields import is_pattern, ranks_of
from iqa_cli.pairing.names import natural_key
from iqa_cli.pairing.pair import Pair, Pairing, Side
from iqa_cli.pairing.paths import is_colour, pair_paths
from iqa_cli.pairing.rules import Match
from iqa_cli.pairing.selection import Selection

__all__ = [
    "Match",
    "Pair",
    "Pairing",
    "Selection",
    "Side",
    "is_colour",
    "is_pattern",
    "natural_key",
    "pair_arguments",
    "pair_paths",
    "ranks_of",
]
