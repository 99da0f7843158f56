"""Pictures from a calling program, and pictures saved for one."""

import subprocess
import sys

import numpy as np
import pytest
from PIL import Image

from iqa_cli.errors import InputError
from iqa_cli.images import ReadOptions, from_array, read_image, write_image

from .makers import noise, pillow


@pytest.mark.parametrize(("dtype", "white"), [(bool, 1), ("u1", 255), ("u2", 65535), (">u2", 65535), ("f8", 1)])
def test_arrays_scale_by_their_type(dtype, white):
    assert from_array(np.array([[0, white]], dtype), "a").pixels.tolist() == [[0, 255]]


@pytest.mark.parametrize("dtype", ["u1", "u2", "i8", "f4"])
def test_a_data_range_applies_to_any_array(dtype):
    assert from_array(np.array([[20, 100]], dtype), "a", ReadOptions(data_range=100)).pixels.tolist() == [[51, 255]]


def test_8_bit_arrays_are_not_copied(photo):
    assert np.shares_memory(from_array(photo, "a").pixels, photo)


@pytest.mark.parametrize("view", [np.asfortranarray, np.flipud, np.fliplr, lambda a: a[..., ::-1], lambda a: a[::2]])
def test_any_memory_layout(view, photo):
    pixels = from_array(view(photo), "a").pixels
    assert np.array_equal(pixels, view(photo)) and pixels.flags.c_contiguous


@pytest.mark.parametrize(
    ("image", "cause"),
    [
        (np.zeros((3, 8, 8)), "shape"),
        (np.zeros((1, 8, 8, 3)), "shape"),
        (np.zeros((0, 8)), "shape"),
        (None, "not an image"),
        ([[1, 2], [3]], "not an image"),
        ([[0, 255]], "data_range="),
        (np.array([[0, 255.0]]), "data_range="),
        (np.array([["a"]]), "not brightness"),
        (np.ma.masked_equal([[0.0, 1.0]], 0), "masked"),
    ],
)
def test_what_is_not_an_image(image, cause):
    with pytest.raises(InputError, match=f"^test: .*{cause}"):
        from_array(image, "test")


@pytest.mark.parametrize("mode", ["1", "L", "LA", "P", "RGB", "RGBA", "CMYK", "YCbCr", "HSV"])
def test_pillow_images_of_any_mode(mode, photo):
    image = Image.fromarray(photo).convert(mode)
    assert (np.atleast_3d(from_array(image, "a").pixels) == np.asarray(image.convert("RGB"))).all()


@pytest.mark.parametrize("extension", ["png", "tif", "webp", "bmp", "ppm"])
@pytest.mark.parametrize("shape", [(3, 4), (9, 13, 3)])
def test_written_files_read_back(extension, shape, tmp_path):
    pixels = noise(*shape)
    write_image(tmp_path / f"a.{extension}", pixels)
    assert (np.atleast_3d(read_image(tmp_path / f"a.{extension}").pixels) == np.atleast_3d(pixels)).all()


@pytest.mark.parametrize("extension", ["png", "tif"])
def test_floats_are_written_at_16_bits(extension, tmp_path):
    pixels = (noise(9, 13, 3, bits=16) / 257).astype(np.float32)
    write_image(tmp_path / f"a.{extension}", pixels)
    assert np.array_equal(read_image(tmp_path / f"a.{extension}").pixels, pixels)


@pytest.mark.parametrize(
    ("name", "cause"), [("a.jpg", "not a format that iqa writes"), ("no/a.png", "cannot be written")]
)
def test_what_cannot_be_written(name, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        write_image(tmp_path / name, noise(4, 4))


def test_common_files_load_no_heavy_library(photo, tmp_path):
    for kind in ("PNG", "JPEG", "BMP", "WEBP", "PPM"):
        (tmp_path / kind).write_bytes(pillow(photo, kind))
    script = "import os, sys, iqa_cli.images as i; [i.read_image(f) for f in os.listdir()]; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True).split()
    assert "imagecodecs" in loaded and not {"PIL", "tifffile", "imageio", "scipy", "imagecodecs._cms"} & set(loaded)


def test_a_narrow_noisy_image_can_be_written(tmp_path):
    pixels = np.random.default_rng(0).integers(0, 256, (9000, 1, 3), np.uint8)
    write_image(tmp_path / "a.png", pixels)
    assert (read_image(tmp_path / "a.png").pixels == pixels).all()
