"""The columns of scores: a metric, in a colour mode, perhaps on one channel."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from iqa_cli.errors import InputError
from iqa_cli.images.planes import MODE_TITLES, MODES, Channel
from iqa_cli.metrics import Metric, MetricChoice
from iqa_cli.wording import suggestion

DEFAULT_MODES = ("rgb", "lab", "l")


@dataclass(frozen=True)
class Column:
    """One score of every row. A metric that takes colour as a whole has no mode."""

    choice: MetricChoice
    mode: str = ""
    channel: Channel | None = None

    @cached_property
    def name(self) -> str:
        """The name in CSV and in flags: `psnr_rgb`, `psnr_lab_a`, `ssim:beta=0.1_l` or `de2000`."""
        return "_".join(filter(None, [self.choice.label, self.mode, self.channel and self.channel[0].lower()]))

    @property
    def metric(self) -> Metric:
        return self.choice.metric

    @property
    def heading(self) -> str:
        """What stands under the metric's title in a table."""
        return self.channel or MODE_TITLES.get(self.mode, "")

    @property
    def channels(self) -> tuple[Channel, ...]:
        """The planes that the score comes from."""
        return (self.channel,) if self.channel else MODES.get(self.mode, ())


def parse_modes(texts: Iterable[str]) -> tuple[str, ...]:
    """Read comma-separated lists of colour modes, where `all` stands for every one. Repeats count once.

    >>> parse_modes(["RGB, l", "rgb"])
    ('rgb', 'l')
    """
    words = [word.strip().lower() for text in texts for word in text.split(",") if word.strip()]
    for word in words or [""]:
        if word not in MODES and word != "all":
            raise InputError(
                f"unknown colour mode {word!r}", f"{suggestion(word, MODES)}the modes are {', '.join(MODES)}"
            )
    return tuple(dict.fromkeys(mode for word in words for mode in (list(MODES) if word == "all" else [word])))


def columns_of(metrics: Sequence[MetricChoice], modes: Sequence[str], per_channel: bool = False) -> tuple[Column, ...]:
    columns = []
    for choice in metrics:
        for mode in [""] if choice.metric.takes == "rgb" else modes:
            whole = Column(choice, mode)
            channels = whole.channels if per_channel and len(whole.channels) > 1 else ()
            columns += [whole, *(Column(choice, mode, channel) for channel in channels)]
    names = [column.name for column in columns]
    if clash := next((name for name in names if names.count(name) > 1), None):
        raise InputError(f"two metrics would share the column {clash}", "rename the plug-in's function")
    return tuple(columns)


def covered_by(name: str, columns: Iterable[Column]) -> list[Column]:
    """The column of that name, or else every column of that metric."""
    columns, name = list(columns), name.strip().lower()
    exact = [column for column in columns if column.name.lower() == name and column.mode]
    return exact or [column for column in columns if name in (column.choice.label.lower(), column.choice.name)]


def require_columns(name: str, columns: Sequence[Column], where: str) -> list[Column]:
    """`covered_by`, for a name that must cover something. `where` says who gave it, such as "--min"."""
    if found := covered_by(name, columns):
        return found
    names = list(dict.fromkeys(column.name for column in columns))
    near = suggestion(name, [*names, *(column.choice.name for column in columns)])
    listed = ", ".join(names[:12]) + ", …" * (len(names) > 12)
    raise InputError(
        f"{name} is not being scored", f"{near}the columns are {listed}, and -m and -c add others", subject=where
    )
