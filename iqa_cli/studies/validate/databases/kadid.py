"""KADID-10k (Lin, Hosu and Saupe). Higher is better."""

import re

from iqa_cli.lists.table import Record, read_table
from iqa_cli.studies.validate.databases.folder import Database, Folder
from iqa_cli.studies.validate.lists import listed_opinion
from iqa_cli.studies.validate.ratings import Rating

_SCORES = "dmos.csv"
_NAME = re.compile(r"[^_]+_(?P<type>\d+)_\d+\.\w+")


def read(folder: Folder) -> list[Rating]:
    """A rating per row of the score file. Distortion types are the owners' numbers, from 01."""
    table = read_table(folder.require(_SCORES), ("dist_img", "ref_img", "dmos"))
    return [_rating(folder, record) for record in table.records]


def _rating(folder: Folder, record: Record) -> Rating:
    test = record.text("dist_img")
    name = _NAME.fullmatch(test)
    pair = folder.pair(f"images/{record.text('ref_img')}", f"images/{test}")
    return Rating(pair, listed_opinion(record, "dmos"), name["type"] if name else "")


DATABASE = Database("KADID-10k", (_SCORES,), read)
