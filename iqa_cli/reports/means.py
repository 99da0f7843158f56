"""Running means of scores."""

import math
from collections import defaultdict
from collections.abc import Mapping

_FRACTION_BITS = 1074
"""Every float is a whole multiple of 2⁻¹⁰⁷⁴. A sum in that unit is exact, so the order of the rows breaks no tie."""


class _Mean:
    def __init__(self) -> None:
        self.total = 0
        self.finite = 0
        self.others = 0
        self.infinity: float | None = None

    def add(self, value: float | None) -> None:
        if value is not None and math.isfinite(value):
            numerator, denominator = value.as_integer_ratio()
            self.total += numerator << (_FRACTION_BITS + 1 - denominator.bit_length())
            self.finite += 1
            return
        self.others += 1
        if value is not None:
            self.infinity = value

    @property
    def value(self) -> float | None:
        return self.total / (self.finite << _FRACTION_BITS) if self.finite else self.infinity


class Means:
    """Running means by key, which leave out undefined values, and infinite ones unless all are.

    Means that are to be compared with each other need `RivalMeans`.

    >>> means = Means()
    >>> for score in (30.0, math.inf, None, 40.0):
    ...     means.add({"psnr": score})
    >>> means.values, means.left_out
    ({'psnr': 35.0}, 2)
    """

    def __init__(self) -> None:
        self._means: dict[str, _Mean] = defaultdict(_Mean)

    def add(self, values: Mapping[str, float | None]) -> None:
        for key, value in values.items():
            self._means[key].add(value)

    @property
    def values(self) -> dict[str, float | None]:
        return {key: mean.value for key, mean in self._means.items()}

    @property
    def left_out(self) -> int:
        """How many values the finite means do not include."""
        return sum(mean.others for mean in self._means.values() if mean.finite)
