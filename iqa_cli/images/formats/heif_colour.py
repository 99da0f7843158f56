"""The colour label of an AVIF or HEIC file."""

import struct

from iqa_cli.images.colour.code_points import HDR_CURVES, UNSPECIFIED, CodePoints, from_code_points
from iqa_cli.images.colour.space import ColourSpace, unusable
from iqa_cli.images.formats.heif_container import Properties


def read_colour_label(properties: Properties, in_stream: CodePoints) -> bytes | ColourSpace:
    """The ICC profile or, failing that, the code points. Those of the compressed stream fill in for the container's.

    The first `colr` box of each type counts.
    """
    boxes: dict[bytes, memoryview] = {}
    for kind, body in properties:
        if kind == b"colr":
            boxes.setdefault(bytes(body[:4]), body[4:])
    try:
        primaries, transfer = struct.unpack_from(">HH", boxes[b"nclx"]) if b"nclx" in boxes else CodePoints()
    except struct.error:
        return unusable("its colour label (colr) is damaged")
    points = CodePoints(
        in_stream.primaries if primaries == UNSPECIFIED else primaries,
        in_stream.transfer if transfer == UNSPECIFIED else transfer,
    )
    icc = boxes.get(b"prof") or boxes.get(b"rICC")
    if icc and points.transfer not in HDR_CURVES:
        return bytes(icc)
    return from_code_points(points)
