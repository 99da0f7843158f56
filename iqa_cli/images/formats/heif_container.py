"""Parsing the HEIF container (ISO/IEC 23008-12), which AVIF and HEIC share, for its primary image.

The `meta` box describes items, which are images, tiles and metadata. Within it, `pitm` names the primary item, `iinf`
lists the items, `iref` links them, `iprp` gives their properties, and `iloc` says where their bytes are.
"""

import struct
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from iqa_cli.images.exif import skip_padding
from iqa_cli.images.formats.iso_boxes import BoxTooShort, FieldReader, boxes, find_box
from iqa_cli.images.refusals import several_images, truncated_file

_VERSION_AND_FLAGS_SIZE = 4
_SAMPLE_COUNT_FIELD = slice(8, 12)  # In `stsz`.
_HIDDEN_FLAG = 1  # In an entry of `iinf`.
_WIDE_INDEX_FLAG = 1  # In `ipma`.

_IMAGE_TYPES = {b"av01", b"hvc1", b"grid", b"iden", b"iovl"}
_TILE_PROPERTIES = (b"av1C", b"colr")  # The bit depth and the colour space, which a grid may leave to its tiles.

Properties = list[tuple[bytes, memoryview]]


class PrimaryImage(NamedTuple):
    """The primary image.

    Attributes:
        properties: In the file's order, followed by those of its first tile.
        coded: The start of its compressed data, or of its first tile's.
    """

    width: int
    height: int
    properties: Properties
    coded: memoryview
    exif: bytes


class _Item(NamedTuple):
    kind: bytes
    hidden: bool


class _Reference(NamedTuple):
    kind: bytes
    source: int
    target: int


class _Extent(NamedTuple):
    """A run of an item's bytes. `start` counts from the start of the file, or of the `idat` box."""

    item_id: int
    is_in_idat: bool
    start: int
    size: int


def read_primary_image(data: bytes) -> PrimaryImage:
    """Describe the primary image, and refuse a sequence or a collection."""
    top_level = dict(boxes(data))
    if _frame_count(top_level.get(b"moov", b"")) > 1:
        raise several_images("frames")
    if b"meta" not in top_level:
        raise truncated_file()
    meta = top_level[b"meta"][_VERSION_AND_FLAGS_SIZE:]
    primary_id = int.from_bytes(find_box(meta, b"pitm")[_VERSION_AND_FLAGS_SIZE:])
    items = _read_items(meta)
    references = list(_read_references(meta))
    if _independent_images(items, references) - {primary_id}:
        raise several_images("frames")

    properties = _read_properties(meta, primary_id)
    width, height = struct.unpack_from(">4xII", dict(properties).get(b"ispe", b""))
    tile_ids = [each.target for each in references if each.kind == b"dimg" and each.source == primary_id]
    if tile_ids:
        properties += [(kind, body) for kind, body in _read_properties(meta, tile_ids[0]) if kind in _TILE_PROPERTIES]
    coded = _first_extent(data, meta, tile_ids[0] if tile_ids else primary_id)
    return PrimaryImage(width, height, properties, coded, _read_exif(data, meta, items))


def _frame_count(movie: bytes | memoryview) -> int:
    sample_sizes = find_box(movie, b"trak", b"mdia", b"minf", b"stbl", b"stsz")
    return int.from_bytes(sample_sizes[_SAMPLE_COUNT_FIELD])


def _open_full_box(box: memoryview) -> tuple[int, int, FieldReader]:
    """The version and flags with which a "full box" starts, and the fields after them."""
    fields = FieldReader(box)
    version = fields.read(1)
    flags = fields.read(3)
    return version, flags, fields


def _read_items(meta: memoryview) -> dict[int, _Item]:
    version, _, listing = _open_full_box(find_box(meta, b"iinf"))
    listing.read(4 if version > 0 else 2)  # The number of entries.
    items = {}
    for _kind, entry in boxes(listing.rest):
        version, flags, fields = _open_full_box(entry)
        item_id = fields.read(4 if version > 2 else 2)
        kind = bytes(fields.rest[2:6])  # It follows two bytes about encryption.
        items[item_id] = _Item(kind, hidden=bool(flags & _HIDDEN_FLAG))
    return items


def _read_references(meta: memoryview) -> Iterator[_Reference]:
    listing = find_box(meta, b"iref")
    version = int.from_bytes(listing[:1])
    id_size = 4 if version > 0 else 2
    for kind, entry in boxes(listing[_VERSION_AND_FLAGS_SIZE:]):
        fields = FieldReader(entry)
        source = fields.read(id_size)
        target_count = fields.read(2)
        for _ in range(target_count):
            yield _Reference(kind, source, target=fields.read(id_size))


def _independent_images(items: dict[int, _Item], references: list[_Reference]) -> set[int]:
    """The images that are not thumbnails, alpha, depth or gain maps, or tiles of another."""
    images = {item_id for item_id, item in items.items() if item.kind in _IMAGE_TYPES and not item.hidden}
    attached = {each.source for each in references if each.kind in (b"thmb", b"auxl")}
    parts = {each.target for each in references if each.kind in (b"dimg", b"base")}
    return images - attached - parts


def _read_properties(meta: memoryview, wanted_id: int) -> Properties:
    """One item's properties. `ipco` holds those of all items, and `ipma` gives each item's indices, from 1."""
    all_properties = list(boxes(find_box(meta, b"iprp", b"ipco")))
    version, flags, fields = _open_full_box(find_box(meta, b"iprp", b"ipma"))
    index_size = 2 if flags & _WIDE_INDEX_FLAG else 1
    index_mask = 0x7FFF if index_size == 2 else 0x7F  # The top bit marks a property as essential.
    item_count = fields.read(4)
    for _ in range(item_count):
        item_id = fields.read(4 if version > 0 else 2)
        index_count = fields.read(1)
        indices = [fields.read(index_size) & index_mask for _ in range(index_count)]
        if item_id == wanted_id:
            return [all_properties[index - 1] for index in indices if index > 0]
    return []


def _read_exif(data: bytes, meta: memoryview, items: dict[int, _Item]) -> bytes:
    exif_ids = [item_id for item_id, item in items.items() if item.kind == b"Exif"]
    return skip_padding(_first_extent(data, meta, exif_ids[0])) if exif_ids else b""


def _first_extent(data: bytes, meta: memoryview, item_id: int) -> memoryview:
    """The first run of an item's bytes; empty if it cannot be found."""
    with suppress(BoxTooShort):
        for extent in _read_extents(meta):
            if extent.item_id == item_id:
                source = find_box(meta, b"idat") if extent.is_in_idat else memoryview(data)
                return source[extent.start : extent.start + extent.size]
    return memoryview(b"")


def _read_extents(meta: memoryview) -> Iterator[_Extent]:
    version, _, fields = _open_full_box(find_box(meta, b"iloc"))
    # The widths of four kinds of field come first, in four bits each.
    offset_size, length_size = divmod(fields.read(1), 16)
    base_offset_size, index_size = divmod(fields.read(1), 16)
    if length_size == 0:
        return
    id_size = 4 if version > 1 else 2
    item_count = fields.read(id_size)
    for _ in range(item_count):
        item_id = fields.read(id_size)
        construction_method = fields.read(2) if version > 0 else 0
        fields.read(2)  # The index of the data reference.
        base_offset = fields.read(base_offset_size)
        extent_count = fields.read(2)
        for _ in range(extent_count):
            if version > 0:
                fields.read(index_size)
            start = base_offset + fields.read(offset_size)
            size = fields.read(length_size)
            yield _Extent(item_id, construction_method != 0, start, size)
