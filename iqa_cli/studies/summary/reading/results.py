"""The rows of several sources, joined."""

import itertools
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np
import pandas

from iqa_cli.arrays import Array
from iqa_cli.checks.earlier_results import is_json
from iqa_cli.errors import InputError
from iqa_cli.lists.encodings import read_text
from iqa_cli.lists.rows import column_key
from iqa_cli.settings.options import Settings
from iqa_cli.studies.summary.reading.csv_files import read_csv
from iqa_cli.studies.summary.reading.data_frames import read_frame
from iqa_cli.studies.summary.reading.false_scores import with_fields_named_like_scores
from iqa_cli.studies.summary.reading.folders import folders_of
from iqa_cli.studies.summary.reading.json_files import read_json
from iqa_cli.studies.summary.reading.labels import Labels, as_numbers, clean_path, clean_text
from iqa_cli.studies.summary.reading.sheet import NEVER_SCORES, PAIR_COLUMNS, ColumnRoles, Sheet
from iqa_cli.studies.summary.scores import Score, score_named
from iqa_cli.studies.sweep.report import MEAN
from iqa_cli.wording import suggestion

Source = str | pandas.DataFrame

FOLDER = "folder"
FILE = "file"
"""Two fields that no file need have: a row's test folder, and the file that it was read from."""

_PANDAS_INDEX = ("", "unnamed: 0")  # as it is written, and as it is read back
_NOT_OWN_FIELDS = {*NEVER_SCORES, *_PANDAS_INDEX} - {"kind", "level", "exposure"}
_CHOICE_OF_COLUMNS = ("metrics", "modes", "per_channel")


class Results:
    """Rows with their scores and fields. An image is its reference, whatever the command.

    Attributes:
        scores: In the order of their columns.
        own_fields: Those from patterns and kept columns, or a sweep's kind and level.
        is_paired: For each row, whether it has both a reference and a test image. No other row has scores.
        is_in_error: For each row, whether it could not be scored.
        messages: Lines for standard error on how the rows were read.
    """

    def __init__(self, sources: Sequence[Source], roles: ColumnRoles) -> None:
        self._sheets = [_as_pairs(_read(source, roles)) for source in sources]
        self.name = self._sheets[0].name if len(sources) == 1 else f"{self._sheets[0].name} and {len(sources) - 1} more"
        self.is_sweep = all(sheet.is_sweep for sheet in self._sheets)
        keys = dict.fromkeys(key for sheet in self._sheets for key in sheet.rows.columns)
        self._text_keys = [key for key in keys if any(_holds_text(sheet, key) for sheet in self._sheets)]
        self.scores = [score_named(key) for key in keys if key not in self._text_keys]
        self.own_fields = [key for key in self._text_keys if key not in _NOT_OWN_FIELDS]
        self.images = Labels.of(self._texts("reference"), clean_path)
        self._fields: dict[str, Labels] = {}

        self.tests = self._texts("test")
        has_test = np.array([bool(test.strip()) for test in self.tests], bool)
        self.is_paired = has_test & ~self.images.rows_with("")
        self.is_in_error = Labels.of(self._texts("status"), column_key).rows_with("error")
        self.lacking_references = int(np.count_nonzero(has_test & ~self.is_paired))
        self.messages = [message for sheet in self._sheets for message in sheet.messages]
        self.messages += self._on_settings()

    def values(self, score: Score) -> Array:
        """Each row's score, or NaN."""
        columns = [sheet.rows.get(score.key, np.full(len(sheet.rows), np.nan)) for sheet in self._sheets]
        return np.where(self.is_paired, np.concatenate(columns), np.nan)

    @cached_property
    def is_scored(self) -> Array:
        is_scored = np.zeros(len(self.is_paired), bool)
        for score in self.scores:
            is_scored |= ~np.isnan(self.values(score))
        return is_scored

    def field(self, name: str) -> Labels:
        """A field's values, in their order.

        Raises:
            InputError: Some source has no such field.
        """
        key = column_key(name)
        if key not in self._fields:
            self._fields[key] = Labels.of(self._cells_of_field(name, key), clean_text).sorted()
            self.messages += _on_spellings(name, self._fields[key].values)
        return self._fields[key]

    def all_have(self, key: str) -> bool:
        return all(key in sheet.rows for sheet in self._sheets)

    def _cells_of_field(self, name: str, key: str) -> Array:
        if key == FOLDER and key not in self._text_keys:
            return folders_of(self.images, self.tests)
        if key == FILE and key not in self._text_keys:
            names = np.array([sheet.name for sheet in self._sheets], object)
            return names.repeat([len(sheet.rows) for sheet in self._sheets])
        for sheet in self._sheets:
            if key not in sheet.rows:
                known = [*(field for field in self.own_fields if field in sheet.rows), FOLDER, FILE]
                remedy = f"{suggestion(key, known)}its fields are {', '.join(known)}; a pattern or --keep adds others"
                raise InputError(f"there is no field named {name!r}", remedy, subject=sheet.name)
        return self._texts(key)

    def _texts(self, key: str) -> Array:
        return np.concatenate([_texts_of(sheet, key) for sheet in self._sheets])

    def _on_settings(self) -> Iterator[str]:
        """A warning for each JSON file that was scored otherwise than the first. An option that one lacks is newer."""
        recorded = [
            (sheet.name, Settings().recorded() | dict(sheet.settings)) for sheet in self._sheets if sheet.settings
        ]
        for name, settings in recorded[1:]:
            first_name, first = recorded[0]
            shared = [key for key in settings if key in first and key not in _CHOICE_OF_COLUMNS]
            if changed := [key for key in shared if settings[key] != first[key]]:
                yield f"{first_name} and {name} were made with different settings: {', '.join(changed)}"


def _read(source: Source, roles: ColumnRoles) -> Sheet:
    if not isinstance(source, str):
        return with_fields_named_like_scores(read_frame(source, roles), roles)
    text = read_text(source)
    if is_json(source, text):
        return read_json(source, text, roles)
    return with_fields_named_like_scores(read_csv(source, text, roles), roles)


def _as_pairs(sheet: Sheet) -> Sheet:
    """A sweep's rows with the columns of a comparison, as if each kind had been saved in a folder. Its means go."""
    if all(key in sheet.rows for key in PAIR_COLUMNS):
        return sheet
    rows = sheet.rows[(sheet.rows["image"].str.strip().str.lower() != MEAN) & (sheet.rows["kind"].str.strip() != "")]
    has_no_score = rows.select_dtypes(float).isna().all(axis="columns")
    tests = rows["kind"].str.strip() + "/" + rows["level"].str.replace("/", "_")
    statuses = np.where(has_no_score, "error", "ok")
    return sheet._replace(rows=rows.assign(reference=rows["image"], test=tests, status=statuses), is_sweep=True)


def _on_spellings(field: str, values: Sequence[str]) -> Iterator[str]:
    """A spreadsheet may have saved one shard's 0.50 as 0.5. The values are in order, so such two are neighbours."""
    for one, other in itertools.pairwise(values):
        if (number := as_numbers([one])) and number == as_numbers([other]):
            yield f"{field} has both {one} and {other}, which count as different values"
            return


def _holds_text(sheet: Sheet, key: str) -> bool:
    return key in sheet.rows and sheet.rows[key].dtype != float


def _texts_of(sheet: Sheet, key: str) -> Array:
    return sheet.rows[key].to_numpy(object) if _holds_text(sheet, key) else np.full(len(sheet.rows), "", object)
