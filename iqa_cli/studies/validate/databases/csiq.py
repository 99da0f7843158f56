"""CSIQ (Larson and Chandler). Higher is worse."""

from collections.abc import Iterator

from iqa_cli.errors import InputError
from iqa_cli.studies.validate.databases.folder import Database, Folder, damaged, opinion, parsing
from iqa_cli.studies.validate.ratings import Rating

_WORKBOOK = "csiq*.xlsx"
_SHEET = "all_by_image"
_COLUMNS = ("image", "dst_type", "dst_lev", "dmos")
_TYPE_IN_FILE_NAMES = {"noise": "AWGN", "blur": "BLUR", "jpeg": "JPEG", "jpeg 2000": "jpeg2000"}


def read(folder: Folder) -> list[Rating]:
    """A rating per row of the workbook. Distortion types are spelled as in the images' names."""
    workbook, *others = folder.names(_WORKBOOK)
    if others:
        raise InputError(f"both {workbook} and {others[0]} could hold the scores", "move one away", subject=folder.path)
    ratings = []
    for where, (image, listed_type, level, score) in _rows(folder.require(workbook)):
        kind = _TYPE_IN_FILE_NAMES.get(listed_type, listed_type)
        pair = folder.pair(f"src_imgs/{image}.png", f"dst_imgs/{kind}/{image}.{kind}.{level}.png")
        ratings.append(Rating(pair, opinion(score, where), kind))
    return ratings


def _rows(path: str) -> Iterator[tuple[str, list[str]]]:
    """Where each row below the header is, and its cells in the order of `_COLUMNS`."""
    from openpyxl import load_workbook

    with parsing(path, f"a workbook with the sheet {_SHEET}"), open(path, "rb") as file:
        sheet = load_workbook(file, read_only=True, data_only=True)[_SHEET]
        rows = [["" if cell is None else str(cell).strip() for cell in row] for row in sheet.values]
    top = next((number for number, row in enumerate(rows) if set(_COLUMNS) <= set(row)), None)
    if top is None:
        raise damaged(path, f"the sheet {_SHEET} has no header with {', '.join(_COLUMNS)}")
    for number, row in enumerate(rows[top + 1 :], start=top + 2):
        named = dict(zip(rows[top], row, strict=False))
        cells = [named.get(column, "") for column in _COLUMNS]
        if any(cells):
            yield f"{path}, row {number}", cells


DATABASE = Database("CSIQ", (_WORKBOOK,), read)
