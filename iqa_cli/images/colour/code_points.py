"""The colour spaces that files name by code points (CICP, ITU-T H.273)."""

from typing import NamedTuple

from iqa_cli.images.colour.space import PRIMARIES, ColourSpace, Curve, Primaries, from_parts, hdr, unusable

UNSPECIFIED = 2
HDR_CURVES = {16: "PQ", 18: "HLG"}

_PRIMARIES = {
    1: "sRGB",
    UNSPECIFIED: "sRGB",
    4: "BT.470 M",
    5: "BT.601 PAL",
    6: "SMPTE C",
    7: "SMPTE C",
    8: "film",
    9: "BT.2020",
    11: "DCI-P3",
    12: "Display P3",
    22: "EBU 3213",
}
_CURVES: dict[int, Curve] = {
    **dict.fromkeys((0, UNSPECIFIED, 3, 13), "sRGB"),  # 0 and 3 are reserved, and say no more than 2.
    **dict.fromkeys((1, 6, 7, 11, 12, 14, 15), "BT.709"),
    4: 2.2,
    5: 2.8,
    8: 1.0,
    17: 2.6,
}


class CodePoints(NamedTuple):
    primaries: int = UNSPECIFIED
    transfer: int = UNSPECIFIED


def from_code_points(points: CodePoints, narrow_range: bool = False) -> ColourSpace:
    """The space that two numbers name.

    >>> from_code_points(CodePoints(12, 13)).name, from_code_points(CodePoints(1, 8)).name
    ('Display P3', 'gamma 1')
    """
    if points.primaries in _PRIMARIES:
        return with_transfer(PRIMARIES[_PRIMARIES[points.primaries]], points.transfer, narrow_range)
    if points.transfer in HDR_CURVES:
        return hdr(HDR_CURVES[points.transfer])
    return unusable(f"its colour primaries (code {points.primaries}) are not supported")


def with_transfer(primaries: Primaries, transfer: int, narrow_range: bool = False) -> ColourSpace:
    """The space of some primaries and the curve that has this number."""
    if transfer in HDR_CURVES:
        return hdr(HDR_CURVES[transfer])
    if transfer not in _CURVES:
        return unusable(f"its transfer curve (code {transfer}) is not supported")
    return from_parts(primaries, _CURVES[transfer], narrow_range)
