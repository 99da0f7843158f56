import numpy as np
import pytest
from PIL import Image

from iqa_cli.errors import InputError
from iqa_cli.studies.sweep.colours.palettes import read_palette

COLOURS = ((255, 170, 0), (0, 0, 0), (17, 34, 51))
GIMP = (
    "GIMP Palette\nName: Café\nColumns: 3\n#\n# 1 2 3\n255 170   0\tAmbre doré\n  0   0   0\n17 34 51 0\n0 0 0 again\n"
)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "text",
    [
        GIMP,
        "GIMP Palette\nChannels: RGBA\n9 9 9 0 Clear\n255 170 0 255\n0 0 0 255 Black\n17 34 51 255\n",
        "ffaa00\n000000\n112233",
        "; warm\n# and dark\n\n #FA0 // amber\n0x000000, '#112233'\n",
    ],
    ids=["gimp", "aseprite", "hex", "typed"],
)
def test_text_palettes(tmp_path, text, encoding, line_end):
    (tmp_path / "p").write_bytes(text.replace("\n", line_end).encode(encoding))
    assert read_palette(str(tmp_path / "p")).colours == COLOURS


def test_an_image_gives_its_visible_colours_in_order(tmp_path):
    pixels = [(9, 9, 9, 0), *((*colour, 255) for colour in COLOURS * 2)]
    Image.fromarray(np.uint8([pixels])).save(tmp_path / "p.png")
    assert read_palette(str(tmp_path / "p.png")).colours == COLOURS


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "has no colours"),
        ("GIMP Palette\nName: none\n", "has no colours"),
        ("GIMP Palette\n\n1 2 256\n", "line 3: '1 2 256' is not a colour"),
        ("GIMP Palette\n1 2\n", "line 2: '1 2' is not a colour"),
        ("GIMP Palette\n1 2 0.5\n", "line 2"),
        ("ffaa00\n#ffaa0\n", "line 2: '#ffaa0' is not a colour"),
        ("ffaa00ff\n", "six hex digits"),
        ("255 170 100\n", "six hex digits"),
    ],
)
def test_bad_palettes_are_refused(tmp_path, text, message):
    (tmp_path / "p.gpl").write_text(text)
    with pytest.raises(InputError, match=message):
        read_palette(str(tmp_path / "p.gpl"))


def test_a_photo_is_no_palette(tmp_path, photo):
    Image.fromarray(photo).save(tmp_path / "p.png")
    with pytest.raises(InputError, match="too many for a palette"):
        read_palette(str(tmp_path / "p.png"))
