"""The options that decide how a file becomes a picture. They are the `read` part of `settings.options.Settings`."""

from dataclasses import dataclass
from typing import Any

from iqa_cli.declaring import Number, Switch, WholeNumber, option
from iqa_cli.errors import InputError

MAX_PIXELS = 2**28


class ValueOfWhite(Number):
    """A number above 0."""

    def __init__(self) -> None:
        super().__init__(least=0)

    def parse(self, value: Any) -> float:
        white = super().parse(value)
        if white == 0:
            raise InputError("0 cannot be the value of white", "give a number above it")
        return white


class BitDepth(Number):
    """A whole number from 1 to 32."""

    flag_type = int

    def parse(self, value: Any) -> int:
        if super().parse(value) not in range(1, 33):
            raise InputError(f"{value} is not a bit depth", "give a whole number from 1 to 32, such as 12")
        return int(value)


@dataclass(frozen=True)
class ReadOptions:
    """How to read an image. Every command that scores images has a flag for each of the options.

    Attributes:
        counts_colours: Whether to count the colours while the file's own samples are at hand.
    """

    icc: bool = option(True, Switch(), help="Compare the stored values, whatever the colour labels say.")
    data_range: float | None = option(
        None, ValueOfWhite(), metavar="X", help="The value of white in float and signed images."
    )
    bits: int | None = option(
        None, BitDepth(), metavar="N", help="The bits that deeper files really use, such as 12 of 16."
    )
    clip: bool = option(False, Switch(), help="Cut samples that stray past black or white, rather than refuse them.")
    max_pixels: int = option(
        MAX_PIXELS,
        WholeNumber(least=1),
        metavar="N",
        help=f"Refuse larger images. [default: {MAX_PIXELS}]",
        affects_scores=False,
    )
    counts_colours: bool = False


DEFAULTS = ReadOptions()
