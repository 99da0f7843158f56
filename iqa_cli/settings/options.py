"""Everything that decides a pair's scores."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

from iqa_cli.images import ImageFile, ReadOptions, open_image
from iqa_cli.images.planes import Channel
from iqa_cli.images.regions import Region
from iqa_cli.metrics import DEFAULT_METRICS, MetricChoice, parse_metrics
from iqa_cli.settings.columns import DEFAULT_MODES, Column, columns_of


@dataclass(frozen=True)
class Settings:
    """The flags of the same names, parsed. They can be hashed, and pickled for other machines.

    Attributes:
        exposure: Whether rows carry the test image's exposure time.
        folder: Where relative paths start, if not in the current folder; a cluster's workers each have their own.
    """

    metrics: tuple[MetricChoice, ...] = field(default_factory=lambda: parse_metrics(DEFAULT_METRICS))
    modes: tuple[str, ...] = DEFAULT_MODES
    per_channel: bool = False
    jnd: float = 0.0
    icc: bool = True
    data_range: float | None = None
    max_pixels: int = ReadOptions.max_pixels
    background: tuple[float, float, float] | None = None
    fit: Literal["resize", "crop"] | None = None
    crop: Region | None = None
    ignore: tuple[Region, ...] = ()
    mask: str | None = None
    exposure: bool = False
    folder: str = ""

    @cached_property
    def columns(self) -> tuple[Column, ...]:
        return columns_of(self.metrics, self.modes, self.per_channel)

    @cached_property
    def channels(self) -> tuple[Channel, ...]:
        """The planes that the columns need."""
        return tuple(dict.fromkeys(channel for column in self.columns for channel in column.channels))

    @cached_property
    def read(self) -> ReadOptions:
        return ReadOptions(self.icc, self.data_range, self.max_pixels)

    def open(self, path: str) -> ImageFile:
        """Read a file's bytes and header. Messages name it as it was given."""
        return open_image(path, self.read, self.folder)

    def recorded(self) -> dict[str, Any]:
        """Every option that affects a score, as plain data for JSON."""
        return {
            "metrics": [choice.label for choice in self.metrics],
            "modes": list(self.modes),
            "per_channel": self.per_channel,
            "jnd": self.jnd,
            "icc": self.icc,
            "data_range": self.data_range,
            "background": self.background and "#" + bytes(map(round, self.background)).hex(),
            "fit": self.fit,
            "crop": self.crop and list(self.crop),
            "ignore": [list(region) for region in self.ignore],
            "mask": self.mask,
        }
