"""A field may have the name of a score, as in {name}_{colours}.png or {name}_{flip}.png. Only JSON says which it is."""

import pandas

from iqa_cli.studies.summary.reading.data_frames import as_field
from iqa_cli.studies.summary.reading.sheet import NEVER_SCORES, ColumnRoles, Sheet
from iqa_cli.studies.summary.scores import score_named

_ROWS_TO_LOOK_AT = 1000


def with_fields_named_like_scores(sheet: Sheet, roles: ColumnRoles) -> Sheet:
    """The sheet with such columns as text. They come before every true score."""
    rows = sheet.rows
    if "test" not in rows:
        return sheet
    fields: list[str] = []
    for key in rows.columns:
        if rows[key].dtype == float:
            if key in roles.scores or not _is_a_field(rows, key, fields):
                break
            rows = rows.assign(**{key: as_field(rows[key])})
        if key not in NEVER_SCORES:
            fields.append(key)
    return sheet._replace(rows=rows)


def _is_a_field(rows: pandas.DataFrame, key: str, earlier_fields: list[str]) -> bool:
    score = score_named(key)
    if score.is_cost:
        return bool(earlier_fields) and _is_from_the_paths(rows.head(_ROWS_TO_LOOK_AT), key, earlier_fields)
    if score.column is None or score.column.mode or not score.column.metric.decimals:
        return False
    values = rows[key].dropna()
    return values.min() < values.max() and bool((values % 1 == 0).all())  # No such metric gives only whole numbers.


def _is_from_the_paths(rows: pandas.DataFrame, key: str, fields: list[str]) -> bool:
    """Whether its values vary, stand in the test files' paths, and are not just those of a field such as k."""
    rows = rows[rows[key].notna() & (rows["test"] != "")]
    values = list(as_field(rows[key]))
    is_in_paths = all(value in test for value, test in zip(values, rows["test"], strict=True))
    return is_in_paths and len(set(values)) > 1 and not any(list(rows[field]) == values for field in fields)
