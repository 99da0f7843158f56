"""The fixture's verdicts, in this process, with its references moved to a temporary folder."""

import io
import re

import numpy as np
import pytest
from matplotlib.figure import Figure
from PIL import Image

from iqa_cli import InputError
from iqa_cli.pytest_plugin import fixture, snapshot


@pytest.fixture
def reference(tmp_path):
    return tmp_path / "reference.png"


@pytest.fixture
def take(iqa_snapshot, reference, pytestconfig, monkeypatch):
    """The fixture with one reference for all its calls. This run's own flags and summary have no part in it."""
    monkeypatch.setattr(fixture, "file_name", lambda *_: reference)
    monkeypatch.setattr(snapshot, "add_record", lambda *_: None)

    def take(image, update=False, **options):
        monkeypatch.setattr(pytestconfig.option, "iqa_update", update)
        iqa_snapshot(image, **options)

    return take


@pytest.fixture
def failure(take):
    def failure(image, **options):
        with pytest.raises(AssertionError) as caught:
            take(image, **options)
        return str(caught.value)

    return failure


def encoded(pixels, format):
    file = io.BytesIO()
    Image.fromarray(pixels).save(file, format)
    return file


def plot(pixels):
    figure = Figure(figsize=(3, 2))
    figure.subplots().imshow(pixels)
    return figure


KINDS = {
    "PNG bytes": lambda pixels: encoded(pixels, "png").getvalue(),
    "JPEG file": lambda pixels: encoded(pixels, "jpeg"),
    "Pillow palette": lambda pixels: Image.fromarray(pixels).quantize(),
    "figure": plot,
    "floats": lambda pixels: pixels / 255.3,
    "16 bits": lambda pixels: pixels * np.uint16(256),
    "alpha": lambda pixels: np.dstack([pixels, pixels[..., 1]]),
    "gray floats with alpha": lambda pixels: pixels[..., :2] / 255.3,
    "bool": lambda pixels: pixels[..., 1] > 250,
}


@pytest.mark.parametrize("convert", KINDS.values(), ids=KINDS)
def test_every_kind_of_image_passes_strictly_against_itself_and_fails_once_changed(
    take, failure, reference, photo, spotted, convert
):
    take(convert(photo), update=True)
    assert reference.read_bytes().startswith(b"\x89PNG")
    take(convert(photo), strict=True)
    assert "is above the maximum 1" in failure(convert(spotted))


def test_a_png_file_is_kept_byte_for_byte(take, reference, save_file, photo):
    take(save_file("a.png", photo), update=True)
    assert reference.read_bytes() == reference.with_name("a.png").read_bytes()


def test_one_level_of_16_bits_is_kept(take, failure, photo):
    deep = photo * np.uint16(256)
    take(deep, update=True)
    deep[3, 5, 0] += 1
    assert "1 pixel changed, at 5,3,1,1" in failure(deep, strict=True)


def test_the_options_of_reading_apply_once(take, photo):
    take(photo, update=True)
    take(photo * 2.0, data_range=510, strict=True)
    take(encoded(photo[..., 0] * np.uint16(16), "png"), bits=12, update=True)
    take(encoded(photo[..., 0] * np.uint16(16), "png"), bits=12, strict=True)


def test_a_failure_says_where_and_leaves_a_map(take, failure, photo, spotted):
    take(photo, update=True)
    message = failure(spotted, crop=(100, 0, 100, 100))
    x, y, width, height = map(int, re.search(r"at (\d+),(\d+),(\d+),(\d+)", message).groups())
    assert 130 < x < 160 < x + width < 190 and 20 < y < 45 < y + height < 70
    with Image.open(re.search("heat map: (.*)", message)[1]) as heat_map:
        assert heat_map.format == "PNG"


def test_limits_replace_the_default_and_regions_are_left_out(take, failure, photo, spotted, save_file):
    take(photo, update=True)
    take(spotted, min={"psnr_rgb": 20})
    assert "psnr_rgb" in failure(spotted, min={"psnr_rgb": 60})
    take(spotted, ignore=[(150, 40, 20, 10)], strict=True)
    take(spotted, shave=50, strict=True)
    assert "at 150,49,20,1" in failure(spotted, shave=49, strict=True)
    take(spotted, mask=save_file("mask.png", (photo != spotted).any(axis=2)), strict=True)


def test_another_size_fails_with_both_sizes_and_can_be_updated(take, failure, photo):
    take(photo, update=True)
    assert "its size is 256×100 but the reference's is 256×192" in failure(photo[:100])
    take(photo[:100], update=True)
    take(photo[:100])


def test_no_settings_file_is_read(take, failure, photo, spotted, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "iqa.toml").write_text("ignore = [[150, 40, 20, 10]]")
    take(photo, update=True)
    assert "spot" in failure(spotted)


def test_a_mistake_never_becomes_a_reference(take, reference, photo):
    with pytest.raises(InputError, match="truncated"):
        take(encoded(photo, "png").getvalue()[:999], update=True)
    animation = io.BytesIO()
    Image.fromarray(photo).save(animation, "png", append_images=[Image.fromarray(~photo)])
    with pytest.raises(InputError, match="several frames"):
        take(animation, update=True)
    with pytest.raises(InputError, match="did you mean spot"):
        take(photo, max={"spott": 2}, update=True)
    with pytest.raises(InputError, match="name cannot be 3"):
        take(photo, name=3, update=True)
    assert not reference.exists()


def test_a_reference_that_cannot_be_read_is_not_replaced(take, reference, photo):
    reference.write_text("version https://git-lfs.github.com/spec/v1")
    with pytest.raises(InputError, match="git lfs pull"):
        take(photo, update=True)


def test_no_update_mends_a_file_that_is_too_large(take, failure, reference, photo):
    take(photo, update=True)
    size = reference.stat().st_size
    take(photo, max={"bytes": size})
    message = failure(photo, update=True, max={"bytes": size - 1})
    assert f"bytes {size} is above" in message and "--iqa-update" not in message
    assert "its size is 20×10" in failure(photo[:10, :20], max={"bytes": size})
