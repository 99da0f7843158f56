"""The map of `spot`, and the changes that it finds, in `--maps` and in the report."""

import numpy as np
import pytest
from PIL import Image

from iqa_cli.images import Picture
from iqa_cli.images.regions import Region
from iqa_cli.metrics import parse_metrics
from iqa_cli.reports.maps import metric_maps
from iqa_cli.reports.maps.aligned_pair import AlignedPair
from iqa_cli.reports.maps.metric_maps import METRIC_MAPS, MetricMap
from iqa_cli.reports.maps.painting import COLOURS
from iqa_cli.reports.maps.survey import Survey
from iqa_cli.settings.options import Settings
from tests.metrics.test_plugins import OWN_SPOT
from tests.reports.test_html import pixels, written
from tests.reports.test_maps import names

SPOT = METRIC_MAPS["spot"].kind
RELEASED_MAPS = ["b.png.de76.png", "b.png.gms.png", "b.png.ssim.png"]
DRAW = "-o", "report.html", "--maps", "maps"

PAPER = np.full((200, 400, 3), 240, np.uint8)


def marked(*marks):
    """Paper with a square of 8×8 pixels for each x, y and gray."""
    page = PAPER.copy()
    for x, y, gray in marks:
        page[y : y + 8, x : x + 8] = gray
    return page


def holds(box, x, y):
    box = Region(*box)
    return box.x <= x < box.x + box.width and box.y <= y < box.y + box.height


@pytest.fixture
def compare(iqa, save):
    """Compare some pixels, as b.png, with blank paper, and draw both the report and the maps."""
    return lambda test, *flags: iqa("compare", save("a.png", PAPER), save("b.png", test), *DRAW, *flags)


def test_the_scale_leaps_where_noise_ends():
    levels = SPOT.levels(np.array([0, 0.01, 1, np.nextafter(np.float32(1), 2), 3, 30, np.inf], np.float32))
    assert levels.tolist() == [0, 1, 4, 21, 24, 32, 32]
    assert dict(SPOT.marks)[0.25] == "1"


def test_a_map_is_measured_on_the_whole_pair_once_for_each_background(monkeypatch):
    shapes = []

    def loss(x, y):
        shapes.append(x.shape)
        scores = np.zeros(x.shape[:2], np.float32)
        scores[5, 5] = 2
        scores[900, 700] = 9 * (x[0, 0, 0] > 128)  # Only over the light background.
        return scores

    def boxes(x, y, above):
        return [(700, 900, 1, 1), (4, 4, 3, 3)] if x[0, 0, 0] > 128 else [(5, 5, 1, 1)]

    monkeypatch.setattr(metric_maps, "METRIC_MAPS", {"spot": MetricMap(SPOT._replace(loss=loss), boxes)})
    clear = np.zeros((1000, 800), np.float32)
    x, y = (Picture(np.full((1000, 800, 3), gray, np.uint8), clear) for gray in (0, 1))
    survey = Survey.of(AlignedPair.of(x, y, Settings(metrics=parse_metrics(["spot"]))))
    assert shapes == [(1000, 800, 3)] * 2
    assert survey.areas == [(700, 900, 1, 1), (5, 5, 1, 1)]
    assert np.argwhere(survey.lead_levels).tolist() == [[5, 5], [900, 700]]


def test_each_change_is_boxed_and_drawn(compare, tmp_path):
    places = [(20 + 45 * n, 20 + 20 * n) for n in range(8)]
    compare(marked(*((x, y, 0) for x, y in places)), "-m", "spot", "--max", "spot=1")
    row = written(tmp_path)["b.png"]
    assert row["opensZoomed"] and set(row["layers"]) == {"reference", "test", "spot", "de76", "ssim", "gms"}
    assert all(any(holds(area["box"], x + 4, y + 4) for area in row["areas"]) for x, y in places)
    drawn = np.asarray(Image.open(tmp_path / "maps/b.png.spot.png").convert("RGB"))
    assert drawn[20:28, 20:28, 0].max() >= COLOURS[20, 0] and drawn[190, 10].max() < 64
    assert np.array_equal(pixels(row, "spot")[24, 24, :3], drawn[24, 24])


def test_the_worst_pair_and_the_worst_change_come_first(iqa, save, tmp_path):
    save("ref.png", PAPER), save("new/a.png", PAPER), save("new/b.png", marked((30, 30, 215)))
    save("new/c.png", marked((30, 30, 215), (300, 150, 0)))
    iqa("compare", "ref.png", "new", "-m", "psnr,spot", "--max", "spot=1", "-o", "report.html")
    rows = written(tmp_path)
    assert list(rows) == ["c.png", "b.png", "a.png"] and holds(rows["c.png"]["areas"][0]["box"], 304, 154)


def test_what_passes_is_not_boxed(compare, tmp_path):
    assert compare(marked((30, 30, 0)), "-m", "spot", "--max", "spot=1e9").code == 0
    row = written(tmp_path)["b.png"]
    assert not row["areas"] and not row["opensZoomed"] and "spot finds no change" in row["remark"]


def test_a_failure_that_spot_does_not_see_is_boxed_by_its_colour(compare, tmp_path):
    assert compare(marked((30, 40, 241)), "-m", "spot,md", "--max", "md=0").code == 1
    assert written(tmp_path)["b.png"]["places"] == ["30,40,8,8"]


def test_without_spot_there_is_no_trace_of_it(compare, tmp_path):
    compare(marked((30, 30, 0)), "-m", "spot")
    assert names(tmp_path / "maps") == sorted([*RELEASED_MAPS, "b.png.spot.png"])
    compare(marked((30, 30, 0)), "-m", "md")
    assert names(tmp_path / "maps") == RELEASED_MAPS and not written(tmp_path)["b.png"]["opensZoomed"]
    assert '"spot"' not in (tmp_path / "report.html").read_text("utf-8")


def test_someone_elses_file_with_the_name_of_the_map_is_kept(compare, save, tmp_path):
    path = tmp_path / save("maps/b.png.spot.png", PAPER)
    before = path.read_bytes()
    assert compare(marked((30, 30, 0)), "-m", "md").code == 0
    assert "is not a heat map" in compare(marked((30, 30, 0)), "-m", "spot").err
    assert path.read_bytes() == before


def test_a_plugins_spot_has_no_map(compare, tmp_path):
    (tmp_path / "mine.py").write_text(OWN_SPOT)
    compare(marked((30, 30, 0)), "-m", "spot", "--plugin", "mine.py")
    assert names(tmp_path / "maps") == RELEASED_MAPS and "spot" not in written(tmp_path)["b.png"]["layers"]
