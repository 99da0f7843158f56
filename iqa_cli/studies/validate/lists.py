"""Score lists: rated pairs for us to score, or scores that were computed elsewhere."""

import math
from collections.abc import Sequence

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.errors import InputError
from iqa_cli.pairing import PathFinder, Record, Table, canonical, listed_pair, read_table
from iqa_cli.pairing.finder import clean_path
from iqa_cli.pairing.names import caseless
from iqa_cli.studies.validate.ratings import ALL, Evidence, RatedPairs, Rating

_NO_VALUE = {"nan", "-nan", "na", "n/a", "#n/a", "null", "none"}  # as NumPy, MATLAB, R and spreadsheets write it
_FAR_BEYOND = 100  # times the size of every other score


def read_rated_pairs(path: str, score: str) -> RatedPairs:
    """Read a list of `reference,test,<score>[,distortion]`. Its paths are relative to its own folder."""
    try:
        table = _read(path, ("reference", "test", score))
    except InputError as error:
        if "no column named" not in str(error):
            raise
        raise InputError(f"{error}; or name people's column with --score, and computed ones with --columns") from None
    finder = PathFinder.beside(path)
    ratings = [_rating(record, finder, score) for record in table.records]
    return RatedPairs(path, ratings, [path], table.messages + finder.messages)


def read_computed(path: str, score: str, columns: Sequence[str], infinite: float | None = None) -> Evidence:
    """Read people's scores and metrics' from one list. In the metrics' columns, `infinite` stands for infinity."""
    table = _read(path, (score, *columns))
    headings = {caseless(name): name for name in table.columns}
    scores = {headings[caseless(column)]: _computed_scores(table, column, infinite) for column in columns}
    return Evidence(
        name=path,
        opinions=np.array([listed_opinion(record, score) for record in table.records]),
        references=np.array([_reference(record) for record in table.records]),
        distortions=np.array([_distortion(record) for record in table.records]),
        failed=np.zeros(len(table.records), bool),
        scores={0.0: scores},
        messages=table.messages + _placeholders(scores),
    )


def listed_opinion(record: Record, column: str) -> float:
    """People's score in a row, which must be a finite number."""
    number = record.number(column)
    if number is None or math.isinf(number):
        state = "empty" if number is None else "infinite"
        raise InputError(
            f"{record.where}, column {column}: the cell is {state}; give people's score, or remove the row"
        )
    return number


def _read(path: str, required: Sequence[str]) -> Table:
    table = read_table(path, required)
    if not table.records:
        raise InputError(f"{path}: nothing to validate; add a row for each pair below the header")
    return table


def _rating(record: Record, finder: PathFinder, score: str) -> Rating:
    for column in ("reference", "test"):
        if not record.text(column):
            raise InputError(f"{record.where}, column {column}: the cell is empty; name the image, or remove the row")
    return Rating(listed_pair(record, finder), listed_opinion(record, score), _distortion(record))


def _reference(record: Record) -> str:
    return canonical(clean_path(record.raw("reference"))) if "reference" in record.table else ""


def _distortion(record: Record) -> str:
    kind = record.text("distortion") if "distortion" in record.table else ""
    if kind == ALL:
        raise InputError(f"{record.where}, column distortion: {ALL!r} is the name of the whole set; rename this type")
    return kind


def _computed_scores(table: Table, column: str, infinite: float | None) -> Array:
    cells = [None if row.text(column).lower() in _NO_VALUE else row.number(column) for row in table.records]
    return np.array([math.nan if cell is None else math.inf if cell == infinite else cell for cell in cells])


def _placeholders(scores: dict[str, Array]) -> list[str]:
    """A line for each whole number so far beyond a column's other scores that it probably stands for infinity."""
    suspects: dict[float, list[str]] = {}
    for column, values in scores.items():
        *rest, top = np.unique(values[np.isfinite(values)]).tolist() or [0.0]
        if len(rest) > 1 and top.is_integer() and top > _FAR_BEYOND * max(map(abs, rest)):
            suspects.setdefault(top, []).append(column)
    return [
        f"{top:.15g} is far beyond the other scores of {', '.join(columns)}; "
        f"if it stands for infinity, add --infinite {top:.15g}"
        for top, columns in suspects.items()
    ]
