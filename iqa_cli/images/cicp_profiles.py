"""Building ICC profiles for the colour spaces that files name by CICP code points (ITU-T H.273)."""

from functools import cache

import imagecodecs
import numpy as np

from iqa_cli.errors import InputError
from iqa_cli.images.refusals import USE_NO_ICC
from iqa_cli.images.stored import CodePoints

_D65 = (0.3127, 0.3290)
_P3 = ((0.680, 0.320), (0.265, 0.690), (0.150, 0.060))
_SRGB = ("sRGB", _D65, ((0.640, 0.330), (0.300, 0.600), (0.150, 0.060)))
_SMPTE_C = ("SMPTE C", _D65, ((0.630, 0.340), (0.310, 0.595), (0.155, 0.070)))

# The name, the white point, and red, green and blue in CIE xy. 2 is "unspecified".
_PRIMARIES = {
    1: _SRGB,
    2: _SRGB,
    5: ("BT.601 PAL", _D65, ((0.640, 0.330), (0.290, 0.600), (0.150, 0.060))),
    6: _SMPTE_C,
    7: _SMPTE_C,
    9: ("BT.2020", _D65, ((0.708, 0.292), (0.170, 0.797), (0.131, 0.046))),
    11: ("DCI-P3", (0.314, 0.351), _P3),
    12: ("Display P3", _D65, _P3),
}
_HDR_TRANSFERS = {16: "PQ", 18: "HLG"}


@cache
def profile_for(points: CodePoints) -> tuple[bytes, str]:
    """An ICC profile and its name. Like PNG's gamma, a transfer curve other than an HDR one is taken as sRGB's."""
    if points.transfer in _HDR_TRANSFERS:
        cause = f"it is an HDR image ({_HDR_TRANSFERS[points.transfer]}), which sRGB cannot hold"
        raise InputError(cause, USE_NO_ICC)
    if points.primaries not in _PRIMARIES:
        raise InputError(f"its colour primaries (code {points.primaries}) are unknown", USE_NO_ICC)
    name, white, primaries = _PRIMARIES[points.primaries]
    encoded = np.linspace(0, 1, 4096, dtype=np.float32)
    srgb_curve = np.where(encoded <= 0.04045, encoded / 12.92, ((encoded + 0.055) / 1.055) ** 2.4)
    primaries_xyy: list[float] = []
    for x, y in primaries:
        primaries_xyy += [x, y, 1.0]
    icc = imagecodecs.cms_profile("rgb", whitepoint=(*white, 1.0), primaries=primaries_xyy, transferfunction=srgb_curve)
    return icc, name
