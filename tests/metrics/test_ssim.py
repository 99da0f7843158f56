import numpy as np
import pytest
from PIL import Image
from skimage.metrics import structural_similarity

from iqa_cli import score
from iqa_cli.metrics import ssim
from tests.metrics import window_definitions as defined
from tests.metrics.definitions import S
from tests.metrics.plane_pairs import PAIRS, as_doubles, noisy, pair, scores_by_threads

NAMES = ["ssim", "ssim_ds", "wssim", "msssim", "uqi"]


@pytest.mark.parametrize("case", PAIRS)
@pytest.mark.parametrize("name", NAMES)
def test_a_metric_equals_its_definition(name, case):
    expected = getattr(defined, name)(*as_doubles(case))
    assert getattr(ssim, name)(*pair(case)) == pytest.approx(expected, abs=2e-7)


@pytest.mark.parametrize("case", ["noise", "negative", "blurred chart", "faint at two levels"])
@pytest.mark.parametrize(
    "options",
    [
        {"alpha": 0.5, "beta": 2, "gamma": 0.3},
        {"alpha": 0, "beta": 0, "gamma": 3},
        {"beta": 2, "gamma": 2},
        {"k1": 0.05, "k2": 0.0001},
        {"window": "box", "size": 8},
        {"window": "box", "size": 2},
        {"size": 7, "sigma": 1},
        {"size": 8, "sigma": 3},
        {"size": 11, "sigma": 0.3, "k2": 0.001},
        {"size": 24, "sigma": 4},
    ],
    ids=str,
)
def test_the_options_follow_the_general_form(options, case):
    expected = defined.general_ssim(*as_doubles(case), **options)
    assert ssim.ssim(*pair(case), **options) == pytest.approx(expected, abs=1e-6)


def test_option_strings_give_scikit_images_numbers(iqa, tmp_path):
    x, y = pair("noise")
    Image.fromarray(x).save(tmp_path / "x.png")
    Image.fromarray(y).save(tmp_path / "y.png")
    expected = {
        "ssim": structural_similarity(x, y, gaussian_weights=True, use_sample_covariance=False),
        "ssim:window=box:size=7:covariance=sample": structural_similarity(x, y),
        "ssim:window=box:size=15:covariance=sample": structural_similarity(x, y, win_size=15),
    }
    (row,) = iqa("compare", "x.png", "y.png", "-m", ",".join(expected), "-c", "gray", "-f", "csv").rows
    assert {name: float(row[f"{name}_gray"]) for name in expected} == pytest.approx(expected, abs=2e-7)


@pytest.mark.parametrize("shape", [(383, 400), (385, 401), (641, 700), (897, 901)], ids=str)
def test_ssim_ds_reduces_by_the_automatic_factor(shape):
    x, y = noisy(*shape)
    assert score(x, y, "ssim_ds") == pytest.approx(defined.ssim_ds(x.astype(float), y.astype(float)), abs=2e-7)


@pytest.mark.parametrize(("a", "b"), [(0, 255), (254, 255), (1, 2), (0, 1)])
def test_flat_images_differ_in_luminance_alone(a, b):
    x, y = (np.full((177, 180), level, np.uint8) for level in (a, b))
    luminance = S(a, b, 2.55**2)
    expected = [luminance] * 3 + [luminance**0.1333, S(a, b, 0)]
    assert [score(x, y, name) for name in NAMES] == pytest.approx(expected, abs=5e-5)


def test_the_map_has_a_value_for_each_window():
    case = "several tiles wide"
    found = ssim.ssim_map(*pair(case))
    assert found.dtype == np.float32
    np.testing.assert_allclose(found, np.multiply(*defined.l_and_cs(*as_doubles(case))), atol=1e-6)


@pytest.mark.parametrize("name", NAMES)
def test_the_threads_do_not_change_a_bit(name):
    assert len(scores_by_threads(name)) == 1
