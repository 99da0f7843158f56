"""The settings of each pair of a run, where a settings file's overrides may give some pairs their own."""

from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any

from iqa_cli.pairing import Pair
from iqa_cli.pairing.globs import matches
from iqa_cli.settings.columns import Column
from iqa_cli.settings.image_names import ImageNames
from iqa_cli.settings.layers import Layer, settings_of
from iqa_cli.settings.options import Settings
from iqa_cli.settings.weights import require_weights

Applying = tuple[bool, ...]
"""Whether each override applies."""


class SettingsGroup:
    """The layers and the settings of all the pairs that match the same overrides.

    Attributes:
        chosen: The settings without what was added to score the columns that thresholds name.
    """

    def __init__(self, layers: list[Layer]) -> None:
        self.layers = layers
        self.settings = settings_of(layers)
        self.chosen = settings_of([layer for layer in layers if not layer.is_implied])

    @property
    def overrides(self) -> list[Layer]:
        return [layer for layer in self.layers if layer.is_override]


class LayeredSettings:
    """The settings of some pairs. Where no metrics are chosen, what the thresholds name joins the default ones.

    Args:
        layers: The settings file, each of its overrides, and then the flags. Later ones win.

    Attributes:
        common: The settings of a pair that no override applies to.
        columns: Every column that some pair is scored in.

    Raises:
        InputError: A column needs weights that are not at hand.
    """

    def __init__(self, layers: Sequence[Layer], pairs: Iterable[Pair] = ()) -> None:
        self.layers = layers
        self._overrides = [layer for layer in layers if layer.is_override]
        self._names = ImageNames(self._overrides[0].file) if self._overrides else None
        no_override = tuple(False for _ in self._overrides)
        in_use = dict.fromkeys(chain([no_override], map(self._applying_to, pairs if self._overrides else ())))
        self._chosen_columns = [column for each in in_use for column in settings_of(self._layers(each)).columns]
        self._groups = {applying: self._new_group(applying) for applying in in_use}
        self.common = self._groups[no_override].settings
        self.columns = self._all_columns()
        require_weights(*(group.settings for group in self.groups))

    def for_pair(self, pair: Pair) -> Settings:
        return self.group_of(pair).settings

    def group_of(self, pair: Pair) -> SettingsGroup:
        return self._group(self._applying_to(pair))

    def with_only(self, override: Layer) -> Settings:
        """The settings of a pair that this override applies to, and no other."""
        return self._new_group(tuple(each is override for each in self._overrides)).settings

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
        common = self.common.recorded()
        overrides = []
        for override in self._overrides:
            every = self.with_only(override).recorded()
            own = {name: value for name, value in every.items() if name in override.values or value != common[name]}
            if own:
                overrides.append({"glob": override.glob} | own)
        return common | {"overrides": overrides}

    def _applying_to(self, pair: Pair) -> Applying:
        if self._names is None:
            return ()
        names = self._names.of(pair)
        return tuple(any(matches(override.glob, name) for name in names) for override in self._overrides)

    def _layers(self, applying: Applying) -> list[Layer]:
        chosen = [override for override, applies in zip(self._overrides, applying, strict=True) if applies]
        return [layer for layer in self.layers if not layer.is_override or layer in chosen]

    def _group(self, applying: Applying) -> SettingsGroup:
        if applying not in self._groups:
            self._groups[applying] = self._new_group(applying)
        return self._groups[applying]

    def _new_group(self, applying: Applying) -> SettingsGroup:
        layers = self._layers(applying)
        has_limits = any("min" in layer.values or "max" in layer.values for layer in layers)
        has_chosen_metrics = any("metrics" in layer.values and not layer.is_implied for layer in layers)
        if has_limits and not has_chosen_metrics:
            layers += self._implied_by_thresholds(layers)
        return SettingsGroup(layers)

    def _implied_by_thresholds(self, layers: Sequence[Layer]) -> list[Layer]:
        """A layer that adds what the thresholds name, if anything is lacking. Modes that were chosen stay as they are.

        A threshold for all images needs nothing if an override scores it for some.
        """
        from iqa_cli.settings.named_columns import layer_that_scores, named_columns

        chosen = settings_of(layers)
        lacking = []
        for layer in layers:
            lacking += named_columns(layer, chosen.columns if layer.is_override else self._chosen_columns)
        if any("modes" in layer.values for layer in layers):
            lacking = [column if column.mode in chosen.modes else Column(column.choice) for column in lacking]
        return [layer_that_scores([*chosen.columns, *lacking], chosen.modes)] if lacking else []

    def _all_columns(self) -> list[Column]:
        """Each metric's columns stay together, and their order does not depend on that of the pairs."""
        groups = [self._groups[applying] for applying in sorted(self._groups)]
        columns = dict.fromkeys(column for group in groups for column in group.settings.columns)
        metrics = list(dict.fromkeys(column.choice for column in columns))
        return sorted(columns, key=lambda column: metrics.index(column.choice))
