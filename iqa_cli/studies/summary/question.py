"""What the user asks of a summary."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from iqa_cli.errors import InputError, Problem
from iqa_cli.lists.rows import column_key
from iqa_cli.studies.summary.reading.results import FOLDER, Results
from iqa_cli.studies.summary.reading.sheet import ColumnRoles
from iqa_cli.studies.summary.scores import Score
from iqa_cli.wording import comma_separated, suggestion


class Question(NamedTuple):
    """The flags of the same names. Each field has one spelling, the first that was typed."""

    by: Sequence[str]
    across: Sequence[str]
    against: Mapping[str, str]
    curve: Sequence[str]
    metrics: Sequence[str]

    @classmethod
    def parse(
        cls, by: Iterable[str], across: str | None, against: Iterable[str], curve: str | None, metrics: Iterable[str]
    ) -> "Question":
        spellings: dict[str, str] = {}

        def spelt(names: Iterable[str]) -> list[str]:
            return list(dict.fromkeys(spellings.setdefault(column_key(name), name.strip()) for name in names))

        fields = spelt(comma_separated(by))
        anchor: dict[str, str] = {}
        for text in against:
            name, equals, value = text.partition("=")
            if not name or not equals:
                remedy = f"name the field too, as in {fields[0] if fields else FOLDER}={value or name}"
                raise InputError(f"{text!r} is not FIELD=VALUE", remedy, subject="against")
            [field] = spelt([name])
            if anchor.setdefault(field, value.strip()) != value.strip():
                raise InputError(f"it gives {field} two values", "keep one", subject="against")
        question = cls(
            fields, spelt(_one("across", across)), anchor, spelt(_one("curve", curve)), comma_separated(metrics)
        )
        for field in question.curve:
            if anchor and field in (*anchor, *question.across):
                cause = f"{field} runs along each curve, so it cannot also tell the curves apart"
                raise InputError(cause, "name another field, such as the codec")
        return question

    @property
    def roles(self) -> ColumnRoles:
        fields = [*self.by, *self.across, *self.against, *self.curve]
        return ColumnRoles(set(map(column_key, fields)), set(map(column_key, self.metrics)))

    def with_defaults(self, results: Results) -> "Question":
        """With `by` as the fields of a table's lines. Those of `against` are always among them."""
        if self.by:
            by = self.by
        elif results.is_sweep:
            by = ["kind", "level"]
        else:
            by = list(self.against) or [FOLDER]
        elsewhere = set(map(column_key, [*self.across, *self.curve]))
        by_key = {column_key(field): field for field in (*by, *self.against)}
        return self._replace(by=[field for key, field in by_key.items() if key not in elsewhere])

    def chosen_scores(self, results: Results) -> list[Score]:
        if not results.scores:
            remedy = "if a plug-in made them, give its --plugin, or name the column with -m"
            problem = Problem("there is no column of scores", remedy, results.name, "name a plug-in's with metrics=")
            raise InputError(problem)
        chosen = []
        for name in self.metrics:
            if not any(score.is_called(name) for score in results.scores):
                names = [score.name for score in results.scores]
                remedy = f"{suggestion(name, names)}its scores are {', '.join(names)}"
                raise InputError(f"there is no score named {name!r}", remedy, subject=results.name)
            chosen += [score for score in results.scores if score.is_called(name)]
        return list(dict.fromkeys(chosen)) or results.scores


def _one(flag: str, text: str | None) -> list[str]:
    """A list that is empty, or has the one field."""
    if text is None:
        return []
    words = comma_separated([text])
    if len(words) != 1:
        raise InputError(f"{text!r} is not one field", "give just one", subject=flag)
    return words
