"""What the HEIF container, which AVIF and HEIC share, says about its primary image (ISO/IEC 23008-12)."""

import struct
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from iqa_cli.images.formats.boxes import Fields, boxes, find
from iqa_cli.images.refusals import Several, Truncated
from iqa_cli.images.stored import CodePoints

_IMAGE_TYPES = {b"av01", b"hvc1", b"grid", b"iden", b"iovl"}

Properties = list[tuple[bytes, memoryview]]


class Primary(NamedTuple):
    """The primary image. Its properties are in the file's order, followed by those of its first tile."""

    width: int
    height: int
    properties: Properties
    profile: bytes | CodePoints | None
    exif: bytes


class _Item(NamedTuple):
    kind: bytes
    hidden: bool


class _Reference(NamedTuple):
    kind: bytes
    source: int
    target: int


def read_primary(data: bytes) -> Primary:
    """Describe the primary image, and refuse a sequence or a collection."""
    top = dict(boxes(data))
    if _frame_count(top.get(b"moov", b"")) > 1:
        raise Several("frames")
    if b"meta" not in top:
        raise Truncated
    meta = top[b"meta"][4:]
    primary = int.from_bytes(find(meta, b"pitm")[4:])
    items, references = dict(_items(meta)), list(_references(meta))
    if _independent_images(items, references) - {primary}:
        raise Several("frames")
    properties = _properties(meta, primary)
    width, height = struct.unpack_from(">4xII", dict(properties).get(b"ispe", b""))
    for tile in [each.target for each in references if each.kind == b"dimg" and each.source == primary][:1]:
        properties += [(kind, body) for kind, body in _properties(meta, tile) if kind in (b"av1C", b"colr")]
    return Primary(width, height, properties, _profile(properties), _exif(data, meta, items))


def _frame_count(movie: bytes | memoryview) -> int:
    return int.from_bytes(find(movie, b"trak", b"mdia", b"minf", b"stbl", b"stsz")[8:12])


def _open(box: memoryview) -> tuple[int, int, Fields]:
    """The version and flags with which most boxes start, and the fields after them."""
    fields = Fields(box)
    return fields.take(1), fields.take(3), fields


def _items(meta: memoryview) -> Iterator[tuple[int, _Item]]:
    version, _, listing = _open(find(meta, b"iinf"))
    listing.take(4 if version else 2)
    for _kind, entry in boxes(listing.rest):
        version, flags, fields = _open(entry)
        yield fields.take(4 if version > 2 else 2), _Item(bytes(fields.rest[2:6]), hidden=bool(flags & 1))


def _references(meta: memoryview) -> Iterator[_Reference]:
    listing = find(meta, b"iref")
    size = 4 if any(listing[:1]) else 2
    for kind, entry in boxes(listing[4:]):
        fields = Fields(entry)
        source = fields.take(size)
        for _ in range(fields.take(2)):
            yield _Reference(kind, source, fields.take(size))


def _independent_images(items: dict[int, _Item], references: list[_Reference]) -> set[int]:
    """The images that are not thumbnails, alpha, depth or gain maps, or tiles of another."""
    images = {number for number, item in items.items() if item.kind in _IMAGE_TYPES and not item.hidden}
    attached = {each.source for each in references if each.kind in (b"thmb", b"auxl")}
    parts = {each.target for each in references if each.kind in (b"dimg", b"base")}
    return images - attached - parts


def _properties(meta: memoryview, wanted: int) -> Properties:
    pool = list(boxes(find(meta, b"iprp", b"ipco")))
    version, flags, fields = _open(find(meta, b"iprp", b"ipma"))
    size, mask = (2, 0x7FFF) if flags & 1 else (1, 0x7F)
    for _ in range(fields.take(4)):
        item = fields.take(4 if version else 2)
        places = [fields.take(size) & mask for _ in range(fields.take(1))]
        if item == wanted:
            return [pool[place - 1] for place in places if place]
    return []


def _profile(properties: Properties) -> bytes | CodePoints | None:
    """The ICC profile, or failing that the code points."""
    colours = {bytes(body[:4]): body[4:] for kind, body in reversed(properties) if kind == b"colr"}
    if icc := colours.get(b"prof") or colours.get(b"rICC"):
        return bytes(icc)
    return CodePoints(*struct.unpack_from(">HH", colours[b"nclx"])) if b"nclx" in colours else None


def _exif(data: bytes, meta: memoryview, items: dict[int, _Item]) -> bytes:
    with suppress(ValueError):
        for item, source, start, size in _locations(meta):
            if item in items and items[item].kind == b"Exif":
                block = bytes((find(meta, b"idat") if source else data)[start : start + size])
                return block[4 + int.from_bytes(block[:4]) :]
    return b""


def _locations(meta: memoryview) -> Iterator[tuple[int, int, int, int]]:
    """For each stretch of each item: the item, 0 if it is in the file or 1 if in `idat`, its start and its size."""
    version, _, fields = _open(find(meta, b"iloc"))
    start_bytes, size_bytes = divmod(fields.take(1), 16)
    base_bytes, index_bytes = divmod(fields.take(1), 16)
    number_bytes = 4 if version > 1 else 2
    for _ in range(fields.take(number_bytes) if size_bytes else 0):
        item, source = fields.take(number_bytes), fields.take(2 if version else 0)
        fields.take(2)
        base = fields.take(base_bytes)
        for _ in range(fields.take(2)):
            fields.take(index_bytes if version else 0)
            yield item, source, base + fields.take(start_bytes), fields.take(size_bytes)
