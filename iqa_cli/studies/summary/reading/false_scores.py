"""A pattern's field may have the name of a cost, as in {name}_{colours}.png. Only JSON says which it is."""

import pandas

from iqa_cli.studies.summary.reading.data_frames import as_field
from iqa_cli.studies.summary.reading.sheet import NEVER_SCORES, ColumnRoles, Sheet
from iqa_cli.studies.summary.scores import score_named

_ROWS_TO_LOOK_AT = 1000


def with_fields_named_like_scores(sheet: Sheet, roles: ColumnRoles) -> Sheet:
    """The sheet with such columns as text. They follow another field, and come before every true score."""
    rows = sheet.rows
    if "test" not in rows:
        return sheet
    fields: list[str] = []
    for key in rows.columns:
        if rows[key].dtype == float:
            may_be_a_field = fields and key not in roles.scores and score_named(key).is_cost
            if not may_be_a_field or not _is_from_the_paths(rows.head(_ROWS_TO_LOOK_AT), key, fields):
                break
            rows = rows.assign(**{key: as_field(rows[key])})
        if key not in NEVER_SCORES:
            fields.append(key)
    return sheet._replace(rows=rows)


def _is_from_the_paths(rows: pandas.DataFrame, key: str, fields: list[str]) -> bool:
    """Whether its values vary, stand in the test files' paths, and are not just those of a field such as k."""
    rows = rows[rows[key].notna() & (rows["test"] != "")]
    values = list(as_field(rows[key]))
    is_in_paths = all(value in test for value, test in zip(values, rows["test"], strict=True))
    return is_in_paths and len(set(values)) > 1 and not any(list(rows[field]) == values for field in fields)
