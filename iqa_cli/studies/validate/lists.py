"""Score lists: rated pairs for us to score, or scores that were computed elsewhere."""

import math
from collections import Counter
from collections.abc import Sequence

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.errors import InputError
from iqa_cli.lists.rows import MissingColumn
from iqa_cli.lists.table import Record, Table, read_table
from iqa_cli.pairing import Pair
from iqa_cli.pairing.finder import PathFinder, clean_path
from iqa_cli.pairing.pair_list import listed_pair
from iqa_cli.spelling import canonical, caseless
from iqa_cli.studies.validate.ratings import ALL, RatedPairs, Rating, ScoreTable

_NO_VALUE = {"nan", "-nan", "na", "n/a", "#n/a", "null", "none"}  # as NumPy, MATLAB, R and spreadsheets write it
_SUMMARIES = {"total", "totals", "grand total", "subtotal", "sum", "mean", "average", "avg", "median"}
_LARGEST = 1e300  # beyond this is infinity that was saved as the largest float, as by numpy.nan_to_num
_FAR_BEYOND = 100  # times the size of every other score


def read_rated_pairs(path: str, score: str) -> RatedPairs:
    """Read a list of `reference,test,<score>[,distortion]`. Its paths are relative to its own folder."""
    try:
        table = _read(path, ("reference", "test", score))
    except MissingColumn as error:
        remedy = "or name people's column with --score, and computed ones with --columns"
        raise InputError(error.problem.or_else(remedy)) from None
    finder = PathFinder.beside(path)
    ratings = [
        Rating(_pair(record, finder), listed_opinion(record, score), kind)
        for record, kind in zip(table.records, _distortions(table), strict=True)
    ]
    return RatedPairs(path, ratings, [path], table.messages + finder.messages)


def read_computed(path: str, score: str, columns: Sequence[str], infinite: float | None = None) -> ScoreTable:
    """Read people's scores and metrics' from one list. In the metrics' columns, `infinite` stands for infinity."""
    table = _read(path, (score, *columns))
    _refuse_summaries(table)
    headings = {caseless(name): name for name in table.columns}
    scores = {headings[caseless(column)]: _computed_scores(table, column, infinite) for column in columns}
    return ScoreTable(
        name=path,
        opinions=np.array([listed_opinion(record, score) for record in table.records]),
        references=np.array([_reference(record) for record in table.records]),
        distortions=np.array(_distortions(table)),
        failed=np.zeros(len(table.records), bool),
        scores={0.0: scores},
        messages=table.messages + _placeholders(scores),
    )


def listed_opinion(record: Record, column: str) -> float:
    """People's score in a row, which must be a finite number."""
    number = record.number(column)
    if number is None or math.isinf(number):
        state = "empty" if number is None else "infinite"
        remedy = "give people's score, or remove the row"
        raise InputError(f"the cell is {state}", remedy, subject=f"{record.where}, column {column}")
    return number


def _read(path: str, required: Sequence[str]) -> Table:
    table = read_table(path, required)
    if not table.records:
        raise InputError("nothing to validate", "add a row for each pair below the header", subject=path)
    return table


def _refuse_summaries(table: Table) -> None:
    """A spreadsheet's row of totals or means would pass for a pair. It is the only row that begins with its word."""
    starts = [next(filter(None, map(str.strip, record.cells)), "") for record in table.records]
    counts = Counter(starts)
    for record, start in zip(table.records, starts, strict=True):
        if start.lower().rstrip(":") in _SUMMARIES and counts[start] == 1:
            cause = f"the row {start!r} seems to sum up the others"
            raise InputError(cause, "remove or rename it", subject=record.where)


def _pair(record: Record, finder: PathFinder) -> Pair:
    for column in ("reference", "test"):
        if not record.text(column):
            remedy = "name the image, or remove the row"
            raise InputError("the cell is empty", remedy, subject=f"{record.where}, column {column}")
    return listed_pair(record, finder)


def _reference(record: Record) -> str:
    return canonical(clean_path(record.raw("reference"))) if "reference" in record.table else ""


def _distortions(table: Table) -> list[str]:
    """Each row's type. Spellings that differ only in letter case or spacing are one type, named as it first appears."""
    names: dict[str, str] = {}
    return [names.setdefault(caseless(kind), kind) for kind in map(_distortion, table.records)]


def _distortion(record: Record) -> str:
    kind = " ".join(record.text("distortion").split()) if "distortion" in record.table else ""
    if kind == ALL:
        where = f"{record.where}, column distortion"
        raise InputError(f"{ALL!r} is the name of the whole set", "rename this type", subject=where)
    return kind


def _computed_scores(table: Table, column: str, infinite: float | None) -> Array:
    cells = [None if row.text(column).lower() in _NO_VALUE else row.number(column) for row in table.records]
    scores = np.array([math.inf if cell is not None and cell == infinite else cell for cell in cells], float)
    return np.where(np.abs(scores) > _LARGEST, np.copysign(math.inf, scores), scores)


def _placeholders(scores: dict[str, Array]) -> list[str]:
    """A line for each whole number so far beyond a column's other scores that it probably stands for infinity."""
    suspects: dict[float, list[str]] = {}
    for column, values in scores.items():
        distinct = np.unique(values[np.isfinite(values)]).tolist()
        if len(distinct) < 3:
            continue
        *rest, top = distinct
        if top.is_integer() and top > _FAR_BEYOND * max(map(abs, rest)):
            suspects.setdefault(top, []).append(column)
    return [
        f"{top:.15g} is far beyond the other scores of {', '.join(columns)}; "
        f"if it stands for infinity, add --infinite {top:.15g}"
        for top, columns in suspects.items()
    ]
