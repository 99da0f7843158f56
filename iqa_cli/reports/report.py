"""What a command has to show, in no format yet: records for programs, and tables for people."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar

if TYPE_CHECKING:
    from iqa_cli.runs.comparison import Comparison
    from iqa_cli.settings.columns import Column

T = TypeVar("T")

Value = float | int | str | Sequence[str] | None
"""A cell of a record. A list of words stays a list in JSON, and is joined by spaces in CSV."""

Record = Mapping[str, Value]


class Swatches(NamedTuple):
    """A label that shows colours, each given as "#rrggbb"."""

    colours: Sequence[str]


Label = str | Swatches


class Heading(NamedTuple):
    """A column of numbers in a table.

    Attributes:
        key: Where each line has its value.
        group: What stands over it and its neighbours of the same group, such as "PSNR ↑"; or "".
        badness: A key that sorts its values best first, if the best is to be marked.
        signed: Whether values above zero get a plus sign.
        is_detail: Whether it stays with the column before it when the table splits, as a channel does with its mode.
    """

    key: str
    group: str
    title: str
    decimals: int = 4
    badness: Callable[[float], float] | None = None
    signed: bool = False
    is_detail: bool = False

    @classmethod
    def of(cls, column: "Column") -> "Heading":
        metric = column.metric
        group = f"{column.choice.title} {metric.arrow}"
        return cls(column.name, group, column.heading, metric.decimals, metric.badness, is_detail=bool(column.channel))

    def text(self, value: Value) -> str:
        if isinstance(value, int | float):
            sign = "+" if self.signed and value != 0 else ""
            return f"{value:{sign}z.{self.decimals}f}"
        return "-" if value is None else str(value)


class Line(NamedTuple):
    """A line of a table.

    Attributes:
        values: By the headings' keys. A missing one is left blank, and None is shown as undefined.
        section: Lines compete for the best value within a section, and a rule is drawn between sections.
        missed: The keys of the values that failed a check.
        never_best: The keys of the values that are not to be marked as the best.
        infinities: For a line of means, by key, its scores of ∞ less its scores of −∞.
        best: The keys of the values to mark as the best, under headings that have no `badness` to find it by.
        margins: By key, half the width of a value's 95% interval.
    """

    labels: Sequence[Label]
    values: Record
    section: int = 0
    missed: Sequence[str] = ()
    never_best: Sequence[str] = ()
    infinities: Mapping[str, int] = MappingProxyType({})
    best: Sequence[str] = ()
    margins: Mapping[str, float | None] = MappingProxyType({})


class Table(NamedTuple):
    """Labels on the left, numbers on the right.

    Attributes:
        lines: They are read several times: a list or a `Reiterable`.
        is_summary: Whether it sums up the tables before it. It then has no marks, and stands below their legend.
    """

    labels: Sequence[str]
    headings: Sequence[Heading]
    lines: Iterable[Line]
    title: str = ""
    is_summary: bool = False


class DrawingOptions(NamedTuple):
    """How to make the pictures of a comparison, for which its images are read again.

    Attributes:
        progress: Shows progress through some items, given their number and what is being done, and yields them.
    """

    jobs: int | None = None
    failed_only: bool = False
    progress: Callable[[Iterable[Any], int, str], Iterable[Any]] = lambda items, _total, _doing: items


@dataclass
class Report:
    """The result of a command.

    Attributes:
        fields: The CSV's header.
        records: The rows of CSV and JSON; a list or a `Reiterable`.
        scores: The fields that `plain` prints.
        tables: What the terminal, Markdown and LaTeX show.
        settings: Every option that affects a score.
        remarks: Sentences below the tables.
        conclusion: What it all comes to, which ends the terminal's output.
        verdict: A headline and then the problems, for Markdown. The command says the same on standard error.
        paths: The fields that hold paths, which CSV must keep usable.
        extra: Further entries of the JSON.
        comparison: The run itself, for the formats that only `iqa compare` writes.
    """

    command: str
    fields: Sequence[str]
    records: Iterable[Record]
    scores: Sequence[str]
    tables: Sequence[Table]
    settings: Mapping[str, Any]
    remarks: Sequence[str] = ()
    conclusion: str = ""
    verdict: Iterable[str] = ()
    paths: Sequence[str] = ()
    extra: Mapping[str, Any] = field(default_factory=dict)
    comparison: "Comparison | None" = None
    drawing: DrawingOptions = field(default_factory=DrawingOptions)


class Reiterable(Generic[T]):
    """Items that are made anew on every reading, so that a long run's are never all in memory."""

    def __init__(self, make: Callable[[], Iterable[T]]) -> None:
        self._make = make

    def __iter__(self) -> Iterator[T]:
        return iter(self._make())
