"""Every metric against its authors' numbers, through the real command."""

import csv
import os
from collections import defaultdict

import numpy as np
import pytest
from PIL import Image
from skimage import data

from iqa_cli.kernels.delta_e import ciede2000

from .metric_tables import BUILT_IN

KERNELS = pytest.mark.parametrize("kernels", ["", "numpy"], ids=["default", "numpy"])

# scikit-image's `chelsea` (Stefan van der Walt, CC0) against itself moved a pixel to the right.
BY_THE_AUTHORS_PROGRAMS = {  # under GNU Octave 7.3
    "essim_gray": 0.9994835175,
    "fsim_gray": 0.9314425118,
    "fsimc": 0.9312040105,
    "gmsd_gray": 0.06685593901,
    "gmsm_gray": 0.9706790743,
    "haarpsi": 0.8665115605,
    "ifc_gray": 3.87054558,
    "mdsi": 0.3378028025,
    "msssim_gray": 0.9623111837,
    "nqm_gray": 18.8776222,
    "ssim_gray": 0.8348452989,
    "ssim_ds_gray": 0.8348452989,
    "uqi_gray": 0.796758355,
    "vif_gray": 0.4933392587,
    "vifp_gray": 0.483599717,
    "vsi": 0.9787625259,
    "vsnr_gray": 18.18695809,
}
BY_THE_AUTHORS_TOOLS = {  # libjxl 0.11.2, flip-evaluator 1.7 and pixelmatch 7.2.0
    "butteraugli": 13.4274768829,
    "butteraugli3": 5.267524,
    "flip": 0.0820691852,
    "pixelmatch": 3001,
    "ssimulacra2": 27.21982532,
}
BY_THE_FORMULAS = {  # in float64, by a separate program
    "ad_rgb": 0.01112589308,
    "de2000": 2.283288562,
    "de76": 2.715303708,
    "eiqa_gray": 0.06988011971,
    "mae_rgb": 5.386405519,
    "md_rgb": 122,
    "mse_gray": 76.12359202,
    "nk_rgb": 0.9974117642,
    "pmse_rgb": 0.00144971544,
    "psnr_rgb": 29.24573637,
    "rfsim_gray": 0.3238021585,
    "rmse_rgb": 8.795354773,
    "sc_rgb": 1.000047366,
    "wssim_l": 0.976236454,
}


def read_csv(path):
    return list(csv.DictReader(path.read_text().splitlines()))


@KERNELS
def test_every_metric_on_one_photograph(iqa, tmp_path, kernels):
    x = data.chelsea()
    Image.fromarray(x).save(tmp_path / "x.bmp")
    Image.fromarray(np.hstack([x[:, :1], x[:, :-1]])).save(tmp_path / "y.bmp")
    flags = "-m", ",".join(BUILT_IN), "-c", "gray,rgb,l", "-f", "csv"
    [row] = iqa("compare", "x.bmp", "y.bmp", *flags, env={"IQA_KERNELS": kernels}).rows
    expected = BY_THE_AUTHORS_PROGRAMS | BY_THE_AUTHORS_TOOLS | BY_THE_FORMULAS
    # No other program computes spot. test_spot.py pins it to values worked out by hand, and to labelled pairs.
    assert len(expected) == len(BUILT_IN.keys() - {"spot"}), "each metric needs a value from an independent program"
    # The authors of SSIMULACRA 2 get a little less, because of rounding noise in their blur.
    assert float(row["ssimulacra2"]) == pytest.approx(expected.pop("ssimulacra2"), abs=0.02)
    assert {column: float(row[column]) for column in expected} == pytest.approx(expected, rel=5e-6)


@KERNELS
@pytest.mark.parametrize("name", ["golden", "codecs"])
def test_the_golden_table(iqa, shared, tmp_path, name, kernels):
    """The twins take minutes over it, so they get two pairs unless IQA_REQUIRE_SHARED is set."""
    folder, runs, misses = shared / "golden", defaultdict(list), []
    table = read_csv(folder / f"{name}.csv")
    if kernels == "numpy" and not os.environ.get("IQA_REQUIRE_SHARED"):
        table = [case for case in table if case["test"] in ("test/chart_jpeg-60.png", "test/camera_noise-20.png")]
    for case in table:
        runs[case["mode"], case["jnd"]].append(case)
    for (mode, jnd), cases in runs.items():
        pairs = sorted({(case["reference"], case["test"]) for case in cases})
        with open(tmp_path / "pairs.csv", "w", newline="") as file:
            csv.writer(file).writerows([("reference", "test"), *((folder / x, folder / y) for x, y in pairs)])
        flags = "-m", ",".join({case["metric"] for case in cases}), "-c", mode or "rgb", "--jnd", jnd
        result = iqa("compare", "--pairs", "pairs.csv", *flags, "-f", "csv", env={"IQA_KERNELS": kernels})
        assert result.code == 0, result.err
        rows = dict(zip(pairs, result.rows, strict=True))
        for case in cases:
            cell = rows[case["reference"], case["test"]][f"{case['metric']}_{mode}".rstrip("_")]
            if float(cell or "nan") != pytest.approx(float(case["value"]), abs=float(case["tolerance"])):
                misses.append((case, cell))
    assert runs and not misses


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_the_published_ciede2000_pairs(shared, dtype):
    table = np.loadtxt(shared / "outside/ciede2000/sharma_pairs.csv", dtype, delimiter=",", skiprows=1).T
    x, y, expected = table[1:4], table[4:7], table[7]
    assert len(expected) == 34
    assert ciede2000(x, y) == pytest.approx(expected, abs=1e-4)
    assert ciede2000(y, x) == pytest.approx(expected, abs=1e-4)
