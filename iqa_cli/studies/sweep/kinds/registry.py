"""What a kind of distortion is, and the decorator that adds one."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, TypeVar

from iqa_cli.arrays import Array
from iqa_cli.studies.sweep.original import Original


@dataclass(frozen=True, eq=False)
class Distorted:
    """What a distortion makes.

    Attributes:
        pixels: H×W or H×W×3 on the 0..255 scale: bytes, or floats that are then clipped and rounded.
        palette: A quantizer's colours, as "#rrggbb".
        size: The bytes of a codec's file.
    """

    pixels: Array
    palette: tuple[str, ...] = ()
    size: int | None = None


Distortion = TypeVar("Distortion", bound=Callable[[Original, Any], Distorted])
Family = Literal["quantizer", "codec", "degradation"]


@dataclass(frozen=True)
class Kind:
    """A distortion and its levels.

    Attributes:
        family: Quantizers give a palette, which is their cost, and codecs a size. A degradation is the cheaper the
            further its level is from `neutral`.
        unit: What a level is, as an axis would be labelled.
        levels: The default, as --levels takes it; "" where the levels are the user's palettes.
        bounds: The lowest and the highest level.
        whole: Whether levels are whole numbers.
        neutral: The level at which a degradation changes nothing.
    """

    name: str
    apply: Callable[[Original, Any], Distorted]
    family: Family
    unit: str
    levels: str = ""
    bounds: tuple[float, float] = (0, 0)
    whole: bool = False
    neutral: float = 0


KINDS: dict[str, Kind] = {}


def kind(family: Family, **traits: Any) -> Callable[[Distortion], Distortion]:
    """Register a function of an original and a level under its own name. `traits` are the fields of `Kind`."""

    def register(function: Distortion) -> Distortion:
        KINDS[function.__name__] = Kind(function.__name__, function, family, **traits)
        return function

    return register
