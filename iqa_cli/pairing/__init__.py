"""Files, folders and pair lists in; pairs out. Nothing here opens an image."""

from iqa_cli.pairing.names import natural_key
from iqa_cli.pairing.pair import Pair, Pairing
from iqa_cli.pairing.paths import is_colour, pair_paths
from iqa_cli.pairing.rules import Match
from iqa_cli.pairing.selection import Selection

__all__ = ["Match", "Pair", "Pairing", "Selection", "is_colour", "natural_key", "pair_paths"]
