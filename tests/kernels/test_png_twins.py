"""The PNG kernels against their twins, and whole files, sound and damaged, against libpng."""

import itertools
import struct
import zlib

import imagecodecs
import numpy as np
import pytest

from iqa_cli.errors import InputError
from iqa_cli.images import decode_bytes
from iqa_cli.images.formats import png
from iqa_cli.images.formats.png_chunks import SIGNATURE, Layout, read_chunks, read_layout
from iqa_cli.images.formats.png_plain import decode_plain
from iqa_cli.kernels.png import twins
from iqa_cli.kernels.png.native import SPARE_BYTES, Native
from tests.images.makers import chunk

DEPTHS = {0: (1, 2, 4, 8, 16), 2: (8, 16), 3: (1, 2, 4, 8), 4: (8, 16), 6: (8, 16)}
KINDS = [(colour_type, depth) for colour_type, depths in DEPTHS.items() for depth in depths]
# Around the edges of the kernel's bands of rows and its tiles of diagonals.
SIZES = [(1, 1), (1, 130), (2, 65), (3, 2), (7, 43), (65, 64), (87, 42), (97, 32), (128, 1), (129, 22), (300, 17)]
FILTER_MIXES = [[0], [1], [2], [3], [4], [0, 1, 2, 3, 4], [0, 2, 2, 2, 2, 2, 2, 4]]


@pytest.fixture(scope="module")
def kernels(compiled):
    return compiled(Native)


def random_lines(rng, height, line_size, filters=range(5)):
    """Any bytes are a sound row. Small ones make neighbours alike, so that Paeth's ties come up."""
    lines = rng.integers(*rng.choice([(0, 256), (-2, 3)]), (height, line_size)).astype(np.uint8)
    lines[:, 0] = rng.choice(filters, height)
    return lines


def random_chunks(rng, colour_type, depth, size=(9, 7), filters=range(5)):
    """The chunks of a sound file, but for its end. Its palette may be too short for its indices."""
    layout = Layout(*size, depth, colour_type, 0, 0, 0)
    chunks = [(b"IHDR", struct.pack(">IIBBBBB", *layout))]
    if colour_type == 3:
        colours = rng.integers(1, 2**depth + 1)
        chunks.append((b"PLTE", rng.bytes(3 * colours)))
        if rng.random() < 0.5:
            chunks.append((b"tRNS", rng.bytes(rng.integers(1, colours + 1))))
    return [*chunks, (b"IDAT", zlib.compress(random_lines(rng, layout.height, layout.line_size, filters), 1))]


def file_of(chunks):
    return SIGNATURE + b"".join(itertools.starmap(chunk, [*chunks, (b"IEND", b"")]))


def is_plain_and_as_in_libpng(data, kernels):
    chunks, _ = read_chunks(data)
    samples = decode_plain(read_layout(chunks[0][1]), chunks, kernels)
    if samples is None:
        return False
    expected = np.atleast_3d(imagecodecs.png_decode(data))
    assert samples.dtype == expected.dtype and np.array_equal(samples, expected[..., : samples.shape[2]])
    assert (expected[..., samples.shape[2] :] == 255).all()
    return True


@pytest.mark.parametrize("pixel_size", [1, 2, 3, 4, 6, 8])
def test_unfilter_is_its_twin(kernels, pixel_size):
    rng = np.random.default_rng(pixel_size)
    for width, height in [(1, 1), (2, 70), (135, 5)]:
        lines = random_lines(rng, 1 + height, 1 + width * pixel_size)
        assert np.array_equal(twins.unfilter(lines, pixel_size), kernels.unfilter(lines.copy(), pixel_size))
        lines[-1, 0] = 5
        assert twins.unfilter(lines, pixel_size) is None and kernels.unfilter(lines, pixel_size) is None


@pytest.mark.parametrize("depth", [1, 2, 4, 8])
def test_look_up_is_its_twin(kernels, depth):
    rng = np.random.default_rng(depth)
    palette = rng.integers(0, 256, (256, 4), np.uint8)
    for width, channels in itertools.product(range(1, 19), (1, 3, 4)):
        rows = rng.integers(0, 256, (3, (width * depth + 7) // 8), np.uint8)
        arguments = rows, width, depth, palette, channels, np.empty(3 * width * channels + SPARE_BYTES, np.uint8)
        assert np.array_equal(kernels.look_up(*arguments), twins.look_up(*arguments))


@pytest.mark.parametrize("translucent", [[], [0], [4095], [4096], [-1]])
def test_drop_alpha_is_its_twin(kernels, translucent):
    rgba = np.random.default_rng(0).integers(0, 256, (67, 71, 4), np.uint8)
    rgba[..., 3] = 255
    rgba.reshape(-1, 4)[translucent, 3] = 254
    assert np.array_equal(kernels.drop_alpha(rgba), twins.drop_alpha(rgba))
    assert kernels.drop_alpha(rgba).shape[2] == (4 if translucent else 3)


@pytest.mark.parametrize(("colour_type", "depth"), KINDS)
def test_every_kind_size_and_filter_is_as_in_libpng(kernels, colour_type, depth):
    rng = np.random.default_rng([colour_type, depth])
    for size, filters in itertools.product(SIZES, FILTER_MIXES):
        assert is_plain_and_as_in_libpng(file_of(random_chunks(rng, colour_type, depth, size, filters)), kernels)


def test_pngsuite_is_as_in_libpng(kernels, shared):
    paths = (shared / "outside/pngsuite").rglob("*.png")
    assert sum(is_plain_and_as_in_libpng(path.read_bytes(), kernels) for path in paths) > 100


def damaged(chunks):
    """Files with a flaw or an oddity each, and with right CRCs."""
    (_, ihdr), *middle, (_, stream) = chunks
    start, lines = chunks[:-1], zlib.decompress(stream)
    for other in (b"\5" + lines[1:], b"\xff" * len(lines), lines[:-1], lines + b"\0", lines * 2, b""):
        yield [*start, (b"IDAT", zlib.compress(other))]
    wrong_adler = stream[:-1] + bytes([stream[-1] ^ 1])
    for other in (wrong_adler, stream[:-4], stream[:9], stream + b"more", stream * 2, b"\x08\x1d" + stream[2:], b""):
        yield [*start, (b"IDAT", other)]
    for place, value in itertools.product((1, 3, 7, 8, 9, 10, 11, 12), (1, 3, 16)):
        yield [(b"IHDR", ihdr[:place] + bytes([value]) + ihdr[place + 1 :]), *chunks[1:]]
    for kind, size in itertools.product((b"PLTE", b"tRNS"), (0, 1, 2, 6, 7, 51, 771)):
        yield [chunks[0], *(dict(middle) | {kind: b"\1" * size}).items(), chunks[-1]]
    split = [*start, (b"IDAT", stream[:5]), (b"IDAT", b""), (b"IDAT", stream[5:])]
    extras = [(kind, b"\1" * 6) for kind in b"PLTE tRNS IDAT ABCD abcd abCd acTL fcTL sBIT bKGD tEXt".split()]
    for place, extra in itertools.product(range(1, len(split) + 1), [chunks[0], *extras]):
        yield [*split[:place], extra, *split[place:]]
    yield [chunks[0], chunks[-1]]
    yield start


def outcome(data):
    try:
        picture = decode_bytes(data, "a.png")
    except InputError as error:
        return str(error)
    return picture.pixels.shape, picture.pixels.tobytes(), picture.alpha is None or picture.alpha.tobytes()


@pytest.mark.parametrize(("colour_type", "depth"), [(0, 2), (2, 8), (3, 1), (3, 8), (6, 16)])
@pytest.mark.parametrize("is_flat", [False, True])  # libpng gets a well compressed file as it is, with all its chunks.
def test_damaged_files_fare_as_with_libpng_alone(kernels, monkeypatch, colour_type, depth, is_flat):
    chunks = random_chunks(np.random.default_rng(depth), colour_type, depth)
    if is_flat:
        layout = Layout(400 // depth, 400, depth, colour_type, 0, 0, 0)
        lines = (b"\0" + b"\1" * (layout.line_size - 1)) * layout.height
        chunks = [(b"IHDR", struct.pack(">IIBBBBB", *layout)), *chunks[1:-1], (b"IDAT", zlib.compress(lines))]
    files = [file_of(flawed) for flawed in damaged(chunks)]
    monkeypatch.setattr(png, "native", None)
    expected = [outcome(data) for data in files]
    monkeypatch.setattr(png, "native", kernels)
    assert [n for n, data in enumerate(files) if outcome(data) != expected[n]] == []
    assert {type(result) for result in expected} == {str, tuple}


def test_arguments_that_the_c_cannot_take_are_refused(kernels):
    lines, palette, memory = (np.zeros(shape, np.uint8) for shape in [(4, 7), (256, 4), 999])
    calls = [
        (kernels.unfilter, lines, 4),
        (kernels.unfilter, lines[:, :6].copy(), 5),
        (kernels.unfilter, lines[::2], 3),
        (kernels.look_up, lines, 8, 8, palette, 3, memory),
        (kernels.look_up, lines, 7, 8, palette[:255], 3, memory),
        (kernels.look_up, lines, 7, 8, palette, 5, memory),
        (kernels.look_up, lines, 7, 8, palette, 3, memory[:84]),
        (kernels.drop_alpha, np.zeros((2, 2, 3), np.uint8)),
    ]
    for kernel, *arguments in calls:
        with pytest.raises(ValueError, match="does not take"):
            kernel(*arguments)


@pytest.mark.parametrize("name", ["unfilter", "look_up", "drop_alpha"])
def test_each_has_the_signature_of_its_twin(kernels, name):
    assert getattr(kernels, name).__annotations__ == getattr(twins, name).__annotations__
