"""The rows of one source, and which of its columns hold scores."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any, NamedTuple

import pandas

from iqa_cli.lists.rows import column_key
from iqa_cli.settings.named_columns import names_a_score
from iqa_cli.studies.summary.scores import score_named

PAIR_COLUMNS = ("reference", "test")
SWEEP_COLUMNS = ("image", "kind", "level")
NEVER_SCORES = (*PAIR_COLUMNS, *SWEEP_COLUMNS, "status", "exposure", "palette", "target", "note")

NOT_RESULTS = "these are not the results of `iqa compare`, `iqa check` or `iqa sweep`"
WRITE_RESULTS = "give the CSV or JSON that one of them wrote with -o"


class Sheet(NamedTuple):
    """One file or DataFrame.

    Attributes:
        rows: With names in lower case. Scores are floats, NaN where there is none, and all other cells are text.
        settings: Those that made the scores; only JSON has them.
        messages: Lines for standard error on how it was read.
    """

    name: str
    rows: pandas.DataFrame
    settings: Mapping[str, Any]
    messages: Sequence[str]
    is_sweep: bool = False


class ColumnRoles(NamedTuple):
    """The columns that the user has named as fields and as scores, in lower case. Other names speak for themselves."""

    fields: Collection[str]
    scores: Collection[str]

    def may_be_score(self, key: str) -> bool:
        return key not in self.fields and key not in NEVER_SCORES

    def is_score(self, key: str) -> bool:
        return self.may_be_score(key) and (key in self.scores or names_a_score(key))

    def doubts(self, source: str, keys: Sequence[str]) -> list[str]:
        """A message for each column that stands among the scores, but has no name that iqa knows."""
        scores = [position for position, key in enumerate(keys) if self.is_score(key)]
        if not scores or "note" not in keys:
            return []
        return [
            f"{source}: {key} is no score that iqa knows, so it is left out; give its --plugin, or name it with -m"
            for key in keys[scores[0] : keys.index("note")]
            if self.may_be_score(key) and not self.is_score(key)
        ]


def key_of(name: str) -> str:
    """A column's name in lower case. A score's may have been tidied into words.

    >>> key_of(" PSNR rgb"), key_of("My Tool")
    ('psnr_rgb', 'my tool')
    """
    key = column_key(name)
    joined = key.replace(" ", "_")
    return joined if joined != key and score_named(joined).column else key


def are_results(keys: Collection[str]) -> bool:
    return set(PAIR_COLUMNS) <= set(keys) or set(SWEEP_COLUMNS) <= set(keys)
