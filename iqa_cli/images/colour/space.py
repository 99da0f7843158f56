"""The one description of a colour space, whichever kind of label a file gives it by."""

from typing import Literal, NamedTuple

Chromaticity = tuple[float, float]
"""CIE x and y."""

Curve = float | Literal["sRGB", "BT.709"]
"""From stored values to light: a gamma such as 2.2, or a curve's name."""

D65 = (0.3127, 0.3290)


class Primaries(NamedTuple):
    white: Chromaticity
    red: Chromaticity
    green: Chromaticity
    blue: Chromaticity


PRIMARIES = {
    "sRGB": Primaries(D65, (0.640, 0.330), (0.300, 0.600), (0.150, 0.060)),
    "Adobe RGB": Primaries(D65, (0.640, 0.330), (0.210, 0.710), (0.150, 0.060)),
    "BT.2020": Primaries(D65, (0.708, 0.292), (0.170, 0.797), (0.131, 0.046)),
    "BT.470 M": Primaries((0.310, 0.316), (0.670, 0.330), (0.210, 0.710), (0.140, 0.080)),
    "BT.601 PAL": Primaries(D65, (0.640, 0.330), (0.290, 0.600), (0.150, 0.060)),
    "DCI-P3": Primaries((0.314, 0.351), (0.680, 0.320), (0.265, 0.690), (0.150, 0.060)),
    "Display P3": Primaries(D65, (0.680, 0.320), (0.265, 0.690), (0.150, 0.060)),
    "EBU 3213": Primaries(D65, (0.630, 0.340), (0.295, 0.605), (0.155, 0.077)),
    "film": Primaries((0.310, 0.316), (0.681, 0.319), (0.243, 0.692), (0.145, 0.049)),
    "SMPTE C": Primaries(D65, (0.630, 0.340), (0.310, 0.595), (0.155, 0.070)),
}
SRGB_PRIMARIES = PRIMARIES["sRGB"]

_CHROMATICITY_TOLERANCE = 0.001
_GAMMA_TOLERANCE = 0.03


class ColourSpace(NamedTuple):
    """What stored values mean: by an ICC profile, or else by primaries and a curve.

    Attributes:
        name: For messages.
        narrow_range: Whether black is 16 of 255 and white 235, as in video.
        is_hint: Whether it comes from a label that is ignored, such as PNG's `gAMA`.
        fault: Why it cannot be converted to sRGB, if it cannot.
    """

    name: str
    icc: bytes = b""
    primaries: Primaries = SRGB_PRIMARIES
    curve: Curve = "sRGB"
    narrow_range: bool = False
    is_hint: bool = False
    fault: str = ""

    @property
    def applied(self) -> "ColourSpace":
        """The space that pixels are converted from. Pictures with the curve of video are shown as if it were sRGB's."""
        if self.is_hint:
            return SRGB
        if self.curve == "BT.709":
            return from_parts(self.primaries, "sRGB", self.narrow_range)
        return self

    @property
    def ignored_part(self) -> str:
        """What it declares in vain, in words; "" if all of it is applied, or it stands for sRGB anyway."""
        if self.is_hint:
            return "" if self.approximates_srgb else self.name
        return "the BT.709 curve" if self.curve == "BT.709" else ""

    @property
    def approximates_srgb(self) -> bool:
        """Whether it is sRGB's primaries with a gamma of 2.2, which is how a label of a plain gamma says sRGB."""
        has_usual_gamma = isinstance(self.curve, float) and abs(self.curve - 2.2) < _GAMMA_TOLERANCE
        return has_usual_gamma and self.primaries == SRGB_PRIMARIES


SRGB = ColourSpace("sRGB")


def from_parts(primaries: Primaries, curve: Curve, narrow_range: bool = False) -> ColourSpace:
    """A space that is named after its parts. Primaries that are well-known ones, but for rounding, become those.

    >>> from_parts(PRIMARIES["Adobe RGB"]._replace(white=(0.31269, 0.32899)), 1 / 0.45455).name
    'Adobe RGB primaries, gamma 2.2'
    """
    name = next((name for name, known in PRIMARIES.items() if _are_close(primaries, known)), "")
    primaries = PRIMARIES.get(name, primaries)
    words = []
    if name and curve == "sRGB":
        words.append(name)
    elif name != "sRGB":
        words.append(f"{name or 'custom'} primaries")
    if curve != "sRGB":
        words.append(f"{curve} curve" if isinstance(curve, str) else f"gamma {curve:.3g}")
    if narrow_range:
        words.append("narrow range")
    return ColourSpace(", ".join(words), primaries=primaries, curve=curve, narrow_range=narrow_range)


def _are_close(one: Primaries, other: Primaries) -> bool:
    distances = (max(abs(x - u), abs(y - v)) for (x, y), (u, v) in zip(one, other, strict=True))
    return max(distances) < _CHROMATICITY_TOLERANCE


def unusable(fault: str) -> ColourSpace:
    """A label that stops the file from being read, unless labels are not used."""
    return ColourSpace("unusable", fault=fault)


def hdr(curve: str) -> ColourSpace:
    return unusable(f"it is an HDR image ({curve}), which sRGB cannot hold")


DAMAGED_PROFILE = unusable("its ICC colour profile is damaged or unusable")
