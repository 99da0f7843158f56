import math

import pytest
from PIL import ExifTags, Image

from iqa_cli.images.regions import Region
from iqa_cli.metrics import parse_metrics
from iqa_cli.pairing import pair_paths
from iqa_cli.reports.plots.comparison import draw
from tests.reports.comparisons import finished_comparison

PATCH = (200, 150, 100)
CAMERAS = {"_old": 2, "$new$": 1}  # by how much each errs


def shoot(path, errors, seconds=None):
    """A patch that is off by so much in R, G and B, in a black frame."""
    shot, exif = Image.new("RGB", (40, 30)), Image.Exif()
    shot.paste(tuple(map(sum, zip(PATCH, errors, strict=True))), (5, 5, 35, 25))
    if seconds:
        exif.get_ifd(ExifTags.IFD.Exif)[ExifTags.Base.ExposureTime] = seconds
    path.parent.mkdir(exist_ok=True)
    shot.save(path, exif=exif.tobytes())


def panels(folder, metric, **settings):
    pairs = pair_paths("#c89664", [str(folder / camera) for camera in CAMERAS]).pairs
    settings |= {"metrics": parse_metrics([metric]), "per_channel": True, "exposure": True}
    return draw(finished_comparison(pairs, settings)).axes


@pytest.fixture(autouse=True)
def shots(tmp_path):
    for camera, error in CAMERAS.items():
        for name, (seconds, step) in {"a": (1 / 30, 3), "b": (1 / 250, 1), "c": (2, 5)}.items():
            shoot(tmp_path / camera / f"{name}.png", [error * step * n for n in (1, 2, 3)], seconds)


def test_cameras_are_compared_by_exposure(iqa, tmp_path, texts_of):
    shoot(tmp_path / "_old/untimed.png", (1, 1, 1))
    flags = "--per-channel", "--crop", "5,5,30,20", "--by", "exposure", "--plot", "p.svg", "-f", "csv"
    result = iqa("compare", "#c89664", *CAMERAS, *flags)
    assert result.code == 0
    assert float(result.rows[0]["exposure"]) == pytest.approx(1 / 30)
    assert float(result.rows[0]["psnr_rgb_g"]) == pytest.approx(20 * math.log10(255 / 12))
    texts = texts_of("p.svg")
    assert [text for text in texts if text.startswith(tuple(CAMERAS))] == [f"{c}, {n}" for c in CAMERAS for n in "RGB"]
    assert {"1/250", "1/30", "2", "exposure time (s)", "Not drawn, having no exposure time: 1 of the shots"} <= set(
        texts
    )
    assert "VIF ↑" not in texts and any("infinite or undefined: 18 of VIF" in text for text in texts)


def test_each_line_runs_through_its_channels_scores_in_order_of_exposure(tmp_path):
    shoot(tmp_path / "_old/again.png", (20, 20, 20), 2)
    [panel] = panels(tmp_path, "mae")
    lines = [line for line in panel.lines if line.get_linestyle() != "None"]
    assert len(lines) == 6 and all(line.get_xdata() == pytest.approx([1 / 250, 1 / 30, 2]) for line in lines)
    # Half of each shot is the black frame. The two shots of two seconds are drawn as their mean.
    assert lines[0].get_ydata() == pytest.approx([(200 + error) / 2 for error in (2, 6, 15)])
    assert lines[5].get_ydata() == pytest.approx([(100 + error) / 2 for error in (3, 9, 15)])


def test_a_line_breaks_at_an_infinite_score(tmp_path):
    shoot(tmp_path / "_old/right.png", (0, 0, 0), 1)
    [panel] = panels(tmp_path, "psnr", crop=Region(5, 5, 30, 20))
    assert [math.isnan(score) for score in panel.lines[0].get_ydata()] == [False, False, True, False]


def test_by_default_each_image_has_a_place(iqa, tmp_path, texts_of):
    (tmp_path / "_old/broken.png").write_text("no image")
    assert iqa("compare", "#c89664", *CAMERAS, "-m", "psnr", "--plot", "p.svg").code == 2
    texts = texts_of("p.svg")
    assert [text for text in texts if text.endswith(".png")] == ["a.png", "b.png", "c.png"]
    assert {"_old, RGB", "$new$, L*", "Not drawn, having no scores: 1 of the pairs"} <= set(texts)


def test_a_plot_with_nothing_to_draw_says_so(iqa, texts_of):
    assert iqa("compare", "_old/a.png", "_old/a.png", "-m", "psnr", "--by", "exposure", "--plot", "p.svg").code == 0
    assert "No score to draw" in texts_of("p.svg")


def test_the_html_report_has_the_exposure(iqa, tmp_path):
    assert iqa("compare", "#c89664", "_old", "-m", "psnr", "--by", "exposure", "-o", "report.html").code == 0
    page = (tmp_path / "report.html").read_text("utf-8")
    assert ">Exposure<" in page and '<td data-value="0.004" class="score">0.004000</td>' in page
