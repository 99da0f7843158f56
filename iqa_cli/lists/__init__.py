"""CSV as people and spreadsheets save it: the one reader for pair lists, score lists and earlier results."""

from iqa_cli.lists.rows import MissingColumn
from iqa_cli.lists.table import Record, Table, read_table

__all__ = ["MissingColumn", "Record", "Table", "read_table"]
