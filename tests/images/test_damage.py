"""A cut or damaged file gives a picture or one clean line, and no decoder says a word."""

import random
import subprocess
import sys
import zlib

import numpy as np
import pytest

from iqa_cli.errors import InputError

from .makers import chunk, read
from .specimens import NAMES, damaged, specimen


@pytest.mark.parametrize("name", NAMES)
def test_a_cut_file_is_refused_unless_no_pixel_is_lost(name, capfd):
    data = specimen(name)
    whole = read(data)
    last = len(data)
    if name == "pgm-text":
        last -= 4  # Nothing shows that the last number of a text has lost a digit.
    for end in {*range(32, last, 1 + last // 25), *range(last - 12, last)}:
        try:
            picture = read(data[:end])
        except InputError as error:
            assert "truncated" in str(error), end
        else:
            assert np.array_equal(picture.pixels, whole.pixels) and np.array_equal(picture.alpha, whole.alpha), end
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("name", NAMES)
def test_a_damaged_file_gives_a_picture_or_a_refusal(name, capfd, recwarn, caplog):
    for seed in range(40):
        try:
            picture = read(damaged(specimen(name), random.Random(seed)), max_pixels=10**6)
        except InputError as error:
            assert str(error).startswith("picture: ") and str(error).isprintable(), seed
        else:
            assert 0 <= picture.pixels.min() <= picture.pixels.max() <= 255, seed
    assert capfd.readouterr() == ("", "") and not recwarn.list and not caplog.records


@pytest.mark.parametrize("name", NAMES)
def test_no_decoder_keeps_hold_of_a_file(name):
    data = bytes(bytearray(specimen(name)))
    holders = sys.getrefcount(data)
    read(data)
    assert sys.getrefcount(data) == holders


@pytest.mark.parametrize("name", ["jpeg", "jpeg-cmyk"])
def test_an_end_marker_does_not_make_a_cut_jpeg_whole(name):
    with pytest.raises(InputError, match="is truncated"):
        read(specimen(name)[:-250] + b"\xff\xd9")


@pytest.mark.parametrize("kind", [b"IDAT", b"PLTE", b"tRNS"])
def test_a_flipped_bit_in_a_png_is_noticed(kind):
    data = bytearray(specimen("png-palette"))
    data[data.index(kind) + 5] ^= 1
    with pytest.raises(InputError, match=f"checksum in {kind.decode()}"):
        read(data)


@pytest.mark.parametrize("kinds", ["IHDR IEND", "IHDR IHDR IDAT IEND", "IHDR ABCD IDAT IEND"])
def test_a_png_with_the_wrong_chunks_has_a_readable_message(kinds):
    bodies = {"IHDR": bytes([0, 0, 1, 0, 0, 0, 1, 0, 8, 0, 0, 0, 0]), "IDAT": zlib.compress(bytes(257 * 256))}
    chunks = [chunk(kind.encode(), bodies.get(kind, b"")) for kind in kinds.split()]
    with pytest.raises(InputError, match=r"cannot be decoded \(libpng finds its header, chunks or rows invalid\)"):
        read(specimen("png-interlaced")[:8] + b"".join(chunks))


AGAIN_AND_AGAIN = """
import sys
from iqa_cli.errors import InputError
from iqa_cli.images import read_image

refusals = 0
for _ in range(12_000):
    try:
        read_image(sys.argv[1])
    except InputError:
        refusals += 1
print(refusals)
"""


def test_thousands_of_damaged_pngs_do_not_abort_python(tmp_path):
    one_gray_pixel = chunk(b"IHDR", bytes([0, 0, 0, 1, 0, 0, 0, 1, 8, 0, 0, 0, 0]))
    no_such_filter = chunk(b"IDAT", zlib.compress(bytes([9, 0])))
    (tmp_path / "bad.png").write_bytes(
        specimen("png-interlaced")[:8] + one_gray_pixel + no_such_filter + chunk(b"IEND", b"")
    )
    done = subprocess.run([sys.executable, "-c", AGAIN_AND_AGAIN, tmp_path / "bad.png"], capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (0, "12000\n")


ON_THREADS = """
import logging, pathlib
from concurrent.futures import ThreadPoolExecutor
from iqa_cli.errors import InputError
from iqa_cli.images import read_image

def is_read(path):
    try:
        return bool(read_image(path))
    except InputError:
        return False

with ThreadPoolExecutor(8) as pool:
    print(sum(pool.map(is_read, sorted(pathlib.Path().iterdir()) * 4)))
logging.getLogger("tifffile").warning("the host program's own")
"""


def test_decoders_are_silent_on_threads_from_a_cold_start(tmp_path):
    for name in NAMES:
        (tmp_path / name).write_bytes(specimen(name))
        (tmp_path / f"{name}-cut").write_bytes(specimen(name)[: len(specimen(name)) // 3])
    interlaced = specimen("png-interlaced")
    (tmp_path / "odd-chunk").write_bytes(interlaced[:33] + chunk(b"gAMA", b"\0") + interlaced[33:])
    done = subprocess.run([sys.executable, "-c", ON_THREADS], cwd=tmp_path, capture_output=True, text=True)
    assert (done.stderr, int(done.stdout)) == ("the host program's own\n", 4 * (len(NAMES) + 1))
