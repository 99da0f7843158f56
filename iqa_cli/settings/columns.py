"""The columns of scores: a metric, in a colour mode, perhaps on one channel."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from iqa_cli.errors import InputError
from iqa_cli.images.planes import GENERAL_MODES, MODE_TITLES, MODES, Channel
from iqa_cli.metrics import Metric, MetricChoice, known_metrics
from iqa_cli.wording import comma_separated, suggestion

DEFAULT_MODES = ("rgb", "lab", "l")

_MOST_LISTED = 12  # columns in a message


@dataclass(frozen=True)
class Column:
    """One score of every row. A metric that takes colour as a whole, or a file, has no mode."""

    choice: MetricChoice
    mode: str = ""
    channel: Channel | None = None

    @cached_property
    def name(self) -> str:
        """The name in CSV and in flags: `psnr_rgb`, `psnr_lab_a`, `ssim:beta=0.1_l` or `de2000`."""
        parts = [self.choice.label]
        if self.mode:
            parts.append(self.mode)
        if self.channel:
            parts.append(self.channel[0].lower())
        return "_".join(parts)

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
    """Read comma-separated lists of colour modes, where `all` stands for the general ones. Repeats count once.

    >>> parse_modes(["RGB, l", "rgb"])
    ('rgb', 'l')
    """
    words = [word.lower() for word in comma_separated(texts)]
    if not words:
        raise _unknown_mode("")
    modes: list[str] = []
    for word in words:
        if word == "all":
            modes += GENERAL_MODES
        elif word in MODES:
            modes.append(word)
        else:
            raise _unknown_mode(word)
    return tuple(dict.fromkeys(modes))


def _unknown_mode(word: str) -> InputError:
    return InputError(f"unknown colour mode {word!r}", f"{suggestion(word, MODES)}the modes are {', '.join(MODES)}")


def columns_of(metrics: Sequence[MetricChoice], modes: Sequence[str], per_channel: bool = False) -> tuple[Column, ...]:
    """Each metric in each mode, and with `per_channel` also on each channel of a mode that has several."""
    columns = []
    for choice in metrics:
        if choice.metric.takes in ("rgb", "file"):
            columns.append(Column(choice))
            continue
        for mode in modes:
            columns.append(Column(choice, mode))
            if per_channel and len(MODES[mode]) > 1:
                columns += [Column(choice, mode, channel) for channel in MODES[mode]]
    for name, uses in Counter(column.name for column in columns).items():
        if uses > 1:
            raise InputError(f"two metrics would share the column {name}", "rename the plug-in's function")
    return tuple(columns)


def covered_by(name: str, columns: Sequence[Column]) -> list[Column]:
    """The column of that name, or else every column of that metric."""
    name = name.strip().lower()
    exact = [column for column in columns if column.name.lower() == name and column.mode]
    return exact or [column for column in columns if name in (column.choice.label.lower(), column.choice.name)]


def require_columns(name: str, columns: Sequence[Column], where: str) -> list[Column]:
    """`covered_by`, for a name that must cover something. `where` says who gave it, such as "--min"."""
    if found := covered_by(name, columns):
        return found
    names = list(dict.fromkeys(column.name for column in columns))
    is_a_metric = name.strip().lower() in known_metrics()  # Then it is no slip for another.
    near = "" if is_a_metric else suggestion(name, [*names, *(column.choice.name for column in columns)])
    listed = ", ".join(names[:_MOST_LISTED])
    if len(names) > _MOST_LISTED:
        listed += ", …"
    remedy = f"{near}the columns are {listed}, and -m and -c add others"
    raise InputError(f"{name} is not being scored", remedy, subject=where)


def by_column(values: Mapping[str, float], columns: Sequence[Column]) -> dict[Column, float]:
    """Each column's value, where one given for the column itself beats one given for its whole metric."""
    broadest_first = sorted(values, key=lambda name: (-len(covered_by(name, columns)), len(name)))
    return {column: values[name] for name in broadest_first for column in covered_by(name, columns)}
