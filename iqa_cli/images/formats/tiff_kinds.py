"""Naming the kinds of TIFF that are not read, so that a sound file does not end in a decoder's failure."""

from tifffile import COMPRESSION, PHOTOMETRIC, PLANARCONFIG, TIFF, TiffPage

from iqa_cli.images.refusals import unsupported_kind

COLOUR_CHANNELS: dict[int, int] = {
    PHOTOMETRIC.MINISWHITE: 1,
    PHOTOMETRIC.MINISBLACK: 1,
    PHOTOMETRIC.PALETTE: 1,
    PHOTOMETRIC.RGB: 3,
    PHOTOMETRIC.YCBCR: 3,
    PHOTOMETRIC.CIELAB: 3,
    PHOTOMETRIC.SEPARATED: 4,
}

_CMYK_INKS = 1  # A value of the InkSet tag.
_SAMPLE_FORMATS = {1: "unsigned", 2: "signed", 3: "floating-point", 4: "untyped", 5: "complex", 6: "complex"}

# tifffile lists these, but has no decoder for them in an ordinary file.
_PROPRIETARY_COMPRESSIONS = {COMPRESSION.JETRAW, COMPRESSION.EER_V0, COMPRESSION.EER_V1, COMPRESSION.EER_V2}
_YCBCR_COMPRESSIONS = {
    COMPRESSION.NONE,
    COMPRESSION.LZW,
    COMPRESSION.JPEG,
    COMPRESSION.ADOBE_DEFLATE,
    COMPRESSION.DEFLATE,
    COMPRESSION.PACKBITS,
    COMPRESSION.LZMA,
    COMPRESSION.ZSTD,
}


def check_kind(page: TiffPage, data: bytes) -> None:
    """Refuse a page whose colour model, samples or compression cannot be read."""
    if page.photometric not in COLOUR_CHANNELS:
        raise unsupported_kind(f"TIFF with the colour model {_name(page.photometric)}", "convert it to RGB")
    if page.photometric == PHOTOMETRIC.SEPARATED and page.tags.valueof("InkSet", _CMYK_INKS) != _CMYK_INKS:
        raise unsupported_kind("TIFF with other inks than CMYK", "convert it to RGB")
    _check_samples(page)
    _check_compression(page, data)
    if is_plain_ycbcr(page):
        if page.bitspersample != 8 or page.samplesperpixel != 3:
            kind = f"YCbCr TIFF with {page.samplesperpixel} channels of {page.bitspersample} bits"
            raise unsupported_kind(kind, "convert it to RGB")
        if page.compression not in _YCBCR_COMPRESSIONS:
            raise unsupported_kind(f"YCbCr TIFF with the compression {_name(page.compression)}", "convert it to RGB")


def is_plain_ycbcr(page: TiffPage) -> bool:
    """Whether the page has YCbCr that no JPEG decoder will turn to RGB."""
    is_jpeg = page.compression in (COMPRESSION.JPEG, COMPRESSION.OJPEG)
    return page.photometric == PHOTOMETRIC.YCBCR and not (is_jpeg and page.planarconfig == PLANARCONFIG.CONTIG)


def _check_samples(page: TiffPage) -> None:
    if page.dtype is None:
        sample_format = _SAMPLE_FORMATS.get(page.sampleformat, "unknown")
        raise unsupported_kind(f"TIFF with {sample_format} samples of {page.bitspersample} bits", "convert it to PNG")


def _check_compression(page: TiffPage, data: bytes) -> None:
    remedy = "convert it to PNG, or to TIFF with LZW or no compression"
    if page.compression not in TIFF.DECOMPRESSORS or page.compression in _PROPRIETARY_COMPRESSIONS:
        raise unsupported_kind(f"TIFF with the compression {_name(page.compression)}", remedy)
    if page.compression == COMPRESSION.OJPEG and not data.startswith(b"\xff\xd8", page.dataoffsets[0]):
        raise unsupported_kind("TIFF with old-style JPEG compression", remedy)
    if page.predictor not in TIFF.UNPREDICTORS and page.compression not in TIFF.IMAGE_COMPRESSIONS:
        raise unsupported_kind(f"TIFF with the predictor {_name(page.predictor)}", remedy)


def _name(value: int) -> str:
    """The name of a tag's value, or its number if it has none."""
    return str(getattr(value, "name", value))
