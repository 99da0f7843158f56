"""The options that a flag, a settings file and a Python keyword can all set. Each is declared once, as a field.

Its flag, key, check, help and place in saved results follow from that. The options of reading are the fields of
`images.ReadOptions`, beside the code that obeys them.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, Literal, get_args

from iqa_cli.declaring import FilePath, Number, OneOf, Option, Switch, option, options_of, recorded
from iqa_cli.errors import InputError
from iqa_cli.images import Colour, ImageFile, ReadOptions, open_image
from iqa_cli.images.planes import MODES, Channel
from iqa_cli.images.regions import Region
from iqa_cli.metrics import DEFAULT_METRICS, MetricChoice, parse_metrics
from iqa_cli.metrics.file import colours
from iqa_cli.metrics.registry.record import REGISTRY
from iqa_cli.pairing import Match
from iqa_cli.settings.columns import DEFAULT_MODES, Column, columns_of
from iqa_cli.settings.plan import Plan
from iqa_cli.settings.value_types import (
    GlobList,
    MetricList,
    ModeList,
    NumberPerColumn,
    OneRegion,
    OpaqueColour,
    PixelCount,
    RegionList,
)

Fit = Literal["resize", "crop", "common", "pad"]
Ignored = Literal["match", "skip"]


@dataclass(frozen=True)
class Settings:
    """Everything that decides a pair's scores. It can be hashed, and pickled for other machines.

    Attributes:
        exposure: Whether rows carry the test image's exposure time.
        folder: Where relative paths start, if not in the current folder; a cluster's workers each have their own.
    """

    metrics: tuple[MetricChoice, ...] = option(
        parse_metrics(DEFAULT_METRICS),
        MetricList(),
        flags=("-m", "--metric"),
        metavar="NAMES",
        help=f"Comma-separated or repeated: {', '.join(sorted(REGISTRY))}, or all. Options follow colons, as in "
        f"ssim:beta=0.1. [default: {','.join(DEFAULT_METRICS)}]",
    )
    modes: tuple[str, ...] = option(
        DEFAULT_MODES,
        ModeList(),
        flags=("-c", "--mode"),
        metavar="MODES",
        help=f"Colour modes, comma-separated or repeated: {', '.join(MODES)}. The last two are the studio-range luma "
        f"of super-resolution papers. [default: {','.join(DEFAULT_MODES)}]",
    )
    per_channel: bool = option(False, Switch(), help="Also give a column for each channel.")
    jnd: float = option(0.0, Number(least=0), metavar="X", help="Forgive colour differences (ΔE76) below X.")
    read: ReadOptions = ReadOptions()
    background: Colour | None = option(
        None,
        OpaqueColour(),
        metavar="COLOUR",
        help="Lay transparent images over this. [default: dark and light gray, and the worse score counts]",
    )
    fit: Fit | None = option(
        None,
        OneOf(*get_args(Fit)),
        help="Score images of different sizes: resize or crop the test image, take the top left corner "
        "that both have, or count the rest as changed.",
    )
    crop: Region | None = option(None, OneRegion(), metavar="X,Y,W,H", help="Score only this region.")
    shave: int = option(0, PixelCount(), metavar="N", help="Cut N pixels from each side before scoring.")
    ignore: tuple[Region, ...] = option((), RegionList(), metavar="X,Y,W,H", help="Leave a region out. Repeatable.")
    mask: str | None = option(
        None, FilePath(), metavar="FILE", help="Leave out where this image is white or, if it has transparency, opaque."
    )
    ignored: Ignored = option(
        "match",
        OneOf(*get_args(Ignored)),
        help="Count the pixels that are left out as matching, or score the others alone. [default: match]",
    )
    exposure: bool = False
    folder: str = ""

    def __getstate__(self) -> dict[str, Any]:
        """The fields alone. What is cached below may hold a plug-in's functions, which do not pickle."""
        return {field.name: getattr(self, field.name) for field in fields(self)}

    @cached_property
    def columns(self) -> tuple[Column, ...]:
        return columns_of(self.metrics, self.modes, self.per_channel)

    @cached_property
    def channels(self) -> tuple[Channel, ...]:
        """The planes that the columns need."""
        return tuple(dict.fromkeys(channel for column in self.columns for channel in column.channels))

    @cached_property
    def plan(self) -> Plan:
        return Plan(self.columns)

    @cached_property
    def file_columns(self) -> tuple[Column, ...]:
        """Those that tell of the test file alone."""
        return tuple(column for column in self.columns if column.metric.is_of_file)

    @cached_property
    def of_likeness(self) -> "Settings":
        """The settings with only those metrics that compare two pictures, of which there may be none."""
        return replace(self, metrics=tuple(choice for choice in self.metrics if not choice.metric.is_of_file))

    @cached_property
    def read_test(self) -> ReadOptions:
        """How to read a test image, so that its picture has all that the file columns ask for."""
        if any(choice.metric.function is colours for choice in self.metrics):
            return replace(self.read, counts_colours=True)
        return self.read

    @cached_property
    def is_plain(self) -> bool:
        """Whether it has no option of scoring, and beside the squared error at most one built-in metric of planes."""
        bare = Settings(self.metrics, self.modes, read=self.read, exposure=self.exposure, folder=self.folder)
        others = [step.metric for step in self.plan.beyond_squares]
        return self == bare and len(others) <= 1 and all(each.is_built_in and each.takes == "plane" for each in others)

    def before_crop(self, region: Region) -> Region:
        """From a region of the part that is scored to its place in the whole image, as `--ignore` takes it.

        >>> str(Settings(crop=Region(100, 0, 50, 50), shave=4).before_crop(Region(1, 2, 3, 4)))
        '105,6,3,4'
        """
        left, top = (self.crop.x, self.crop.y) if self.crop else (0, 0)
        return region._replace(x=region.x + left + self.shave, y=region.y + top + self.shave)

    def open(self, path: str) -> ImageFile:
        """Read a file's bytes and header."""
        return open_image(path, self.read, self.folder)

    def open_mask(self, path: str) -> ImageFile:
        """The same for a mask, whose depth is its own whatever that of the images."""
        return open_image(path, replace(self.read, bits=None), self.folder)

    def recorded(self) -> dict[str, Any]:
        """Every option that affects a score, as plain data for JSON."""
        return recorded(self)


@dataclass(frozen=True)
class Limits:
    """The numbers that scores are checked against, each by the name of a column or a metric."""

    min: Mapping[str, float] = option(
        {}, NumberPerColumn(), metavar="COLUMN=X", help="Fail below X. A metric's name covers all its columns."
    )
    max: Mapping[str, float] = option({}, NumberPerColumn(), metavar="COLUMN=X", help="Fail above X.")
    tolerance: Mapping[str, float] = option(
        {},
        NumberPerColumn(least=0),
        metavar="COLUMN=X",
        help="How much worse than the baseline may pass.",
        per_image=False,
    )


@dataclass(frozen=True)
class PairingOptions:
    """How files find their partners, and whether one that finds none fails the run."""

    match: Match = option("auto", OneOf(*get_args(Match)), help="How folders pair. [default: auto]", per_image=False)
    exclude: tuple[str, ...] = option(
        (),
        GlobList(),
        metavar="GLOB",
        help="Leave out the files and subfolders that match, on both sides. Repeatable.",
        per_image=False,
    )
    allow_new: bool = option(
        False, Switch(), help="Forgive a test image that has no reference or baseline.", per_image=False
    )
    allow_missing: bool = option(
        False, Switch(), help="Forgive a reference or baseline row that has no test image.", per_image=False
    )


OPTIONS = {each.name: each for each in options_of(Settings, Limits, PairingOptions)}


def parse_options(given: Mapping[str, Any], known_as: Callable[[Option], str] | None = None) -> dict[str, Any]:
    """Check and parse the values that are not None. A message calls an option `known_as(option)`, or by its name."""
    parsed = {}
    for name, value in given.items():
        if value is None:
            continue
        try:
            parsed[name] = OPTIONS[name].type.parse(value)
        except InputError as error:
            raise error.about(known_as(OPTIONS[name]) if known_as else name) from None
    return parsed


def options_among(arguments: Mapping[str, Any]) -> dict[str, Any]:
    """Those of a function's arguments that are named after an option."""
    return {name: value for name, value in arguments.items() if name in OPTIONS}
