"""The conventions of papers: the modes `y` and `y8`, and SSIM's border of zeros."""

import csv
import math
from collections import defaultdict

import numpy as np
import pytest
from scipy import ndimage
from skimage.color import rgb2ycbcr
from skimage.metrics import peak_signal_noise_ratio, structural_similarity

import iqa_cli
from iqa_cli import UndefinedScore, score
from iqa_cli.images.planes import studio_luma
from iqa_cli.kernels.srgb import LUMA
from iqa_cli.scoring import planes
from tests.metrics.window_definitions import general_ssim

KERNELS = pytest.mark.parametrize("kernels", ["", "numpy"], ids=["default", "numpy"])


def y_of(rgb):
    """By scikit-image, from levels of 0 to 255."""
    return rgb2ycbcr(rgb / 255)[..., 0]


def y8_of(rgb):
    return 16 + (rgb.astype(int) @ [65481, 128553, 24966] + 127500) // 255000


LUMAS = {"y": y_of, "y8": y8_of}


def psnr(x, y):
    return peak_signal_noise_ratio(x.astype(float), y.astype(float), data_range=255)


def ssim(x, y):
    options = {"gaussian_weights": True, "use_sample_covariance": False, "data_range": 255}
    return structural_similarity(x.astype(float), y.astype(float), **options)


def zero_border_map(x, y):
    """SSIM as a convolution that keeps the size, on the scale of 0 to 1."""

    def blurred(plane):
        return ndimage.gaussian_filter(plane, 1.5, mode="constant", radius=5, axes=(0, 1))

    x, y = x / 255, y / 255
    mx, my = blurred(x), blurred(y)
    luminance = (2 * mx * my + 0.01**2) / (mx**2 + my**2 + 0.01**2)
    return luminance * (2 * (blurred(x * y) - mx * my) + 0.03**2) / (blurred(x**2 + y**2) - mx**2 - my**2 + 0.03**2)


@KERNELS
def test_the_table_of_papers(iqa, shared, tmp_path, kernels):
    folder, runs, misses = shared / "golden", defaultdict(list), []
    for case in csv.DictReader((folder / "papers.csv").read_text().splitlines()):
        runs[case["mode"], case["jnd"], case["flags"]].append(case)
    for (mode, jnd, further), cases in runs.items():
        pairs = sorted({(case["reference"], case["test"]) for case in cases})
        with open(tmp_path / "pairs.csv", "w", newline="") as file:
            csv.writer(file).writerows([("reference", "test"), *((folder / x, folder / y) for x, y in pairs)])
        flags = "-m", ",".join({case["metric"] for case in cases}), "-c", mode, "--jnd", jnd, *further.split()
        result = iqa("compare", "--pairs", "pairs.csv", *flags, "-f", "csv", env={"IQA_KERNELS": kernels})
        assert result.code == 0, result.err
        rows = dict(zip(pairs, result.rows, strict=True))
        for case in cases:
            cell = rows[case["reference"], case["test"]][f"{case['metric']}_{mode}"]
            if float(cell or "nan") != pytest.approx(float(case["value"]), abs=float(case["tolerance"])):
                misses.append((case, cell))
    assert runs and not misses


@KERNELS
def test_shaved_studio_luma_gives_scikit_images_numbers(iqa, files, photo, noisy_photo, kernels):
    flags = "-m", "psnr,ssim,pmse", "-c", "y,y8", "--shave", 4, "-f", "csv"
    [row] = iqa("compare", *files, *flags, env={"IQA_KERNELS": kernels}).rows
    expected = {}
    for mode, luma in LUMAS.items():
        x, y = luma(photo[4:-4, 4:-4]), luma(noisy_photo[4:-4, 4:-4])
        expected |= {f"psnr_{mode}": psnr(x, y), f"ssim_{mode}": ssim(x, y)}
        expected[f"pmse_{mode}"] = np.mean((x - y) ** 2) / x.max() ** 2
    assert {column: float(row[column]) for column in expected} == pytest.approx(expected, rel=1e-6)


def test_y8_is_exact_for_every_colour():
    rgb = np.moveaxis(np.indices((1, 256, 256), np.uint8), 0, -1)[0].copy()
    for red in range(256):
        rgb[..., 0] = red
        expected = y8_of(rgb)
        assert np.array_equal(studio_luma(rgb, rounded=True), expected)
        assert np.array_equal(studio_luma(rgb.astype(np.float32), rounded=True), expected)


@pytest.mark.parametrize(
    "held",
    [lambda v: v, lambda v: v * np.uint16(257), lambda v: v / 255, lambda v: v / np.float32(255)],
    ids=["uint8", "uint16", "float64", "float32"],
)
def test_a_half_goes_up_at_any_depth(held):
    black, on_a_half = np.zeros((2, 2, 3), np.uint8), np.full((2, 2, 3), (22, 206, 0), np.uint8)
    assert score(black, held(on_a_half), "md", "y") == 125.5 - 16
    assert score(black, held(on_a_half), "md", "y8") == 126 - 16


def test_y8_rounds_deep_images_too(photo):
    x = photo * np.uint16(256)
    y = x + np.random.default_rng(0).integers(0, 200, x.shape, np.uint16)
    exact_x, exact_y = y_of(x / 257), y_of(y / 257)
    assert score(x, y, "psnr", "y") == pytest.approx(psnr(exact_x, exact_y), abs=1e-3)
    assert score(x, y, "psnr", "y8") == pytest.approx(psnr(exact_x.round(), exact_y.round()), abs=1e-2)
    assert score(x, y, "md", "y8") == 1


def test_a_gray_file_counts_as_three_equal_channels(iqa, save, photo, noisy_photo):
    x, y = photo[..., 1], noisy_photo[..., 1]
    x3, y3 = np.dstack([x] * 3), np.dstack([y] * 3)
    for pair in ((x, y), (x, y3), (x3, y)):
        names = save("x.png", pair[0]), save("y.png", pair[1])
        [row] = iqa("compare", *names, "-m", "psnr", "-c", "gray,y,y8", "-f", "csv").rows
        assert float(row["psnr_y"]) - float(row["psnr_gray"]) == pytest.approx(20 * math.log10(255 / 219), abs=1e-5)
        assert float(row["psnr_y8"]) == pytest.approx(psnr(y8_of(x3), y8_of(y3)))


def test_different_images_may_have_one_y8_plane():
    x, y = (np.full((16, 16, 3), (100, 100, blue), np.uint8) for blue in (100, 101))
    assert (score(x, y, "psnr", "y8"), score(x, y, "ssim", "y8")) == (math.inf, 1)
    assert score(x, y, "md", "y") == pytest.approx(24.966 / 255, abs=1e-5)


@pytest.mark.parametrize("large", [planes.LARGE, 0], ids=["whole", "by strips"])
@pytest.mark.parametrize(("mode", "luma"), [*LUMAS.items(), ("gray", lambda rgb: rgb @ LUMA)], ids=[*LUMAS, "gray"])
def test_luma_follows_compositing_and_jnd_masking(monkeypatch, photo, mode, luma, large):
    monkeypatch.setattr(planes, "LARGE", large)
    x = photo[:64, :64].clip(0, 200)
    y = np.dstack([x, np.full(x.shape[:2], 255, np.uint8)])
    y[40:, :, 2] += 1  # This is forgiven.
    y[:20, :, 3] = 0
    seen = x.copy()
    seen[:20] = 0, 0, 255
    for name, formula in {"psnr": psnr, "ssim": ssim}.items():
        expected = formula(luma(x), luma(seen))
        assert score(x, y, name, mode, background="blue", jnd=3) == pytest.approx(expected, rel=1e-6)


def test_luma_beyond_srgb_does_not_wrap_around():
    assert studio_luma(np.float32([[[300] * 3, [-40] * 3]]), rounded=True).tolist() == [[274, -18]]


def test_all_keeps_its_four_modes_and_a_threshold_adds_another(iqa, files):
    [row] = iqa("compare", *files, "-m", "psnr", "-c", "all", "--per-channel", "-f", "csv").rows
    assert {column.split("_")[1] for column in row if "_" in column} == {"rgb", "lab", "l", "gray"}
    result = iqa("compare", *files, "--min", "psnr_y8=99", "-f", "csv")
    assert result.code == 1 and "psnr_y8" in result.rows[0] and "psnr_y" not in result.rows[0]


@KERNELS
def test_the_zero_border_is_that_of_a_convolution(iqa, files, photo, noisy_photo, kernels):
    flags = "-m", "ssim:border=zero,ssim:border=valid", "-c", "rgb,y", "--shave", 2, "-f", "csv"
    [row] = iqa("compare", *files, *flags, env={"IQA_KERNELS": kernels}).rows
    x, y = photo[2:-2, 2:-2], noisy_photo[2:-2, 2:-2]
    expected = {
        "ssim:border=zero_rgb": zero_border_map(x, y).mean(),
        "ssim:border=zero_y": zero_border_map(y_of(x), y_of(y)).mean(),
        "ssim:border=valid_y": ssim(y_of(x), y_of(y)),
    }
    assert {column: float(row[column]) for column in expected} == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("shape", [(1, 1), (1, 30), (30, 1), (10, 10)], ids=str)
def test_the_zero_border_takes_the_smallest_images(photo, shape):
    x = photo[: shape[0], : shape[1]]
    assert score(x, x // 2, "ssim:border=zero", "rgb") == pytest.approx(zero_border_map(x, x // 2).mean(), abs=1e-6)


def test_a_huge_window_must_fit_even_with_a_zero_border(photo):
    with pytest.raises(UndefinedScore, match="at least 111111 pixels"):
        score(photo, photo // 2, "ssim:border=zero:size=111111")


@pytest.mark.parametrize(
    "options",
    [{"window": "box", "size": 8}, {"size": 2}, {"size": 25, "sigma": 4}, {"beta": 0.5, "k1": 0.05}],
    ids=str,
)
def test_the_frame_is_half_of_any_window(photo, noisy_photo, options):
    x, y = photo[:20, :30, 1], noisy_photo[:20, :30, 1]
    framed = (np.pad(plane.astype(float), options.get("size", 11) // 2) for plane in (x, y))
    label = ":".join(["ssim:border=zero", *(f"{key}={value}" for key, value in options.items())])
    assert score(x, y, label) == pytest.approx(general_ssim(*framed, **options), abs=1e-6)


def test_skipping_keeps_the_windows_that_overhang_the_image(files, tmp_path, photo, noisy_photo):
    paths = [tmp_path / name for name in files]
    frame = iqa_cli.compare(*paths, "ssim:border=zero", "rgb", ignore=[(100, 0, 999, 999)], ignored="skip")
    expected = zero_border_map(photo, noisy_photo)[:, :95].mean()
    assert frame["ssim:border=zero_rgb"][0] == pytest.approx(expected, abs=1e-6)
