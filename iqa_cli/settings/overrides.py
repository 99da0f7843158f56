"""The settings and thresholds of each pair, from a settings file, its overrides and the flags."""

import dataclasses
import itertools
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from iqa_cli.checks.thresholds import SIDES, Limit, by_column
from iqa_cli.errors import InputError
from iqa_cli.pairing import Pair
from iqa_cli.scoring.pair import score_pair
from iqa_cli.scoring.references import Reference
from iqa_cli.scoring.rows import Row
from iqa_cli.settings.columns import Column, covered_by, require_columns
from iqa_cli.settings.globs import matches
from iqa_cli.settings.options import Settings

_SETTINGS = {field.name for field in dataclasses.fields(Settings)}


class Layer(NamedTuple):
    """Parsed options from one place.

    Attributes:
        values: By the names of the fields of Settings, and `min`, `max` and the other options of a run.
        origin: The settings file that they come from; "" for flags.
        glob: The images that an override applies to.
    """

    values: Mapping[str, Any]
    origin: str = ""
    glob: str = ""

    def where(self, key: str) -> str:
        """How a message refers to one of the options."""
        if not self.origin:
            return f"--{key}"
        return f"{self.origin}, {key}" + (f" for {self.glob}" if self.glob else "")


class Rules(NamedTuple):
    settings: Settings
    limits: tuple[Limit, ...]


class Plan:
    """Later layers win: the file, then each override that applies, then the flags. Everything is checked at once."""

    def __init__(self, flags: Layer, file: Sequence[Layer] = (), pairs: Iterable[Pair] = ()) -> None:
        self._layers = [*file, flags]
        self._overrides = [layer for layer in file if layer.glob]
        self._rules: dict[tuple[bool, ...], Rules] = {}
        self.settings = self._rules_for(tuple(False for _ in self._overrides)).settings
        for pair in pairs if self._overrides else ():
            self.rules(pair)
        every = [column for _, rules in sorted(self._rules.items()) for column in rules.settings.columns]
        choices = list(dict.fromkeys(column.choice for column in every))
        self.columns: list[Column] = sorted(dict.fromkeys(every), key=lambda column: choices.index(column.choice))
        for layer in self._layers:
            _require_scored(layer, [*self.columns, *self._with_only(layer).columns] if layer.glob else self.columns)

    def rules(self, pair: Pair) -> Rules:
        return self._rules_for(tuple(matches(layer.glob, pair.name) for layer in self._overrides))

    def score(self, pair: Pair, reference: Reference) -> Row:
        return score_pair(pair, reference, self.rules(pair).settings)

    @property
    def limits(self) -> list[Limit]:
        """Every threshold that some pair has."""
        return list(dict.fromkeys(limit for rules in self._rules.values() for limit in rules.limits))

    @property
    def masks(self) -> list[str]:
        return sorted({rules.settings.mask for rules in self._rules.values() if rules.settings.mask})

    @property
    def warnings(self) -> list[str]:
        unused = [layer for n, layer in enumerate(self._overrides) if not any(key[n] for key in self._rules)]
        idle = [f"{layer.origin}: the override for {layer.glob} matches no image" for layer in unused]
        return [*dict.fromkeys(limit.warning for limit in self.limits if limit.warning), *idle]

    def recorded(self) -> dict[str, Any]:
        """Every option that affects a score, as plain data for JSON."""
        common, overrides = self.settings.recorded(), []
        for layer in self._overrides:
            own = self._with_only(layer).recorded()
            if changed := {key: value for key, value in own.items() if key in layer.values}:
                overrides.append({"glob": layer.glob} | changed)
        return common | {"overrides": overrides}

    def _require_checks_kept(self, overrides: Sequence[Layer], columns: Sequence[Column]) -> None:
        """Overrides may stop scoring what the file checks only if they check something instead; never what flags do."""
        has_own = any(override.values.get(side) for override in overrides for side in SIDES)
        binding = [layer for layer in self._layers if overrides and not layer.glob and not (layer.origin and has_own)]
        for layer, side in itertools.product(binding, SIDES):
            for name in layer.values.get(side, {}):
                if covered_by(name, self.settings.columns) and not covered_by(name, columns):
                    cause = f"{name} is not being scored for {overrides[-1].glob}, so its check would vanish"
                    remedy = "score it there" + ", or give that override thresholds of its own" * bool(layer.origin)
                    raise InputError(cause, remedy, subject=layer.where(side))

    def _with_only(self, override: Layer) -> Settings:
        return _settings([layer for layer in self._layers if layer is override or not layer.glob])

    def _rules_for(self, applying: tuple[bool, ...]) -> Rules:
        if applying not in self._rules:
            chosen = [layer for layer, applies in zip(self._overrides, applying, strict=True) if applies]
            layers = [layer for layer in self._layers if not layer.glob or layer in chosen]
            settings = _settings(layers)
            for layer in chosen:
                _require_scored(layer, settings.columns)
            self._require_checks_kept(chosen, settings.columns)
            self._rules[applying] = Rules(settings, _limits(layers, settings.columns))
        return self._rules[applying]


def settings_of(layer: Layer) -> Settings:
    """The settings that one layer gives, with the defaults for the rest."""
    return _settings([layer])


def _settings(layers: Sequence[Layer]) -> Settings:
    values: dict[str, Any] = {}
    for layer in layers:
        inherited = values.get("ignore", ())
        values |= {key: value for key, value in layer.values.items() if key in _SETTINGS}
        if layer.glob and "ignore" in layer.values:
            values["ignore"] = inherited + values["ignore"]
    return Settings(**values)


def _limits(layers: Sequence[Layer], columns: Sequence[Column]) -> tuple[Limit, ...]:
    values = {
        (column, side): value
        for layer in layers
        for side in SIDES
        for column, value in by_column(layer.values.get(side, {}), columns).items()
    }
    for column in columns:
        if (column, "min") in values and values[column, "min"] > values.get((column, "max"), float("inf")):
            raise InputError(f"the minimum of {column.name} is above its maximum, so nothing can pass", "correct one")
    return tuple(Limit(c, side, values[c, side]) for c in columns for side in SIDES if (c, side) in values)


def _require_scored(layer: Layer, columns: Sequence[Column]) -> None:
    for key in (*SIDES, "tolerance"):
        for name in layer.values.get(key, {}):
            try:
                require_columns(name, columns, layer.where(key))
            except InputError as error:
                raise InputError(f"{error}; --no-config sets the file aside" if layer.origin else error) from None
