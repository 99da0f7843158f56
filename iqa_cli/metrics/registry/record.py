"""One record per metric, which drives the help, the checks of options, the tables and the docs."""

import inspect
import re
import typing
from collections import ChainMap
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, TypeVar

from iqa_cli.errors import InputError
from iqa_cli.metrics.registry.options import Option, Value, options_of

Better = Literal["higher", "lower", "nearer"]
Takes = Literal["plane", "errors", "rgb", "file"]
Function = TypeVar("Function", bound=Callable[..., float])

# fmt: off
RELEASED_ORDER = (
    "de76", "de2000", "essim", "eiqa", "fsim", "fsimc", "gmsd", "gmsm", "haarpsi", "vif", "ifc", "vifp", "mdsi", "nqm",
    "psnr", "mse", "rmse", "mae", "ad", "md", "pmse", "nk", "sc", "rfsim", "ssim", "ssim_ds", "wssim", "msssim", "uqi",
    "vsi", "vsnr",
)
"""The metrics of the first release: the first columns of `-m all`, and the names that no plug-in may take.

Never add to it. Someone's plug-in may already have the name of a later metric, and keeps it.
"""
# fmt: on

BUILT_IN: dict[str, "Metric"] = {}
PLUGGED_IN: dict[str, "Metric"] = {}

REGISTRY = ChainMap(PLUGGED_IN, BUILT_IN)
"""Every metric that has been registered so far, by name. A plug-in's hides a built-in one."""

_RESERVED_NAMES = ("all", "reference", "test", "status", "note")


@dataclass(frozen=True)
class Metric:
    """A metric's function and what was declared of it. `metric` describes the fields."""

    name: str
    function: Callable[..., float]
    better: Better
    identical: float | None
    min_side: int | Callable[..., int]
    source: str
    range: str
    takes: Takes
    compact: bool
    decimals: int
    title: str

    @property
    def is_built_in(self) -> bool:
        return str(self.function.__module__).startswith("iqa_cli.metrics.")

    @property
    def is_of_file(self) -> bool:
        """Whether it tells what the test file costs, and not how like the reference it is."""
        return self.takes == "file"

    @property
    def description(self) -> str:
        return inspect.getdoc(self.function) or ""

    @property
    def summary(self) -> str:
        return self.description.partition("\n")[0]

    @property
    def arrow(self) -> str:
        """Which way is better, for a table's heading."""
        if self.better == "nearer":
            return f"→{self.identical:g}"
        return "↑" if self.better == "higher" else "↓"

    @cached_property
    def options(self) -> dict[str, Option]:
        return options_of(self.function)

    @property
    def defaults(self) -> dict[str, Value]:
        return {name: option.default for name, option in self.options.items()}

    def shortest_side(self, **options: Value) -> int:
        """The least height and width that it can score, with these options."""
        if isinstance(self.min_side, int):
            return self.min_side
        return self.min_side(**(self.defaults | options))

    def badness(self, score: float) -> float:
        """A key that sorts scores best first."""
        if self.better == "nearer":
            return abs(score - (self.identical or 0))
        return -score if self.better == "higher" else score


def metric(
    *,
    better: Better,
    identical: float | None = None,
    min_side: int | Callable[..., int] = 1,
    source: str = "",
    range: str = "",
    takes: Takes = "plane",
    compact: bool = False,
    decimals: int = 4,
    title: str = "",
) -> Callable[[Function], Function]:
    """Register a function as the metric of the same name.

    The function takes the reference and the test image as read-only float64 arrays on the 0..255 scale, and returns
    a number or raises `UndefinedScore` with the reason. Its keyword-only arguments are the metric's options, and the
    first line of its docstring is the summary. Several threads may call it at once.

    Args:
        better: Whether "higher" or "lower" scores are better, or those "nearer" to `identical` from either side.
        identical: The score of identical images, which then get it without a call. None if there is no such score.
        min_side: The least height and width, or a function that gives it from all of the options, by keyword.
        source: The paper or program that defines the metric.
        range: The scores that it can give, in words.
        takes: "plane" for H×W planes, one call for each plane of a colour mode; "rgb" for H×W×3 pixels, with no
            mode. The built-in pixel errors take "errors", sums pooled over a mode's planes, and the built-in
            `bytes`, `bpp` and `colours` take "file".
        compact: Take the arrays as they are held, uint8 or float32, and save the copy to float64.
        decimals: The digits after the point in tables.
        title: The name in headings; by default the function's, in capitals.
    """

    def register(function: Function) -> Function:
        name = function.__name__
        record = Metric(
            name=name,
            function=function,
            better=better,
            identical=identical,
            min_side=min_side,
            source=source,
            range=range,
            takes=takes,
            compact=compact,
            decimals=decimals,
            title=title or name.upper(),
        )
        peers = BUILT_IN if record.is_built_in else PLUGGED_IN
        _check(record, old=REGISTRY.get(name) if name in RELEASED_ORDER else peers.get(name))
        peers[name] = record
        return function

    return register


def _check(new: Metric, old: Metric | None) -> None:
    """Refuse a faulty declaration. A module may declare one of its own metrics again, as when it is reloaded."""
    if not re.fullmatch("[a-z][a-z0-9_]*", new.name) or new.name in _RESERVED_NAMES:
        raise InputError(f"{new.name!r} cannot name a metric", "rename the function, in lower-case letters and digits")
    if old and old.function.__module__ != new.function.__module__:
        raise InputError(f"there is already a metric named {new.name}", "rename the function")
    may_take = new.takes in typing.get_args(Takes) and (new.is_built_in or not new.is_of_file)
    if new.better not in typing.get_args(Better) or not may_take:
        raise InputError("`better` is 'higher', 'lower' or 'nearer', and `takes` is 'plane' or 'rgb'", subject=new.name)
    if new.better == "nearer" and new.identical is None:
        raise InputError("better='nearer' needs the score to be near to", "give it as `identical`", subject=new.name)
    _ = new.options  # Reading the options now reports a faulty one while its plug-in loads.
