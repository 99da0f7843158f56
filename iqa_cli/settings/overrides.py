"""The settings of each pair of a run, where a settings file's overrides may give some pairs their own."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from iqa_cli.pairing import Pair
from iqa_cli.settings.columns import Column
from iqa_cli.settings.globs import matches
from iqa_cli.settings.layers import Layer, settings_of
from iqa_cli.settings.options import Settings


@dataclass(frozen=True, eq=False)
class Variant:
    """What the pairs share that the same overrides apply to: all of their layers, and the settings that those give."""

    layers: list[Layer]
    settings: Settings

    @property
    def overrides(self) -> list[Layer]:
        return [layer for layer in self.layers if layer.glob]


class LayeredSettings:
    """The settings of some pairs.

    Args:
        layers: The settings file, each of its overrides, and then the flags. Later ones win.

    Attributes:
        common: The settings of a pair that no override applies to.
        columns: Every column that some pair is scored in.
    """

    def __init__(self, layers: Sequence[Layer], pairs: Iterable[Pair] = ()) -> None:
        self.layers = layers
        self._overrides = [layer for layer in layers if layer.glob]
        self._variants: dict[tuple[bool, ...], Variant] = {}
        self.common = self._variant(tuple(False for _ in self._overrides)).settings
        if self._overrides:
            for pair in pairs:
                self.variant_of(pair)
        self.columns = self._all_columns()

    def for_pair(self, pair: Pair) -> Settings:
        return self.variant_of(pair).settings

    def variant_of(self, pair: Pair) -> Variant:
        return self._variant(tuple(matches(override.glob, pair.name) for override in self._overrides))

    def with_only(self, override: Layer) -> Settings:
        """The settings of a pair that this override applies to, and no other."""
        return settings_of([layer for layer in self.layers if layer is override or not layer.glob])

    @property
    def variants(self) -> list[Variant]:
        return list(self._variants.values())

    @property
    def masks(self) -> list[str]:
        return sorted({variant.settings.mask for variant in self.variants if variant.settings.mask})

    @property
    def warnings(self) -> list[str]:
        used = [override for variant in self.variants for override in variant.overrides]
        unused = [override for override in self._overrides if override not in used]
        return [f"{override.file}: the override for {override.glob} matches no image" for override in unused]

    def recorded(self) -> dict[str, Any]:
        """Every option that affects a score, as plain data for JSON."""
        overrides = []
        for override in self._overrides:
            every = self.with_only(override).recorded()
            own = {name: value for name, value in every.items() if name in override.values}
            if own:
                overrides.append({"glob": override.glob} | own)
        return self.common.recorded() | {"overrides": overrides}

    def _variant(self, applying: tuple[bool, ...]) -> Variant:
        """`applying` says of each override whether it applies."""
        if applying not in self._variants:
            chosen = [override for override, applies in zip(self._overrides, applying, strict=True) if applies]
            layers = [layer for layer in self.layers if not layer.glob or layer in chosen]
            self._variants[applying] = Variant(layers, settings_of(layers))
        return self._variants[applying]

    def _all_columns(self) -> list[Column]:
        """Each metric's columns stay together, and their order does not depend on that of the pairs."""
        variants = [self._variants[applying] for applying in sorted(self._variants)]
        columns = dict.fromkeys(column for variant in variants for column in variant.settings.columns)
        metrics = list(dict.fromkeys(column.choice for column in columns))
        return sorted(columns, key=lambda column: metrics.index(column.choice))
