"""One record per metric, which drives the help, the checks of options, the tables and the docs."""

import inspect
import math
import re
import typing
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Any, Literal, TypeVar

from iqa_cli.errors import InputError

Better = Literal["higher", "lower", "nearer"]
Takes = Literal["plane", "errors", "rgb"]
Value = float | int | str | bool
Function = TypeVar("Function", bound=Callable[..., float])

REGISTRY: dict[str, "Metric"] = {}
_RESERVED = ("all", "reference", "test", "status", "note")
_ARROWS = {"higher": "↑", "lower": "↓"}


@dataclass(frozen=True)
class Bounds:
    """The least and the greatest value of a numeric option, as in `size: Annotated[int, Bounds(2, 64)] = 11`."""

    least: float = -math.inf
    greatest: float = math.inf


@dataclass(frozen=True)
class Option:
    """A keyword-only argument of a metric's function."""

    name: str
    default: Value
    kind: type
    bounds: Bounds
    words: tuple[Value, ...]

    @property
    def allowed(self) -> str:
        """The values that it takes, in words."""
        if self.words:
            return " or ".join(str(word).lower() for word in self.words)
        if self.kind is str:
            return "any text"
        noun, least, greatest = "a whole number" if self.kind is int else "a number", *vars(self.bounds).values()
        return noun + f" from {least:g}" * math.isfinite(least) + f" up to {greatest:g}" * math.isfinite(greatest)

    def parse(self, text: str) -> Value | None:
        """The value that the text stands for, if it is allowed."""
        if self.words:
            return {str(word).lower(): word for word in self.words}.get(text.lower())
        if self.kind is str:
            return text
        try:
            number = self.kind(text)
            return number if math.isfinite(number) and self.bounds.least <= number <= self.bounds.greatest else None
        except (ValueError, OverflowError):
            return None


@dataclass(frozen=True)
class Metric:
    """A metric's function and what `metric` declared of it."""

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
    def description(self) -> str:
        return inspect.getdoc(self.function) or ""

    @property
    def summary(self) -> str:
        return self.description.partition("\n")[0]

    @property
    def arrow(self) -> str:
        """Which way is better, for a table's heading."""
        return _ARROWS.get(self.better) or f"→{self.identical:g}"

    @cached_property
    def options(self) -> dict[str, Option]:
        parameters = inspect.signature(self.function).parameters.values()
        names = getattr(inspect.unwrap(self.function), "__globals__", {})
        return {p.name: _option(p, names) for p in parameters if p.kind is p.KEYWORD_ONLY}

    def shortest_side(self, **options: Value) -> int:
        """The least height and width that it can score, with these options."""
        if isinstance(self.min_side, int):
            return self.min_side
        return self.min_side(**{name: option.default for name, option in self.options.items()} | options)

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
            mode. The built-in pixel errors take "errors", sums pooled over a mode's planes.
        compact: Take the arrays as they are held, uint8 or float32, and save the copy to float64.
        decimals: The digits after the point in tables.
        title: The name in headings; by default the function's, in capitals.
    """

    def register(function: Function) -> Function:
        name = function.__name__
        declared = better, identical, min_side, source, range, takes, compact, decimals, title or name.upper()
        REGISTRY[name] = _checked(Metric(name, function, *declared))
        return function

    return register


def _checked(new: Metric) -> Metric:
    old = REGISTRY.get(new.name)
    if not re.fullmatch("[a-z][a-z0-9_]*", new.name) or new.name in _RESERVED:
        raise InputError(f"{new.name!r} cannot name a metric", "rename the function, in lower-case letters and digits")
    if old and old.function.__module__ != new.function.__module__:
        raise InputError(f"there is already a metric named {new.name}", "rename the function")
    if new.better not in typing.get_args(Better) or new.takes not in typing.get_args(Takes):
        raise InputError("`better` is 'higher', 'lower' or 'nearer', and `takes` is 'plane' or 'rgb'", subject=new.name)
    if new.better == "nearer" and new.identical is None:
        raise InputError("better='nearer' needs the score to be near to", "give it as `identical`", subject=new.name)
    _ = new.options  # A faulty option is reported as the plug-in loads.
    return new


def _option(parameter: inspect.Parameter, names: dict[str, Any]) -> Option:
    if parameter.default is parameter.empty:
        raise InputError(f"the metric option {parameter.name} has no default", "give it one")
    hint: Any = type(parameter.default) if parameter.annotation is parameter.empty else parameter.annotation
    if isinstance(hint, str):  # Only options' annotations are evaluated: the images' may name what is not imported.
        hint = eval(hint, names)
    bounds = Bounds()
    if typing.get_origin(hint) is Annotated:
        hint, *notes = typing.get_args(hint)
        bounds = next((note for note in notes if isinstance(note, Bounds)), bounds)
    words = typing.get_args(hint) if typing.get_origin(hint) is Literal else (True, False) if hint is bool else ()
    return Option(parameter.name, parameter.default, hint if hint in (int, str) else float, bounds, words)
