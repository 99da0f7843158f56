"""A list as a table: its columns by name, and its cells as text or numbers."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from iqa_cli.errors import InputError
from iqa_cli.lists.encodings import SAVE_AS_UTF8, read_lines, read_text, split_lines
from iqa_cli.lists.numbers import decimal_marks, parse_number, plain_numbers
from iqa_cli.lists.rows import MissingColumn, Row, column_key, split_rows, trim
from iqa_cli.lists.spool import spooled
from iqa_cli.spelling import canonical, has_stray_bytes


class Table:
    """A list's header and rows. Columns are looked up by name in any letter case: `"score" in table`.

    Attributes:
        path: The list's path, as given.
        columns: The header's names as written, without padding; columns with no name are left out.
        records: The rows that hold something, in order.
        messages: Lines for standard error on how the list was read.
    """

    def __init__(self, path: str, header: Row, rows: Iterable[Row] = ()) -> None:
        self.path = path
        self.columns = [canonical(name) for name in map(trim, header.cells) if name]
        self.records = [Record(self, row.line, row.cells) for row in rows]
        self.messages: list[str] = []
        self._header_line = header.line
        self._positions: dict[str, list[int]] = {}
        self._decimal_marks: dict[str, set[str]] = {}
        for position, name in enumerate(header.cells):
            self._positions.setdefault(column_key(name), []).append(position)

    def __contains__(self, column: str) -> bool:
        return column_key(column) in self._positions

    def position(self, column: str) -> int:
        """Where a column is. Two columns may share a name as long as nobody asks for it."""
        positions = self._positions.get(column_key(column), [])
        if len(positions) == 1:
            return positions[0]
        where = f"{self.path}, line {self._header_line}"
        if positions:
            cause = f"{len(positions)} columns are named {column}"
            raise InputError(cause, "rename or remove all but one", subject=where)
        raise MissingColumn(
            f"no column named {column}", f"add one, or choose from {', '.join(self.columns)}", subject=where
        )

    def cells(self, column: str) -> list[str]:
        """A whole column, as `Record.raw` gives each cell."""
        position = self.position(column)
        return [record.cells[position] if position < len(record.cells) else "" for record in self.records]

    def numbers(self, column: str) -> list[float | None]:
        """A whole column, as `Record.number` gives each cell. Most columns can be read at once, which is far faster."""
        return plain_numbers(self.cells(column)) or [record.number(column) for record in self.records]

    def rewrite(self, column: str, change: Callable[[str], str]) -> None:
        """Change every cell of a column, before it is read."""
        position = self.position(column)
        for record in self.records:
            if position < len(record.cells):
                record.cells[position] = change(record.cells[position])

    def require_last_row(self, text: str) -> None:
        """Refuse results whose text stops in the middle of a row."""
        if self.records and not text.endswith(("\n", "\r")) and len(self.records[-1].cells) < len(self.columns):
            remedy = "write it anew, or finish its run with --resume"
            raise InputError("the file is cut short", remedy, subject=self.records[-1].where)

    def decimal_marks(self, column: str) -> set[str]:
        """The decimal marks that a column is seen to use."""
        if column not in self._decimal_marks:
            self._decimal_marks[column] = decimal_marks(record.text(column) for record in self.records)
        return self._decimal_marks[column]


@dataclass(frozen=True, slots=True)
class Record:
    """One row of a table. Cells missing from the end of a short row are empty."""

    table: Table = field(repr=False)
    line: int
    cells: list[str]

    @property
    def where(self) -> str:
        """The start of a message about this row, such as "scores.csv, line 7"."""
        return f"{self.table.path}, line {self.line}"

    def raw(self, column: str) -> str:
        """The cell as saved, with its Unicode form and any bytes that are not UTF-8: what a file may be named."""
        position = self.table.position(column)
        return self.cells[position] if position < len(self.cells) else ""

    def text(self, column: str) -> str:
        """The cell without padding, in `canonical` spelling, so that texts that look equal are equal."""
        return trim(canonical(self.raw(column)))

    def number(self, column: str) -> float | None:
        """The cell as a number, which may be infinite but is never NaN; None if the cell is empty."""
        cell = self.text(column)
        if not cell:
            return None
        marks = self.table.decimal_marks(column)
        try:
            return parse_number(cell, marks)
        except InputError as error:
            raise error.about(f"{self.where}, column {column}") from error


def read_table(path: str, required: Sequence[str], text: str | None = None) -> Table:
    """Read a list whose header has the `required` columns. They tell the header from any title above it.

    Give its `text` if that has been read already, since a pipe can be read only once.

    Raises:
        InputError: The file is not such a list, or could be read in more than one way.
    """
    text = read_text(path) if text is None else text
    table = Table(path, *split_rows(path, split_lines(text), required))
    _check(table, required, [text])
    return table


def read_long_table(path: str, required: Sequence[str]) -> tuple[Table, Iterator[Record]]:
    """`read_table` for a list that need not fit in memory: a table without records, and the records one by one."""
    lines = spooled(read_lines(path))
    header, rows = split_rows(path, lines, required)
    checked_rows = spooled((row.line, row.cells) for row in rows)
    table = Table(path, header)
    _check(table, required, lines)
    return table, (Record(table, line, cells) for line, cells in checked_rows)


def _check(table: Table, required: Sequence[str], texts: Iterable[str]) -> None:
    for column in required:
        table.position(column)
    if any(map(has_stray_bytes, texts)):
        message = f"{table.path} is not UTF-8 and was read as Windows-1252; if that is wrong, {SAVE_AS_UTF8}"
        table.messages.append(message)
