"""The options from one place (the flags, a settings file, or one of its overrides), and how several places combine."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from iqa_cli.declaring import build
from iqa_cli.settings.options import Limits, PairingOptions, Settings


class Layer(NamedTuple):
    """Parsed options from one place.

    Attributes:
        values: Only those that were given there, by name.
        file: The settings file that they come from; "" for flags and keywords.
        glob: The images that they apply to, if this is an override.
        is_implied: Whether nobody gave them, as when they are there to score what thresholds name.
    """

    values: Mapping[str, Any]
    file: str = ""
    glob: str = ""
    is_implied: bool = False

    @property
    def is_from_file(self) -> bool:
        return bool(self.file)

    @property
    def is_override(self) -> bool:
        return bool(self.glob)

    @property
    def limits(self) -> Limits:
        return build(Limits, self.values)

    def where(self, key: str) -> str:
        """How a message refers to one of the options."""
        if not self.is_from_file:
            return f"--{key}"
        return f"{self.file}, {key} for {self.glob}" if self.is_override else f"{self.file}, {key}"


def settings_of(layers: Sequence[Layer]) -> Settings:
    return build(Settings, _merged(layers))


def pairing_options_of(layers: Sequence[Layer]) -> PairingOptions:
    return build(PairingOptions, _merged(layers))


def masks_of(layers: Sequence[Layer]) -> list[str]:
    """Every mask that is named, be it by an override that matches no image."""
    return [layer.values["mask"] for layer in layers if "mask" in layer.values]


def _merged(layers: Sequence[Layer]) -> dict[str, Any]:
    """A later value replaces an earlier one, but globs to exclude and an override's ignored regions join the others."""
    values: dict[str, Any] = {}
    for layer in layers:
        joining = ("exclude", "ignore") if layer.is_override else ("exclude",)
        joined = {name: values.get(name, ()) + layer.values[name] for name in joining if name in layer.values}
        values |= {**layer.values, **joined}
    return values
