import os
import threading

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image
from skimage import color, metrics

from iqa_cli.images import Picture
from iqa_cli.images.planes import luma
from iqa_cli.metrics.gmsd import gradient_similarity_map
from iqa_cli.pairing import Pair
from iqa_cli.reports.maps.aligned_pair import AlignedPair
from iqa_cli.reports.maps.areas import find_areas
from iqa_cli.reports.maps.heat import COLOUR_MAP, KINDS, LEVELS, block_maxima, heat_levels
from iqa_cli.reports.maps.names import stems_of
from iqa_cli.reports.maps.painting import COLOURS
from iqa_cli.settings.options import Settings

QUICK = "-m", "psnr", "-c", "rgb"
SSIM, GMS = KINDS[1:]


def aligned(x, y, **settings):
    return AlignedPair.of(Picture(x), Picture(y), Settings(**settings))


def hot_box(path, height):
    """X,Y,W,H of a map's coloured pixels above the legend; None if it has none."""
    pixels = np.asarray(Image.open(path).convert("RGB"))[:height]
    ys, xs = np.nonzero(np.ptp(pixels, axis=2))
    return (xs.min(), ys.min(), np.ptp(xs) + 1, np.ptp(ys) + 1) if xs.size else None


def names(folder):
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file())


def test_levels_follow_independent_maps_across_tiles(photo):
    x = np.ascontiguousarray(np.tile(photo, (5, 4, 1))[:901, :1001])
    y = x.copy()
    for top, left in [(0, 0), (297, 501), (598, 77), (895, 995)]:
        y[top : top + 9, left : left + 9] //= 2
    grays = [luma(pixels, rounded=True) for pixels in (x, y)]
    _, ssim = metrics.structural_similarity(
        *grays, gaussian_weights=True, use_sample_covariance=False, data_range=255, full=True
    )
    losses = [
        color.deltaE_cie76(color.rgb2lab(x), color.rgb2lab(y)),
        1 - ssim,
        1 - np.kron(gradient_similarity_map(*grays), np.ones((2, 2)))[:901, :1001],
    ]
    for kind, loss in zip(KINDS, losses, strict=True):
        expected = np.ceil(np.sqrt(np.clip(loss / kind.top, 0, 1)) * LEVELS) * (loss > 1e-4)
        wrong = np.abs(heat_levels(aligned(x, y), kind) - expected)
        assert expected.max() > LEVELS / 2 and wrong.max() <= 1 and np.count_nonzero(wrong) <= 3


def test_the_scale_reads_by_lightness_alone():
    assert (np.diff(color.rgb2lab(COLOURS)[:, 0]) > 0).all()


@pytest.mark.parametrize("shape", [(1, 1), (1, 40), (7, 2), (11, 11)])
def test_any_size_has_every_map(shape):
    pair = aligned(np.zeros(shape, np.uint8), np.full((*shape, 3), 200, np.float32))
    assert [heat_levels(pair, kind).shape for kind in KINDS] == [shape] * 3
    assert heat_levels(pair, SSIM).min() == heat_levels(pair, COLOUR_MAP).min() == LEVELS


def test_the_faintest_change_shows_unless_the_jnd_forgives_it(photo):
    x = photo.astype(np.float32)
    y = x.copy()
    y[9, 20, 1] += 1 / 257
    assert np.argwhere(heat_levels(aligned(x, y), COLOUR_MAP)).tolist() == [[9, 20]]
    y[50:60, 50:60] += 1
    assert heat_levels(aligned(x, y), SSIM).any()
    assert not any(heat_levels(aligned(x, y, jnd=2), kind).any() for kind in KINDS)


def test_transparency_counts_and_hidden_colour_does_not():
    alpha = np.zeros((20, 20), np.float32)
    shown = alpha.copy()
    shown[3, 4] = 1
    x, y = Picture(np.zeros((20, 20), np.uint8), alpha), Picture(np.full((20, 20), 26, np.uint8), shown)
    assert np.argwhere(heat_levels(AlignedPair.of(x, y, Settings()), COLOUR_MAP) == LEVELS).tolist() == [[3, 4]]
    assert np.count_nonzero(heat_levels(AlignedPair.of(x, y, Settings()), COLOUR_MAP)) == 1


@given(st.integers(1, 40), st.integers(1, 40), st.integers(1, 9))
def test_pooling_keeps_each_blocks_peak(height, width, factor):
    levels = np.random.default_rng(0).integers(0, 256, (height, width), np.uint8)
    blocks = [
        [levels[y : y + factor, x : x + factor] for x in range(0, width, factor)] for y in range(0, height, factor)
    ]
    assert block_maxima(levels, factor).tolist() == [[block.max() for block in row] for row in blocks]


def test_areas_are_what_stands_out_from_noise():
    levels = np.random.default_rng(0).integers(0, 9, (400, 600), np.uint8)
    assert find_areas(levels) == [(0, 0, 600, 400)]
    levels[100:110, 300:360], levels[300, 20] = 20, 30
    assert find_areas(levels) == [(20, 300, 1, 1), (300, 100, 60, 10)]


@given(st.lists(st.text("aA./\\~2:", max_size=6) | st.sampled_from(["é" * 300, "é" * 301, "\udce9", "é"]), max_size=12))
def test_every_pair_has_its_own_name_inside_the_folder(given_names):
    stems = stems_of([Pair(str(n), name, name) for n, name in enumerate(given_names)]).values()
    assert len({stem.lower() for stem in stems}) == len(given_names)
    assert all(part[0] != "." and len(part.encode()) < 240 for stem in stems for part in stem.split("/"))


def test_maps_lie_where_the_change_is(iqa, save_file, photo, spotted, tmp_path):
    save_file("ref/ui/a.png", photo), save_file("new/ui/a.png", spotted)
    assert iqa("compare", "ref", "new", *QUICK, "--maps", "out/maps").code == 0
    maps = tmp_path / "out/maps"
    assert names(maps) == ["ui/a.png.de76.png", "ui/a.png.gms.png", "ui/a.png.ssim.png"]
    assert hot_box(maps / "ui/a.png.de76.png", 192) == (150, 40, 20, 10)
    assert hot_box(maps / "ui/a.png.gms.png", 192) == (148, 38, 24, 14)
    assert hot_box(maps / "ui/a.png.ssim.png", 192) == (145, 35, 30, 20)
    legend = np.asarray(Image.open(maps / "ui/a.png.de76.png").convert("RGB"))[192:]
    assert set(map(bytes, COLOURS)) <= set(map(bytes, legend.reshape(-1, 3)))


def test_maps_show_what_was_scored(iqa, save_file, photo, spotted, tmp_path):
    exif = Image.Exif()
    exif[0x0112] = 6
    save_file("a.png", photo), save_file("b.png", np.rot90(spotted), exif=exif)
    iqa("compare", "a.png", "b.png", *QUICK, "--maps", ".", "--crop", "100,20,100,100", "--ignore", "0,0,160,192")
    assert hot_box(tmp_path / "b.png.de76.png", 100) == (60, 20, 10, 10)
    assert len(np.unique(Image.open(tmp_path / "b.png.de76.png").crop((0, 50, 40, 100)))) == 2


def test_a_later_run_leaves_no_stale_maps(iqa, save_file, photo, spotted, tmp_path):
    for name in "ab":
        save_file(f"ref/{name}.png", photo), save_file(f"new/{name}.png", spotted)
    command = "compare", "ref", "new", *QUICK, "--min", "psnr=60", "--failed-only", "--maps", "new/.maps"
    iqa(*command)
    save_file("new/a.png", photo)
    assert "2 pairs: 1 ok, 1 failed" in iqa(*command).err
    assert {name[0] for name in names(tmp_path / "new/.maps")} == {"b"}


@pytest.mark.parametrize("folder", ["new", "new/maps", "ref/x/maps", "alias/maps", "linked", "new/a.png", "", "."])
def test_a_folder_that_would_mislead_is_refused_before_any_work(iqa, save_file, photo, tmp_path, folder):
    for name in ("ref/a.png", "new/a.png", "new/ref/b.png", "linked/c.png"):
        save_file(name, photo)
    (tmp_path / "alias").symlink_to("new"), (tmp_path / "new/more").symlink_to("../linked")
    before = sorted(tmp_path.rglob("*"))
    result = iqa("compare", "ref", "new", "--maps", folder, "-o", "scores.csv")
    assert (result.code, result.out) == (2, "") and "--maps" in result.err
    assert sorted(tmp_path.rglob("*")) == before


@pytest.mark.parametrize("reference", ["a.png", "b.png.ssim.png"])
def test_no_other_file_is_overwritten(iqa, save_file, photo, reference):
    save_file("a.png", photo), save_file("b.png", photo)
    path = save_file("b.png.ssim.png", photo)
    before = path.read_bytes()
    result = iqa("compare", reference, "b.png", "--maps", ".")
    assert result.code == 2 and "would be overwritten" in result.err and path.read_bytes() == before


def test_names_in_a_list_stay_inside_the_folder(iqa, save_file, photo, tmp_path):
    path = save_file("a.png", photo)
    save_file("lists/a.png", photo)
    (tmp_path / "lists/pairs.csv").write_text(f"reference,test\na.png,../a.png\na.png,a.png\na.png,{path}\n")
    before = names(tmp_path)
    assert iqa("compare", "--pairs", "lists/pairs.csv", *QUICK, "--maps", "maps").code == 0
    assert len(names(tmp_path / "maps")) == 9 == len(names(tmp_path)) - len(before)


def test_a_pipe_is_scored_but_not_read_twice(iqa, save_file, photo, tmp_path):
    data = save_file("a.png", photo).read_bytes()
    os.mkfifo(tmp_path / "pipe.png")
    threading.Thread(target=(tmp_path / "pipe.png").write_bytes, args=[data], daemon=True).start()
    result = iqa("compare", "a.png", "pipe.png", *QUICK, "--maps", "maps", "-o", "report.html")
    assert result.code == 0 and "read only once" in result.err
    assert "read only once" in (tmp_path / "report.html").read_text("utf-8")
