"""The rows that only `iqa check` has, in every output: other sizes, vector files and animations."""

import numpy as np
import pytest
from PIL import Image

from iqa_cli.images import Picture
from iqa_cli.reports.html.row_images import RowImages
from iqa_cli.reports.html.sizes import divergence
from iqa_cli.settings.options import Settings
from tests.reports.test_html import pixels, written
from tests.reports.test_junit import read
from tests.reports.test_maps import hot_box, names
from tests.reports.test_spot_map import PAPER, holds, marked


@pytest.fixture
def check(iqa):
    return lambda: iqa("check", "ref", "new", "-o", "report.html", "-o", "junit.xml", "-o", "out.md", "--maps", "maps")


@pytest.fixture
def animate(save):
    def write(name, first, *rest):
        save(name, first, save_all=True, append_images=list(map(Image.fromarray, rest)), duration=100)

    return write


def test_another_size_shows_both_pictures_and_where_they_begin_to_differ(check, save, tmp_path):
    reference = marked((30, 20, 0), (30, 100, 0))
    taller = np.vstack([reference[:60], PAPER[:40], reference[60:]])
    save("ref/a.png", reference), save("new/a.png", taller)
    assert check().code == 1
    row = written(tmp_path)["a.png"]
    assert np.array_equal(pixels(row, "reference")[..., :3], reference)
    assert np.array_equal(pixels(row, "test")[..., :3], taller)
    assert row["captions"] == {"reference": "400×200", "test": "400×240"}
    first, margin = (area["box"] for area in row["areas"])
    assert holds(first, 34, 104) and f"at y = {first[1]}" in row["remark"] and margin == [0, 200, 400, 40]
    assert hot_box(tmp_path / "maps/a.png.de76.png", 240) == (0, 100, 400, 140)
    for text in (read(tmp_path)["a.png"].result[0].message, (tmp_path / "out.md").read_text("utf-8")):
        assert "400×200" in text and "400×240" in text


def test_a_close_up_may_lie_beyond_the_smaller_picture():
    tall = np.vstack([PAPER] * 4)
    areas, remark = divergence(Picture(PAPER), Picture(tall), Settings())
    images = RowImages({"reference": PAPER, "test": tall}, areas=areas)
    assert areas == [(0, 200, 400, 600)] and "No change was found" in remark
    assert list(images.exact_layers(images.window(100, 100))) == ["reference", "test"]
    assert list(images.exact_layers(areas[0])) == ["test"]


def test_a_vector_file_is_never_embedded(check, tmp_path):
    for folder in ("ref", "new"):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "changed.svg").write_text(f"<svg><text>secret {folder}</text></svg>")
        (tmp_path / folder / "same.svg").write_text("<svg><text>secret</text></svg>")
    result = check()
    assert result.code == 1 and "no heat map" not in result.err and names(tmp_path / "maps") == []
    rows = written(tmp_path)
    assert list(rows) == ["changed.svg", "same.svg"] and "secret" not in (tmp_path / "report.html").read_text("utf-8")
    assert all(not row["layers"] and not row["icons"] and "bytes" in row["remark"] for row in rows.values())
    cases = read(tmp_path)
    assert "bytes" in cases["changed.svg"].result[0].message and "bytes" in cases["same.svg"].system_out
    assert "bytes" in (tmp_path / "out.md").read_text("utf-8")


def test_an_animation_is_shown_at_the_frame_that_changed(check, animate, tmp_path):
    frames = [marked((30 * n, 20, 0)) for n in range(3)]
    changed = marked((30, 20, 0), (200, 100, 0))
    animate("ref/a.png", *frames), animate("new/a.png", frames[0], changed, frames[2])
    assert check().code == 1
    row = written(tmp_path)["a.png"]
    assert np.array_equal(pixels(row, "reference")[..., :3], frames[1])
    assert np.array_equal(pixels(row, "test")[..., :3], changed)
    assert 'data-frame="frame 2"' in row["html"] and holds(row["areas"][0]["box"], 204, 104)
    assert hot_box(tmp_path / "maps/a.png.de76.png", 200) == (200, 100, 8, 8)
    assert "frame 2" in read(tmp_path)["a.png"].result[0].message


def test_animations_that_have_no_scores_show_their_first_frame(check, animate, tmp_path):
    frames = [marked((30 * n, 20, 0)) for n in range(2)]
    for name in ("ref/same.png", "new/same.png", "new/added.png", "ref/shorter.png"):
        animate(name, *frames)
    animate("new/shorter.png", *(frame[:150] for frame in frames))
    assert "no heat map" not in check().err
    rows = written(tmp_path)
    assert np.array_equal(pixels(rows["added.png"], "test")[..., :3], frames[0]) and rows["same.png"]["icons"]
    assert rows["shorter.png"]["captions"] == {"reference": "400×200", "test": "400×150"}
