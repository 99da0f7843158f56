"""Each refusal names the file, the cause and the remedy."""

import os
import subprocess
import sys
import zlib

import numpy as np
import pytest

from iqa_cli import score
from iqa_cli.errors import InputError
from iqa_cli.images import open_image, read_image

from .makers import chunk, heic, noise, png, read, tiff
from .specimens import NAMES, specimen

POINTER = b"version https://git-lfs.github.com/spec/v1\noid sha256:" + b"0" * 64 + b"\nsize 1234\n"


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "is empty"),
        (POINTER, "Git LFS pointer.*git lfs pull"),
        (b"\xef\xbb\xbf" + POINTER.replace(b"\n", b"\r\n"), "Git LFS pointer"),
        (b"Some notes on the pictures\n", "not an image"),
        (bytes(4096), "not an image"),
        (b"<!DOCTYPE html><title>404</title><svg/>", "not an image.*web page"),
        (b'<?xml version="1.0"?>\n<svg/>', "not an image.*SVG"),
        (b"%PDF-1.7", "not an image.*PDF"),
        (png(noise(4, 4)).replace(b"\r\n", b"\n"), "text mode"),
        (png(noise(4, 4), size=(0, 4)), "no pixels"),
        (png(noise(4, 4), size=(4, 9)), "truncated"),
        (b"P5 1 1 100\n\xff", "exceed its maximum"),
        (tiff(noise(4, 4, 5), photometric="minisblack"), "5 channels"),
        (tiff(noise(4, 4), photometric="cfa"), "raw file"),
        (tiff(np.ones((4, 4), np.complex64)), "not brightness"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_content(data, message):
    with pytest.raises(InputError, match=f"^picture: .*{message}"):
        read(data)


@pytest.mark.parametrize("data_range", [None, 255])
@pytest.mark.parametrize("value", [np.nan, np.inf, -np.inf])
def test_samples_that_are_not_numbers(value, data_range):
    with pytest.raises(InputError, match="NaN or infinite"):
        read(tiff(np.array([[0.5, value]], np.float32)), data_range=data_range)


@pytest.mark.parametrize("dtype", ["f4", "f8", "i1", "i2", "i4", "u4"])
def test_samples_with_no_set_white_need_a_data_range(dtype):
    data = tiff(np.array([[0, 20, 100]], dtype))
    for too_small in (None, 99):
        with pytest.raises(InputError, match="--data-range"):
            read(data, data_range=too_small)
    assert read(data, data_range=100).pixels.tolist() == [[0, 51, 255]]


@pytest.mark.parametrize("dtype", ["f4", "i2"])
def test_negative_samples_are_never_clipped(dtype):
    with pytest.raises(InputError, match=r"from -1 to 1.*black is 0"):
        read(tiff(np.array([[-1, 1]], dtype)), data_range=2)


def test_rounding_beyond_white_is_forgiven():
    assert read(tiff(np.array([[-1e-7, 1 + 1e-6]], np.float32))).pixels.tolist() == [[0, 255]]


@pytest.mark.parametrize("bits", [8, 16])
def test_a_data_range_leaves_files_with_a_depth_alone(bits):
    assert read(png(np.array([[2**bits - 1]]), bits), data_range=100).pixels.item() == 255


@pytest.mark.parametrize("data_range", [0, -1, np.nan, np.inf])
def test_a_data_range_is_a_positive_number(data_range):
    with pytest.raises(InputError, match=r"^data_range: .*(above it|from 0 up)$"):
        score(np.zeros((2, 2)), np.zeros((2, 2)), "psnr", data_range=data_range)


def test_paths(tmp_path):
    (tmp_path / "broken").symlink_to("gone")
    (tmp_path / "loop").symlink_to("loop")
    causes = {"missing": "no such file", "": "folder", "broken": "broken link to gone", "loop": "broken link"}
    for name, cause in (
        causes | {os.devnull: "device", "a\0": "no file can have", "a" * 999: "cannot be read"}
    ).items():
        with pytest.raises(InputError, match=cause):
            read_image(tmp_path / name)


def test_no_permission(tmp_path, monkeypatch):
    def deny(*_, **__):
        raise PermissionError(13, "Permission denied")

    monkeypatch.setattr("iqa_cli.images.files.open", deny, raising=False)  # File modes do not stop the superuser.
    with pytest.raises(InputError, match=r"a\.png: no permission"):
        read_image(tmp_path / "a.png")


def test_heic_without_its_extra(monkeypatch):
    data = heic(noise(16, 16, 3))
    monkeypatch.setitem(sys.modules, "pillow_heif", None)
    with pytest.raises(InputError, match=r"^picture: .*pip install '\.\[heif\]'"):
        read(data)


@pytest.mark.parametrize("name", NAMES)
def test_the_pixel_limit_is_exact(name):
    count = np.prod(read(specimen(name)).shape)
    read(specimen(name), max_pixels=count)
    with pytest.raises(InputError, match=r"too many pixels.*--max-pixels"):
        read(specimen(name), max_pixels=count - 1)


def test_opening_decodes_nothing(tmp_path):
    (tmp_path / "a").write_bytes(png(noise(1, 1), size=(16_000, 16_000)))
    file = open_image(tmp_path / "a")
    assert (file.format, file.pixel_count) == ("png", 256_000_000)


IN_LITTLE_MEMORY = """
import pathlib, re
from iqa_cli.images import read_image
try:
    read_image("bomb.png")
except ValueError as error:
    print(error)
print(re.search(r"VmHWM:\\s*(\\d+)", pathlib.Path("/proc/self/status").read_text())[1])
"""


@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak memory from /proc")
def test_a_small_png_of_1600_megapixels_is_refused_in_little_memory(tmp_path):
    header = png(noise(1, 1, bits=1), 1, size=(40_000, 40_000))[:33]
    rows = zlib.compress(bytes(40_000 * 5001), 1)
    (tmp_path / "bomb.png").write_bytes(header + chunk(b"IDAT", rows) + chunk(b"IEND", b""))
    done = subprocess.run([sys.executable, "-c", IN_LITTLE_MEMORY], cwd=tmp_path, capture_output=True, text=True)
    message, kilobytes = done.stdout.splitlines()
    assert "too many pixels: 40000×40000" in message and int(kilobytes) < 300_000
