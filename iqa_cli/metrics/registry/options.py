"""A metric's options, which are read from the keyword-only parameters of its function."""

import inspect
import math
import typing
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any, Literal, NamedTuple

from iqa_cli.errors import InputError

Value = float | int | str | bool


@dataclass(frozen=True)
class Bounds:
    """The least and the greatest value of a numeric option, as in `size: Annotated[int, Bounds(2, 64)] = 11`."""

    least: float = -math.inf
    greatest: float = math.inf


class Option(NamedTuple):
    """A keyword-only parameter of a metric's function.

    Attributes:
        kind: int, float or str. It is ignored if there are `choices`.
        choices: Every value of a `Literal` or a bool. It is empty for any other type.
    """

    name: str
    default: Value
    kind: type
    bounds: Bounds
    choices: tuple[Value, ...]

    @property
    def allowed(self) -> str:
        """The values that it takes, in words."""
        if self.choices:
            return " or ".join(str(choice).lower() for choice in self.choices)
        if self.kind is str:
            return "any text"
        text = "a whole number" if self.kind is int else "a number"
        if math.isfinite(self.bounds.least):
            text += f" from {self.bounds.least:g}"
        if math.isfinite(self.bounds.greatest):
            text += f" up to {self.bounds.greatest:g}"
        return text

    def parse(self, text: str) -> Value | None:
        """The value that the text stands for, or None if it is not allowed."""
        if self.choices:
            by_spelling = {str(choice).lower(): choice for choice in self.choices}
            return by_spelling.get(text.lower())
        if self.kind is str:
            return text
        try:
            number = self.kind(text)
            is_allowed = math.isfinite(number) and self.bounds.least <= number <= self.bounds.greatest
        except (ValueError, OverflowError):
            return None
        return number if is_allowed else None


def options_of(function: Callable[..., float]) -> dict[str, Option]:
    """The options of a metric's function, by name."""
    parameters = inspect.signature(function).parameters.values()
    namespace = getattr(inspect.unwrap(function), "__globals__", {})
    return {
        parameter.name: _option(parameter, namespace)
        for parameter in parameters
        if parameter.kind is parameter.KEYWORD_ONLY
    }


def _option(parameter: inspect.Parameter, namespace: dict[str, Any]) -> Option:
    if parameter.default is parameter.empty:
        raise InputError(f"the metric option {parameter.name} has no default", "give it one")
    hint = _type_hint(parameter, namespace)

    bounds = Bounds()
    if typing.get_origin(hint) is Annotated:
        hint, *metadata = typing.get_args(hint)
        bounds = next((item for item in metadata if isinstance(item, Bounds)), bounds)

    choices: tuple[Value, ...] = ()
    if typing.get_origin(hint) is Literal:
        choices = typing.get_args(hint)
    elif hint is bool:
        choices = (True, False)

    kind = hint if hint in (int, str) else float
    return Option(parameter.name, parameter.default, kind, bounds, choices)


def _type_hint(parameter: inspect.Parameter, namespace: dict[str, Any]) -> Any:
    """The parameter's annotation, or else the type of its default."""
    if parameter.annotation is parameter.empty:
        return type(parameter.default)
    if isinstance(parameter.annotation, str):
        # `typing.get_type_hints` would evaluate the images' annotations too, which may name what is not imported.
        return eval(parameter.annotation, namespace)
    return parameter.annotation
