"""A TIFF's picture is found among its thumbnails, flagged or not, and never among other pictures."""

import numpy as np
import pytest
from PIL import Image

from iqa_cli.errors import InputError

from .makers import display_p3, noise, read, tiff

YCBCR = {"photometric": "ycbcr", "subsampling": (1, 1)}


@pytest.fixture
def picture(photo):
    return photo[:90, :125]


def reduced(samples, factor, method=Image.Resampling.LANCZOS):
    height, width = samples.shape[:2]
    return np.asarray(Image.fromarray(samples).resize((width // factor or 1, height // factor or 1), method))


def pages(first, *others):
    return tiff(first, more=[(page, {"photometric": "rgb" if page.ndim == 3 else None}) for page in others])


@pytest.mark.parametrize(
    "write",
    [
        lambda p: pages(p, reduced(p, 4)),
        lambda p: pages(reduced(p, 7), p),
        lambda p: pages(p[::8, ::8], p, reduced(p, 3, Image.Resampling.NEAREST)),
        lambda p: pages(p, *(reduced(p, 2**level) for level in range(1, 8))),
        lambda p: pages(p, reduced(p, 4)[..., 1]),
        lambda p: pages(p, (reduced(p, 4) / 255) ** 2.2),
        lambda p: tiff(reduced(p, 4), compression="jpeg", more=[(p, {})]),
        lambda p: tiff(reduced(p, 4), subifds=1, more=[(p, {})]),
        lambda p: tiff(p[:12, :12], subifds=2, more=[(p, {}), (reduced(p, 2), {})]),
        lambda p: tiff(p, subifds=1, more=[(reduced(p, 2), {})]),
    ],
)
def test_thumbnails_are_passed_over(write, picture):
    assert np.array_equal(read(write(picture)).pixels, picture)


@pytest.mark.parametrize("picture", [noise(65, 90, 3), np.full((64, 64, 3), 200, np.uint8)], ids=["noise", "flat"])
def test_thumbnails_of_pictures_without_shapes(picture):
    assert np.array_equal(read(pages(picture, picture[::4, ::4], reduced(picture, 4))).pixels, picture)


@pytest.mark.parametrize(
    "write",
    [
        lambda p: pages(p, p),
        lambda p: pages(p, p[:70, :97]),
        lambda p: pages(p, p[::2, ::4]),
        lambda p: pages(p, p[:45, :62]),
        lambda p: pages(p, reduced(p, 4)[::-1]),
        lambda p: pages(p, reduced(p, 4), np.zeros_like(reduced(p, 4))),
        lambda p: pages(np.zeros_like(p), np.full_like(reduced(p, 4), 255)),
        lambda p: tiff(reduced(p, 4), subifds=2, more=[(p, {}), (p[::-1], {})]),
        lambda p: tiff(p[:70, :97], subifds=1, more=[(p, {})]),
        lambda p: tiff(p[::4, ::4], subfiletype=1, subifds=1, more=[(p, {}), (p[::-1], {})]),
    ],
)
def test_other_pictures_are_refused(write, picture):
    with pytest.raises(InputError, match="several pages"):
        read(write(picture))


def test_a_smaller_page_with_other_text_is_refused():
    def text(seed):
        lines = noise(20, 1, 200, seed=seed) * np.array([0, 0, 0, 0, 1, 1, 1, 1], np.uint8)[:, None]
        return 255 - lines.reshape(160, 200)

    assert read(pages(text(0), reduced(text(0), 4))).shape == (160, 200)
    with pytest.raises(InputError, match="several pages"):
        read(pages(text(0), reduced(text(1), 4)))


@pytest.mark.parametrize("subfiletype", [0, 1])
@pytest.mark.parametrize("layout", [{}, {"bigtiff": True}, {"byteorder": ">"}])
@pytest.mark.parametrize("compression", [None, "lzw"])
def test_ycbcr_in_a_subifd(picture, subfiletype, layout, compression):
    ycbcr = np.asarray(Image.fromarray(picture).convert("YCbCr"))
    subpage = (ycbcr, YCBCR | {"compression": compression})
    data = tiff(picture[::4, ::4], subfiletype=subfiletype, subifds=1, more=[subpage], **layout)
    assert np.abs(read(data).pixels.astype(int) - picture).max() <= 3


@pytest.mark.parametrize("options", [{}, YCBCR])
@pytest.mark.parametrize("own_orientation", [None, 1, 3])
def test_the_first_page_may_carry_the_orientation_and_the_profile(picture, options, own_orientation):
    def turned(orientation):
        return {"extratags": [(274, "H", 1, orientation)]} if orientation else {}

    subpage = (picture, options | turned(own_orientation))
    data = tiff(picture[::4, ::4], subifds=1, iccprofile=display_p3(), more=[subpage], **turned(6))
    alone = tiff(picture, iccprofile=display_p3(), **options, **turned(own_orientation or 6))
    assert np.array_equal(read(data).pixels, read(alone).pixels)
