"""TID2008 and TID2013 (Ponomarenko et al.), which share one layout. Higher is better."""

import re

from iqa_cli.studies.validate.databases.folder import Database, Folder, damaged, opinion, words_by_line
from iqa_cli.studies.validate.ratings import Rating

_SCORES = "mos_with_names.txt"
_NAME = re.compile(r"i(?P<reference>\d+)_(?P<type>\d+)_\d+\.\w+", re.IGNORECASE)


def read(folder: Folder) -> list[Rating]:
    """A rating per line of the score file. Distortion types are the owners' numbers, from 01."""
    ratings = []
    for where, words in words_by_line(folder.require(_SCORES)):
        name = _NAME.fullmatch(words[-1])
        if len(words) != 2 or not name:
            raise damaged(where, "expected a score and a name, such as 5.51429 i01_01_1.bmp")
        pair = folder.pair(f"reference_images/I{name['reference']}.BMP", f"distorted_images/{name[0]}")
        ratings.append(Rating(pair, opinion(words[0], where), name["type"]))
    return ratings


DATABASE = Database("TID2008 or TID2013", (_SCORES,), read)
