"""SSIMULACRA 2, Butteraugli and FLIP: the authors' programs on awkward sizes, tiles, maps and regions."""

import numpy as np
import pytest
from skimage import data

from iqa_cli import compare, score
from iqa_cli.metrics import butteraugli
from iqa_cli.metrics.flip import flip_map
from iqa_cli.metrics.perceptual import scales
from iqa_cli.metrics.ssimulacra2 import ssimulacra2_map

NAMES = "ssimulacra2", "butteraugli", "butteraugli3", "flip"
MAPS = ssimulacra2_map, butteraugli.butteraugli_map, flip_map

# From `ssimulacra2` and `butteraugli_main` of libjxl 0.11.2, and the float64 mean of the map of flip-evaluator 1.7.
# SSIMULACRA 2's authors get a little less, because of rounding noise in their blur.
BY_THE_AUTHORS_PROGRAMS = {
    "many tiles": (np.s_[:, :], 61.80955959, 4.6893067360, 2.071686, 0.0615643863),
    "the least size": (np.s_[100:108, 200:209], 94.70270655, 0.9485139251, 0.755992, 0.0815901546),
    "one scale of Butteraugli": (np.s_[100:114, 200:240], 93.05880042, 1.6697179079, 1.097729, 0.0639893141),
    "just two": (np.s_[100:115, 200:215], 86.65430191, 1.6147615910, 1.091108, 0.0690450454),
    "five scales of SSIMULACRA 2": (np.s_[100:157, 200:312], 65.31518670, 3.6331410408, 1.844225, 0.0814856528),
}


@pytest.fixture(scope="module")
def pair():
    """Copies of a photograph, and the same in 16 levels except at the right, where whole tiles are identical."""
    x = np.ascontiguousarray(np.tile(data.astronaut(), (2, 3, 1))[:701, :1403])
    y = x // 16 * 16 + 8
    y[:, 1000:] = x[:, 1000:]
    return x, y


@pytest.mark.parametrize("kernels", ["", "baseline", "numpy"])
@pytest.mark.parametrize("case", BY_THE_AUTHORS_PROGRAMS)
def test_the_authors_values(iqa, save, pair, case, kernels):
    part, ssimulacra2, *others = BY_THE_AUTHORS_PROGRAMS[case]
    save("x.bmp", pair[0][part])
    save("y.bmp", pair[1][part])
    [row] = iqa("compare", "x.bmp", "y.bmp", "-m", ",".join(NAMES), "-f", "csv", env={"IQA_KERNELS": kernels}).rows
    assert float(row["ssimulacra2"]) == pytest.approx(ssimulacra2, abs=0.07 if case == "many tiles" else 0.01)
    assert [float(row[name]) for name in NAMES[1:]] == pytest.approx(others, rel=3e-5)


@pytest.mark.parametrize(
    ("ppd", "expected"), [(2, 0.13632084), (20, 0.12890013), (200, 0.05409218), (1000, 0.02235861)]
)
def test_flip_from_other_distances_as_flip_evaluator_gives_it(ppd, expected):
    x = data.chelsea()
    assert score(x, np.hstack([x[:, :1], x[:, :-1]]), f"flip:ppd={ppd}") == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("draw", MAPS)
def test_tiles_leave_no_seams(draw, pair, monkeypatch):
    x, y = (image[:301, 700:1203] for image in pair)
    monkeypatch.setattr(scales, "_tile_size", lambda shape, reach: shape)
    whole = draw(x, y)
    monkeypatch.setattr(scales, "_tile_size", lambda shape, reach: (101, 77))
    np.testing.assert_allclose(draw(x, y), whole, rtol=2e-4, atol=1e-6)
    assert whole[:, :250].min() > 0 and not whole[:, -10:].any()


def test_each_map_pools_to_its_score(pair):
    x, y = (image[:201, :333] for image in pair)
    assert 100 - ssimulacra2_map(x, y).mean() == pytest.approx(score(x, y, "ssimulacra2"), abs=1e-3)
    assert butteraugli.butteraugli_map(x, y).max() == score(x, y, "butteraugli")
    assert flip_map(x, y).mean() == pytest.approx(score(x, y, "flip"))


@pytest.mark.parametrize("name", NAMES)
def test_threads_change_no_bit(name, pair):
    assert score(*pair, name, jobs=1) == score(*pair, name, jobs=3)


@pytest.mark.parametrize("regions", [{}, {"ignore": "0,0,8,8", "ignored": "skip"}])
def test_butteraugli_makes_one_map_for_both_scores(pair, save, tmp_path, monkeypatch, regions):
    maps, draw = [], butteraugli.butteraugli_map
    monkeypatch.setattr(butteraugli, "butteraugli_map", lambda x, y: maps.append(draw(x, y)) or maps[-1])
    save("x.bmp", pair[0][:64, :64])
    save("y.bmp", pair[1][:64, :64])
    compare(tmp_path / "x.bmp", tmp_path / "y.bmp", metrics="butteraugli,butteraugli3", **regions)
    assert len(maps) == 1


def test_skipping_half_scores_as_cropping_it_away(iqa, save, pair):
    x, y = (image[:512, :1024].copy() for image in pair)
    y[:, 200:600] = x[:, 200:600]  # The images agree around the cut, where the two ways differ.
    save("x.bmp", x)
    save("y.bmp", y)

    def scores(*flags):
        [row] = iqa("compare", "x.bmp", "y.bmp", "-m", ",".join(NAMES), "-f", "csv", *flags).rows
        return [float(row[name]) for name in NAMES]

    cropped, ignore = scores("--crop", "0,0,512,512"), ("--ignore", "512,0,512,512")
    assert scores(*ignore, "--ignored", "skip") == pytest.approx(cropped, rel=1e-5)
    assert scores(*ignore)[3] == pytest.approx(cropped[3] / 2, rel=1e-5)
