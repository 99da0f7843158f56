"""The ways in which formats store a picture other than as plain rows of RGB."""

import io
import struct

import imagecodecs
import numpy as np
import pytest
from PIL import Image

from iqa_cli.images import read_image

from .labelled_jxl import labelled_jxl
from .makers import avif, bmp, heic, jp2, jxl, noise, packed_rows, pillow, png, psnr, read, tiff

RGB = noise(9, 13, 3)
PALETTE = noise(256, 3, seed=1)

# BMP's compression methods.
UNCOMPRESSED = 0
BITFIELDS = 3


def indexed(indices, palette=PALETTE):
    image = Image.fromarray(indices)
    image.putpalette(palette.tobytes())
    return image


def colour(picture):
    return np.broadcast_to(np.atleast_3d(picture.pixels), (*picture.shape, 3))


def palette_tiff(indices, bits, factor):
    colours = PALETTE[: 2**bits].T * np.uint16(factor)
    return tiff(indices, photometric="palette", colormap=colours)


@pytest.mark.parametrize(
    ("write", "bits"),
    [
        *[(lambda i, bits: png(i, bits, PLTE=PALETTE[: 2**bits].tobytes()), bits) for bits in (1, 2, 4, 8)],
        *[(lambda i, bits, factor=factor: palette_tiff(i, bits, factor), 8) for factor in (1, 256, 257)],
        *[(lambda i, _, kind=kind: pillow(indexed(i), kind), 8) for kind in ("GIF", "BMP", "TIFF", "TGA", "PCX")],
    ],
)
def test_palettes_are_expanded(write, bits):
    indices = noise(19, 22, bits=bits)
    assert np.array_equal(read(write(indices, bits)).pixels, PALETTE[indices])


def test_a_16_bit_palette_keeps_its_depth():
    indices, colours = noise(5, 7), noise(3, 256, bits=16)
    picture = read(tiff(indices, photometric="palette", colormap=colours))
    assert np.allclose(picture.pixels, colours.T[indices] / 257)


def test_palette_entries_may_be_clear_or_half_clear():
    picture = read(png(np.array([[0, 1, 2]]), 2, PLTE=PALETTE[:3].tobytes(), tRNS=bytes([0, 51])))
    assert np.array_equal(picture.pixels[0], PALETTE[:3]) and picture.alpha[0] == pytest.approx([0, 0.2, 1])


@pytest.mark.parametrize("palette", [PALETTE, np.arange(256, dtype=np.uint8).repeat(3).reshape(-1, 3)])
def test_a_gif_may_have_one_clear_entry(palette):
    indices = noise(9, 13, bits=2)
    picture = read(pillow(indexed(indices, palette), "GIF", transparency=2, optimize=False))
    assert np.array_equal(picture.alpha, indices != 2) and np.array_equal(colour(picture), palette[indices])


@pytest.mark.parametrize(("bits", "channels"), [(1, 1), (2, 1), (4, 1), (8, 1), (16, 1), (8, 3), (16, 3)])
def test_one_colour_of_a_png_may_be_clear(bits, channels):
    samples = np.array([[[1] * channels, [0] * channels, [2**bits - 1] * channels]])
    picture = read(png(samples, bits, tRNS=b"\0\x01" * channels))
    assert picture.alpha.tolist() == [[0, 1, bits > 1]]


def test_premultiplied_alpha_is_undone():
    picture = read(tiff(np.array([[[10, 20, 51, 51], [0, 0, 0, 0]]], np.uint8), extrasamples=["assocalpha"]))
    assert picture.pixels[0, 0] == pytest.approx([50, 100, 255]) and picture.alpha[0] == pytest.approx([0.2, 0])


def test_a_spare_tiff_channel_is_not_alpha():
    picture = read(tiff(np.dstack([RGB, noise(9, 13)]), extrasamples=["unspecified"]))
    assert np.array_equal(picture.pixels, RGB) and picture.alpha is None


@pytest.mark.parametrize(("dtype", "white"), [(bool, 1), ("u1", 255), ("u2", 65535), ("f4", 1)])
def test_min_is_white_is_inverted(dtype, white):
    assert read(tiff(np.array([[0, white]], dtype), photometric="miniswhite")).pixels.tolist() == [[255, 0]]


def test_min_is_white_leaves_alpha_alone():
    picture = read(tiff(np.array([[[55, 51]]], np.uint8), photometric="miniswhite"))
    assert picture.pixels.item() == 200 and picture.alpha.item() == pytest.approx(0.2)


@pytest.mark.parametrize("header", [12, 40, 108, 124])
@pytest.mark.parametrize("bits", [1, 4, 8])
def test_bmp_palettes(header, bits):
    indices = noise(9, 13, bits=bits)
    data = bmp((13, 9), bits, packed_rows(indices[::-1], bits), palette=PALETTE[: 2**bits], header=header)
    assert np.array_equal(read(data).pixels, PALETTE[indices])


@pytest.mark.parametrize(("bits", "grays"), [(8, [0, 255]), (4, [0, 255]), (4, range(16)), (1, [255, 0])])
def test_short_gray_bmp_palettes(bits, grays):
    indices, palette = noise(9, 13) % len(grays), np.repeat(list(grays), 3).reshape(-1, 3).astype(np.uint8)
    data = bmp((13, -9), bits, packed_rows(indices, bits), palette=palette)
    assert np.array_equal(colour(read(data)), palette[indices])


@pytest.mark.parametrize(
    ("bits", "runs", "rows"),
    [
        (8, "0207 0003 010203 00 0000 0002 0200 0309 0001", [[0, 0, 9, 9, 9], [7, 7, 1, 2, 3]]),
        (4, "0512 0000 0005 345670 00 0001", [[3, 4, 5, 6, 7], [1, 2, 1, 2, 1]]),
        (8, "0807 0000 0101 0001", [[1, 0, 0, 0, 0], [7, 7, 7, 7, 7]]),
    ],
)
def test_bmp_run_lengths(bits, runs, rows):
    data = bmp((5, 2), bits, bytes.fromhex(runs), palette=PALETTE[:16], compression=1 if bits == 8 else 2)
    assert np.array_equal(read(data).pixels, PALETTE[np.array(rows)])


@pytest.mark.parametrize("masks", [(), (0xFF0000, 0xFF00, 0xFF), (0xFF0000, 0xFF00, 0xFF, 0xFF000000)])
def test_an_unused_fourth_byte_of_a_bmp_is_not_alpha(masks):
    rows = packed_rows(np.dstack([RGB[..., ::-1], np.zeros((9, 13), np.uint8)]), 8)
    picture = read(bmp((13, -9), 32, rows, masks=masks, compression=BITFIELDS if masks else UNCOMPRESSED, header=108))
    assert np.array_equal(picture.pixels, RGB) and picture.alpha is None


def test_an_unused_fourth_byte_of_a_tga_is_not_alpha():
    picture = read(pillow(np.dstack([RGB, np.zeros((9, 13), np.uint8)]), "TGA"))
    assert np.array_equal(picture.pixels, RGB) and picture.alpha is None


def test_bmp_alpha():
    picture = read(
        bmp((1, 1), 32, [b"\x33\1\2\3"], masks=(0xFF00, 0xFF0000, 255 << 24, 255), compression=3, header=124)
    )
    assert picture.pixels.tolist() == [[[1, 2, 3]]] and picture.alpha.item() == pytest.approx(0.2)


@pytest.mark.parametrize(("masks", "word", "green"), [((), 0x7C20, 31), ((0xF800, 0x7E0, 0x1F), 0xF820, 63)])
def test_16_bit_bmp_channels_scale_by_their_own_depths(masks, word, green):
    compression = BITFIELDS if masks else UNCOMPRESSED
    picture = read(bmp((1, 1), 16, [struct.pack("<H", word)], masks=masks, compression=compression))
    assert picture.pixels[0, 0] == pytest.approx([255, 255 / green, 0])


@pytest.mark.parametrize(
    ("data", "row"),
    [
        (b"P1\n3 1\n010", [255, 0, 255]),
        (b"P2 3 # a\n1\n# b\n100\n0 # c\n20 100", [0, 51, 255]),
        (b"P5 3 1 255\n\n #", [10, 32, 35]),
        (b"P5\r\n2 1\r\n255\r\n\1\2", [1, 2]),
        (b"P5 2 1 255\n\1\2\n", [1, 2]),
    ],
)
def test_netpbm_headers(data, row):
    assert read(data).pixels[0] == pytest.approx(row)


@pytest.mark.parametrize(
    ("kind", "options"),
    [
        ("JPEG", {}),
        ("JPEG", {"progressive": True}),
        ("JPEG", {"keep_rgb": True}),
        ("JPEG", {"subsampling": "4:2:2", "restart_marker_rows": 1, "comment": b"\xff\xd9"}),
        ("WEBP", {}),
        ("AVIF", {"speed": 10}),
        ("AVIF", {"speed": 10, "range": "limited", "subsampling": "4:2:2"}),
        ("TIFF", {"compression": "jpeg"}),
        ("JPEG2000", {"irreversible": True}),
    ],
)
@pytest.mark.parametrize("gray", [False, True])
def test_lossy_files_agree_with_pillow(kind, options, gray, photo):
    data = pillow(photo[:61, :75, 1] if gray else photo[:61, :75], kind, **options)
    expected = np.asarray(Image.open(io.BytesIO(data)).convert("RGB"))
    assert np.abs(colour(read(data)).astype(int) - expected).max() <= (2 if kind in ("AVIF", "JPEG2000") else 0)


@pytest.mark.parametrize(
    "write",
    [
        lambda rgb: imagecodecs.jpeg8_encode(np.round(rgb * (4095 / 255)).astype("u2"), 98, bitspersample=12),
        lambda rgb: tiff(rgb, compression="jpeg", compressionargs={"level": 98}),
        lambda rgb: tiff(rgb, compression="webp"),
        lambda rgb: pillow(Image.fromarray(rgb).convert("YCbCr"), "TIFF"),
        lambda rgb: pillow(Image.fromarray(rgb).convert("LAB"), "TIFF"),
        lambda rgb: pillow(Image.fromarray(rgb).convert("YCbCr"), "JPEG2000"),
        lambda rgb: jxl(rgb, distance=0.3, effort=3),
        lambda rgb: labelled_jxl(rgb / 255, bits=16, lossy=True, transfer=13),
        lambda rgb: imagecodecs.jpegxl_encode_jpeg(pillow(rgb, "JPEG", quality=98)),
        lambda rgb: avif(np.round(rgb * (1023 / 255)).astype("u2"), 10, pixelformat="yuv420", matrix=1),
    ],
)
def test_other_codings_of_a_photo(write, photo):
    assert psnr(read(write(photo)).pixels, photo) > 35


@pytest.mark.parametrize("kind", ["WEBP", "AVIF"])
def test_lossy_files_keep_their_alpha(kind, photo):
    alpha = np.repeat([0, 255], 32).astype(np.uint8) * np.ones((48, 1), np.uint8)
    picture = read(pillow(np.dstack([photo[:48, :64], alpha]), kind, quality=90, speed=10))
    assert np.abs(picture.alpha * 255 - alpha).max() < 4 and psnr(picture.pixels[:, 40:], photo[:48, 40:64]) > 30


def test_a_jpeg_may_end_in_mid_gray():
    assert (read(pillow(np.full((40, 40, 3), 128, np.uint8), "JPEG")).pixels == 128).all()


@pytest.mark.parametrize("kind", ["PNG", "JPEG", "GIF", "BMP", "TIFF", "WEBP", "AVIF", "JPEG2000", "PPM", "QOI"])
@pytest.mark.parametrize("tail", [b"\n", bytes(512), b"a note after the image"], ids=["newline", "padding", "note"])
def test_bytes_after_the_image_change_nothing(kind, tail):
    data = pillow(RGB, kind, speed=10)
    assert np.array_equal(read(data + tail).pixels, read(data).pixels)


@pytest.mark.parametrize("name", ["a.png", "a.JPG", "a.tif", "a.txt", "a"])
@pytest.mark.parametrize("write", [png, tiff, jxl, jp2, heic])
def test_the_content_decides_the_format(name, write, tmp_path):
    (tmp_path / name).write_bytes(write(RGB))
    assert np.array_equal(read_image(tmp_path / name).pixels, RGB)
