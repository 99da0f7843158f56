import json
import tracemalloc

import numpy as np
import pytest

from iqa_cli import UndefinedScore, kernels, score
from iqa_cli.kernels.choice import IN_USE
from iqa_cli.metrics import vif
from iqa_cli.metrics.signal import pyramid
from iqa_cli.metrics.signal.cache import CachedArray
from tests.metrics import window_definitions as defined
from tests.metrics.plane_pairs import PAIRS, as_doubles, large_pair, noisy, pair, photograph, scores_by_threads

ROWS, COLUMNS = np.indices((100, 120))
PATTERNS = {
    "flat": ROWS * 0 + 201,
    "level stripes": ROWS % 7 * 30,
    "upright stripes": COLUMNS // 9 % 2 * 255,
    "ramp": ROWS + COLUMNS,
    "fine checks": (ROWS + COLUMNS) % 2 * 255,
}


@pytest.mark.parametrize("case", PAIRS)
def test_the_metrics_equal_their_definitions(case):
    (x, y), doubles = pair(case), as_doubles(case)
    assert vif.vif(x, y) == pytest.approx(defined.vif(*doubles), abs=1e-8)
    # These two divide by variances that can be as small as the definition's own rounding.
    assert vif.ifc(x, y) == pytest.approx(defined.ifc(*doubles), abs=1e-3 if "another" in case else 1e-7)
    assert vif.vifp(x, y) == pytest.approx(defined.vifp(*doubles), abs=5e-5 if "faint" in case else 1e-9)


@pytest.mark.parametrize("name", ["vif", "vifp"])
@pytest.mark.parametrize("extra", range(0, 26, 5))
def test_sizes_from_the_least_one_up(name, extra):
    least = {"vif": 72, "vifp": 41}[name]
    x, y = noisy(least + extra, least + 25 - extra)
    assert score(x, y, name) == pytest.approx(getattr(defined, name)(x.astype(float), y.astype(float)), abs=1e-8)


@pytest.mark.parametrize("width", [935, 936, 937, 3070])
def test_widths_that_leave_a_little_over_after_whole_tiles(width):
    x, y = noisy(72, width)
    assert score(x, y, "vif") == pytest.approx(defined.vif(x.astype(float), y.astype(float)), abs=1e-8)


def test_the_filters_are_the_published_ones(shared):
    published = json.loads((shared / "sp5_filters.json").read_text())
    expected = published["lo0filt"], published["lofilt"], published["bfilts"][0], published["bfilts"][3]
    for found, taps in zip((pyramid.LO0FILT, pyramid.LOFILT, pyramid.BFILT, -pyramid.BFILT.T), expected, strict=True):
        assert found.tolist() == taps


@pytest.mark.parametrize("pattern", PATTERNS)
@pytest.mark.parametrize("name", ["vif", "ifc"])
def test_a_reference_with_a_singular_covariance_has_no_score(name, pattern):
    with pytest.raises(UndefinedScore, match="the reference is flat"):
        score(PATTERNS[pattern].astype(np.uint8), photograph(100, 120), name)


@pytest.mark.parametrize("name", ["vif", "vifp"])
def test_rounding_is_never_taken_for_detail(name):
    for level in np.linspace(0, 65535, 40):
        flat, detailed = np.full((72, 75), level, np.uint16), photograph(72, 75)
        assert score(detailed, flat, name) == 0
        with pytest.raises(UndefinedScore, match="the reference is flat"):
            score(flat, detailed, name)


def test_rounding_on_an_even_gradient_is_not_taken_for_detail():
    x = np.tile(np.arange(203, dtype=np.uint8), (181, 1))
    x[60:120, 60:120] = photograph(60, 60)
    banded, doubles = x // 16 * 16, (x.astype(float), (x // 16 * 16).astype(float))
    assert vif.vif(x, banded) == pytest.approx(defined.vif(*doubles, centred=True), abs=1e-5)
    assert 0.3 < vif.vif(x, banded) < 1


def test_more_contrast_scores_above_one():
    x = photograph() // 2
    assert score(x, 2 * x, "vif") > 1 and score(x, 2 * x, "vifp") > 1


def test_a_reference_is_modelled_once_and_a_pair_is_measured_once(monkeypatch):
    x = CachedArray(pair("noise")[0], reused=True)
    y, z = CachedArray(pair("noise")[1]), CachedArray(pair("negative")[1])
    expected = vif.ifc(*pair("noise")), vif.vif(x.array.copy(), z.array)
    vif.vif(x.array, y.array)
    monkeypatch.delattr(kernels, "patch_sums")
    assert vif.vif(x.array, z.array) == expected[1]
    monkeypatch.delattr(kernels, "block_information")
    assert vif.ifc(x.array, y.array) == expected[0]


def test_neither_the_tiles_nor_keeping_their_subbands_changes_the_score(monkeypatch):
    x, y = noisy(187, 203)
    whole = vif.vif(x, y)
    monkeypatch.setattr(pyramid, "_TILE", (36, 60))
    in_tiles = vif.vif(x, y)
    monkeypatch.setattr(vif, "_LARGEST_KEPT", 0)
    assert vif.vif(x, y) == in_tiles == pytest.approx(whole, abs=1e-12)


@pytest.mark.parametrize("name", ["vif", "vifp"])
def test_the_threads_do_not_change_a_bit(name):
    assert len(scores_by_threads(name)) == 1


@pytest.mark.skipif(not IN_USE.startswith("C"), reason="the twins take long over large planes")
@pytest.mark.parametrize("function", [vif.vif, vif.vifp])
def test_no_float64_plane_of_the_full_size_is_held(function):
    x, y = (np.tile(plane, (2, 2)) for plane in large_pair())
    tracemalloc.start()
    try:
        function(x, y)
        assert tracemalloc.get_traced_memory()[1] < 8 * x.size
    finally:
        tracemalloc.stop()
