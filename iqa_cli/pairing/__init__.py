"""Files, folders and pair lists in; pairs out. Nothing here opens an image."""

from iqa_cli.pairing.finder import PathFinder
from iqa_cli.pairing.names import natural_key
from iqa_cli.pairing.pair import Pair, Pairing
from iqa_cli.pairing.pair_list import listed_pair, read_pairs
from iqa_cli.pairing.paths import Match, is_colour, pair_paths

__all__ = [
    "Match",
    "Pair",
    "Pairing",
    "PathFinder",
    "is_colour",
    "listed_pair",
    "natural_key",
    "pair_paths",
    "read_pairs",
]
