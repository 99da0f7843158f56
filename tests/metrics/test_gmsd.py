import numpy as np
import pytest

from iqa_cli import kernels, score
from iqa_cli.metrics import gmsd
from iqa_cli.metrics.signal.cache import CachedArray
from tests.metrics import window_definitions as defined
from tests.metrics.plane_pairs import PAIRS, as_doubles, large_pair, noisy, pair, scores_by_threads


@pytest.mark.parametrize("case", PAIRS)
def test_the_map_and_both_metrics_equal_their_definitions(case):
    expected = defined.gms(*as_doubles(case))
    np.testing.assert_allclose(gmsd.gradient_similarity_map(*pair(case)), expected, atol=1e-5)
    assert gmsd.gmsd(*pair(case)) == pytest.approx(expected.std(ddof=1), abs=1e-7)
    assert gmsd.gmsm(*pair(case)) == pytest.approx(expected.mean(), abs=1e-7)


@pytest.mark.parametrize("shape", [(3, 3), (3, 4), (4, 9), (1500, 3)], ids=str)
def test_the_smallest_images_are_all_border(shape):
    x, y = noisy(*shape)
    assert score(x, y, "gmsd") == pytest.approx(defined.gms(x.astype(float), y.astype(float)).std(ddof=1), abs=1e-7)


def test_strips_leave_no_seam():
    x, y = (np.tile(plane, (2, 1))[:-1] for plane in large_pair())
    assert score(x, y, "gmsd") == pytest.approx(defined.gms(x.astype(float), y.astype(float)).std(ddof=1), abs=1e-7)


def test_the_threads_do_not_change_a_bit():
    assert len(scores_by_threads("gmsd")) == 1


def test_the_two_metrics_share_one_pass(monkeypatch):
    x, y = map(CachedArray, pair("noise"))
    gmsd.gmsd(x.array, y.array)
    monkeypatch.delattr(kernels, "gradient_loss")
    assert 0 < gmsd.gmsm(x.array, y.array) < 1
