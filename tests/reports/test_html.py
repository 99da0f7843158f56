"""What the HTML report holds, read without a browser."""

import base64
import html
import io
import json
import re

import numpy as np
from PIL import Image

from iqa_cli import reports
from iqa_cli.pairing import pair_paths
from iqa_cli.reports import html as page
from iqa_cli.reports.comparison import report_of
from iqa_cli.reports.html import embedding
from iqa_cli.reports.html.layers import small_heat
from iqa_cli.reports.report import DrawingOptions
from iqa_cli.settings.options import parse_options
from tests.reports.comparisons import finished_comparison

QUICK = "-m", "psnr", "-c", "rgb", "-o", "report.html"


def rows_of(text):
    """Each row's data for the viewer by its name, with the URLs of the table's own icons under "icons"."""
    rows = {}
    for row in re.findall("<tr data-state.*?</tr>", text, re.DOTALL):
        data = json.loads(re.search('json">(.*?)</script>', row)[1])
        icons = re.findall('<img src="(.*?)"', row)
        rows[html.unescape(re.search('class="name".*?>(.*?)</button>', row)[1])] = data | {"icons": icons, "html": row}
    return rows


def written(tmp_path):
    return rows_of((tmp_path / "report.html").read_text("utf-8"))


def decode(url):
    return np.asarray(Image.open(io.BytesIO(base64.b64decode(url.partition(",")[2]))).convert("RGBA"))


def pixels(row, name):
    return decode([row["icons"][0], *row["urls"]][row["layers"][name][-1]["url"]])


def render(tmp_path, jobs=1):
    pairs = pair_paths(str(tmp_path / "a.png"), [str(tmp_path / "new")]).pairs
    report = report_of(finished_comparison(pairs, parse_options({"metrics": "md", "modes": "rgb", "max": {"md": 0}})))
    stream = io.StringIO()
    report.drawing = DrawingOptions(jobs)
    reports.write("html", report, stream)
    return stream.getvalue()


def test_pictures_shrink_as_the_page_fills(save, photo, tmp_path, monkeypatch):
    reference = np.tile(photo, (2, 3, 1))
    test = reference.copy()
    test[300, 700] = 0, 255, 0
    save("a.png", reference)
    for n in range(12):
        save(f"new/{n}.png", test)
    monkeypatch.setattr(embedding, "BUDGETS", {"whole": 1, "close-up": 1, "thumbnails": 16_000})
    text = render(tmp_path)
    whole, close, small, *_, bare = rows_of(text).values()
    assert np.array_equal(pixels(whole, "test")[..., :3], test)
    assert close["closeUp"] == [448, 192, 320, 192] and np.array_equal(pixels(close, "test")[..., :3], test[192:, 448:])
    assert not small["layers"]["test"][-1]["exact"]
    assert np.count_nonzero(pixels(small, "de76")[..., 3]) == np.count_nonzero(decode(small["icons"][1])[..., 3]) == 1
    assert not bare["layers"] and "no room" in bare["remark"]
    assert render(tmp_path, jobs=3) == text


def test_a_heavy_pair_gets_a_close_up_and_a_long_run_says_what_it_leaves_out(
    save, photo, spotted, tmp_path, monkeypatch
):
    save("a.png", photo), save("new/a.png", photo), save("new/b.png", spotted)
    monkeypatch.setattr(embedding, "MOST_BYTES", 1000)
    monkeypatch.setattr(embedding, "LARGE_CLOSE_UP", (40, 20))
    monkeypatch.setattr(page, "MOST_ROWS", 1)
    text = render(tmp_path)
    assert {name: row["closeUp"] for name, row in rows_of(text).items()} == {"b.png": [140, 35, 40, 20]}
    assert "left out: 1" in text


def test_with_no_check_the_worst_comes_first_with_its_exact_pixels(iqa, save, photo, spotted, tmp_path):
    save("a.png", photo), save("new/a.png", photo), save("new/b.png", photo // 2), save("new/c.png", spotted)
    iqa("compare", "a.png", "new", *QUICK)
    rows = written(tmp_path)
    assert list(rows) == ["b.png", "c.png", "a.png"] and rows["a.png"]["remark"] == "No pixel differs."
    assert np.array_equal(pixels(rows["c.png"], "test")[..., :3], spotted)
    iqa("compare", "a.png", "new", *QUICK, "--sort", "psnr")
    assert list(written(tmp_path)) == ["a.png", "c.png", "b.png"]


def test_baseline_rows_and_failed_only(iqa, save, tmp_path):
    for name in "abc":
        save(f"new/{name}.png", np.full((8, 8), 1, np.uint8))
    iqa("compare", "#000", "new", *QUICK[:-1], "before.csv")
    save("new/b.png", np.full((8, 8), 10, np.uint8)), (tmp_path / "new/c.png").unlink()
    iqa("compare", "#000", "new", *QUICK, "--baseline", "before.csv", "--failed-only")
    rows = written(tmp_path)
    assert list(rows) == ["b.png", "new/c.png"]
    assert ">-20</small>" in rows["b.png"]["html"] and not rows["new/c.png"]["layers"]


def test_transparency_stripes_and_sizes_beyond_webp(iqa, save, tmp_path):
    wide = np.full((2, 17000, 4), 90, np.uint8)
    save("a.png", wide), save("b.png", wide // 2)
    iqa("compare", "a.png", "b.png", *QUICK, "--ignore", "0,0,32,2")
    shown = pixels(written(tmp_path)["b.png"], "test")
    assert (shown[:, 32:] == 45).all() and set(shown[:, :32, 0].flat) == {128, 176}


def test_no_text_becomes_markup(iqa, save, photo, tmp_path):
    name = '</script><img src="x">\udce9{{1}}.png'
    save(f"<i>ref/{name}", photo), save(f"<i>new/{name}", photo)
    save("<i>mask.png", np.zeros((192, 256), np.uint8))
    iqa("compare", "<i>ref", "<i>new", *QUICK, "--mask", "<i>mask.png")
    text = (tmp_path / "report.html").read_text("utf-8")
    assert list(rows_of(text)) == [name.replace("\udce9", r"\xe9")]
    assert "<i>" not in text and '<img src="x">' not in text


def test_slivers_against_a_colour(iqa, save, tmp_path):
    shapes = (1, 1), (1, 900, 3), (900, 1, 4), (17000, 1, 3)
    for n, shape in enumerate(shapes):
        save(f"new/{n}.png", np.random.default_rng(0).integers(0, 256, shape, np.uint8))
    assert iqa("compare", "#fa0", "new", *QUICK, "--min", "psnr=50", "--maps", "maps").code == 1
    assert [pixels(row, "test").shape[:2] for row in written(tmp_path).values()] == [shape[:2] for shape in shapes]


def test_a_shrunk_heat_map_lies_over_the_change():
    for x in range(0, 1281, 7):
        levels = np.zeros((3, 1281), np.uint8)
        levels[1, x] = 9
        cells = np.asarray(Image.open(io.BytesIO(base64.b64decode(small_heat(levels, 48).url.partition(",")[2]))))[0]
        assert np.flatnonzero(cells).tolist() == [int((x + 0.5) * len(cells) / 1281 - 1e-9)]
