"""A Pillow image gives what its file's path gives."""

import io

import numpy as np
import pytest
from PIL import Image

from iqa_cli.errors import InputError
from iqa_cli.images import ReadOptions, from_array

from . import makers
from .makers import avif, noise, pillow, png, pnm, read, tiff

RGB = noise(16, 24, 3)
FILES = {
    "png-cicp": png(RGB, cICP=bytes([12, 13, 0, 1])),
    "png-gama": png(RGB, gAMA=(55556).to_bytes(4)),
    "png-16": png(noise(16, 24, 3, bits=16), 16),
    "png-16-gray": png(noise(16, 24, bits=12), 16),
    "png-no-end": png(RGB)[:-12],
    "avif-linear": avif(RGB, primaries=1, transfer=8),
    "avif-10": avif(noise(16, 24, 3, bits=10), 10),
    "pgm-1023": pnm(noise(16, 24, bits=10), 1023),
    "tiff-float": tiff(noise(16, 24).astype("f4") / 255),
    "tiff-inverted-16": tiff(noise(16, 24, bits=16), photometric="miniswhite"),
    "jp2-12": makers.jp2(noise(16, 24, bits=12), 12),
    "jpeg-p3": pillow(RGB, "JPEG", icc_profile=makers.display_p3()),
    "webp": pillow(RGB, "WEBP"),
    "gif": pillow(RGB, "GIF"),
}


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize("options", [{}, {"data_range": 4095}])
@pytest.mark.parametrize("is_loaded", [False, True])
def test_an_opened_image_is_read_as_its_file(name, options, is_loaded, tmp_path):
    (tmp_path / "a").write_bytes(FILES[name])
    with Image.open(tmp_path / "a") as image:
        if is_loaded:
            image.load()
        picture, expected = from_array(image, "a", ReadOptions(**options)), read(FILES[name], **options)
    assert np.array_equal(picture.pixels, expected.pixels)
    assert (picture.origin.scale, picture.origin.label) == (expected.origin.scale, expected.origin.label)


def test_hdr_is_refused_as_it_is_by_its_path():
    with pytest.raises(InputError, match="HDR"):
        from_array(Image.open(io.BytesIO(png(RGB, cICP=bytes([9, 16, 0, 1])))), "a")


def test_changes_to_an_image_count_and_its_label_stays(tmp_path):
    (tmp_path / "a").write_bytes(FILES["png-cicp"])
    with Image.open(tmp_path / "a") as image:
        image.paste((128, 128, 128), (0, 0, 24, 16))
        picture = from_array(image, "a")
    assert (picture.pixels == 128).all() and picture.profile == "Display P3"


@pytest.mark.parametrize("later", [b"", b"text", png(255 - RGB), png(255 - RGB)[:200]], ids=len)
def test_a_loaded_image_outlives_its_file(tmp_path, later):
    (tmp_path / "a").write_bytes(png(RGB))
    with Image.open(tmp_path / "a") as image:
        image.load()
    (tmp_path / "a").write_bytes(later)
    assert np.array_equal(from_array(image, "a").pixels, RGB)


def test_a_later_frame_and_a_draft_are_pillows_own():
    animation = Image.open(io.BytesIO(pillow(RGB, "PNG", more=[255 - RGB])))
    assert np.array_equal(from_array(animation, "a").pixels, RGB)
    animation.seek(1)
    assert np.array_equal(from_array(animation, "a").pixels, 255 - RGB)
    draft = Image.open(io.BytesIO(pillow(RGB, "JPEG")))
    draft.draft("RGB", (12, 8))
    assert from_array(draft, "a").shape == (8, 12)


def test_an_image_with_no_file_takes_the_data_range_as_an_array_does():
    image = Image.fromarray(np.array([[819, 4095]], np.uint16))
    assert from_array(image, "a", ReadOptions(data_range=4095)).pixels.tolist() == [[51, 255]]
