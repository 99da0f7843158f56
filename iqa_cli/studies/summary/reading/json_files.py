"""A JSON file of results."""

from typing import Any

import numpy as np
import pandas

from iqa_cli.checks.earlier_results import load_json
from iqa_cli.errors import InputError
from iqa_cli.lists.rows import column_key
from iqa_cli.studies.summary.reading.data_frames import as_text
from iqa_cli.studies.summary.reading.sheet import NOT_RESULTS, WRITE_RESULTS, ColumnRoles, Sheet, are_results


def read_json(path: str, text: str, roles: ColumnRoles) -> Sheet:
    try:
        if text.lstrip().startswith("["):
            raise InputError(NOT_RESULTS, WRITE_RESULTS, subject=path)
        run = load_json(path, text)
        if not are_results(run["columns"]):
            raise InputError(NOT_RESULTS, WRITE_RESULTS, subject=path)
        return Sheet(path, _rows_of(run, roles), dict(run["settings"]), [])
    except InputError:
        raise
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
        cause = f"it has no {error}" if isinstance(error, KeyError) else error
        raise InputError(f"{NOT_RESULTS} ({cause})", WRITE_RESULTS, subject=path) from None


def _rows_of(run: Any, roles: ColumnRoles) -> pandas.DataFrame:
    """JSON names its fields, so every other column holds scores, even a plug-in's."""
    columns: dict[str, Any] = {}
    for name in run["columns"]:
        key, cells = column_key(name), [row[name] for row in run["rows"]]
        is_score = roles.may_be_score(key) and name not in run.get("fields", ())
        columns[key] = np.array(cells, float) if is_score else as_text(cells)
    return pandas.DataFrame(columns)
