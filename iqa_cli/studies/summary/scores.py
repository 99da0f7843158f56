"""What the name of a saved column says of its scores."""

from typing import NamedTuple, cast

from iqa_cli.arrays import Array
from iqa_cli.errors import InputError
from iqa_cli.reports.report import Heading
from iqa_cli.settings.columns import Column, covered_by
from iqa_cli.settings.named_columns import column_named


class Score(NamedTuple):
    """A column of scores.

    Attributes:
        key: Its name in lower case.
        column: None if its metric is a plug-in's that is not loaded. Nobody then knows which way is better.
    """

    key: str
    column: Column | None

    @property
    def name(self) -> str:
        return self.column.name if self.column else self.key

    @property
    def heading(self) -> Heading:
        return Heading.of(self.column) if self.column else Heading(self.key, self.key, "")

    @property
    def title(self) -> str:
        """Such as "PSNR in RGB ↑"."""
        if not self.column:
            return self.key
        mode = f" in {self.column.heading}" if self.column.mode else ""
        return f"{self.column.choice.title}{mode} {self.column.metric.arrow}"

    @property
    def is_cost(self) -> bool:
        return self.column is not None and self.column.metric.is_of_file

    def badness(self, scores: Array) -> Array:
        """Keys that sort scores best first. The metric must be known."""
        assert self.column
        return cast(Array, self.column.metric.badness(cast(float, scores)))

    def is_called(self, name: str) -> bool:
        """Whether a name is this column's or its metric's."""
        return name.lower() == self.key or bool(self.column and covered_by(name, [self.column]))


def score_named(key: str) -> Score:
    try:
        return Score(key, column_named(key))
    except InputError:
        return Score(key, None)
