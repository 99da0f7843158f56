"""The settings of each pair of a run, where a settings file's overrides may give some pairs their own."""

from collections.abc import Iterable, Sequence
from typing import Any

from iqa_cli.pairing import Pair
from iqa_cli.settings.columns import Column
from iqa_cli.settings.globs import matches
from iqa_cli.settings.layers import Layer, settings_of
from iqa_cli.settings.options import Settings


class SettingsGroup:
    """The layers and the settings of all the pairs that match the same overrides."""

    def __init__(self, layers: list[Layer], settings: Settings) -> None:
        self.layers = layers
        self.settings = settings

    @property
    def overrides(self) -> list[Layer]:
        return [layer for layer in self.layers if layer.is_override]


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
        self._overrides = [layer for layer in layers if layer.is_override]
        self._groups: dict[tuple[bool, ...], SettingsGroup] = {}
        self.common = self._group(tuple(False for _ in self._overrides)).settings
        if self._overrides:
            for pair in pairs:
                self.group_of(pair)  # This makes the pair's group, which `groups` and `columns` must include.
        self.columns = self._all_columns()

    def for_pair(self, pair: Pair) -> Settings:
        return self.group_of(pair).settings

    def group_of(self, pair: Pair) -> SettingsGroup:
        return self._group(tuple(matches(override.glob, pair.name) for override in self._overrides))

    def with_only(self, override: Layer) -> Settings:
        """The settings of a pair that this override applies to, and no other."""
        return settings_of([layer for layer in self.layers if layer is override or not layer.is_override])

    @property
    def groups(self) -> list[SettingsGroup]:
        return list(self._groups.values())

    @property
    def masks(self) -> list[str]:
        return sorted({group.settings.mask for group in self.groups if group.settings.mask})

    @property
    def warnings(self) -> list[str]:
        used = [override for group in self.groups for override in group.overrides]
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

    def _group(self, applying: tuple[bool, ...]) -> SettingsGroup:
        """`applying` says of each override whether it applies."""
        if applying not in self._groups:
            chosen = [override for override, applies in zip(self._overrides, applying, strict=True) if applies]
            layers = [layer for layer in self.layers if not layer.is_override or layer in chosen]
            self._groups[applying] = SettingsGroup(layers, settings_of(layers))
        return self._groups[applying]

    def _all_columns(self) -> list[Column]:
        """Each metric's columns stay together, and their order does not depend on that of the pairs."""
        groups = [self._groups[applying] for applying in sorted(self._groups)]
        columns = dict.fromkeys(column for group in groups for column in group.settings.columns)
        metrics = list(dict.fromkeys(column.choice for column in columns))
        return sorted(columns, key=lambda column: metrics.index(column.choice))
