"""What is scored: modes, channels, transparency, regions and JND, against independent values."""

import numpy as np
import pytest
from PIL import Image
from skimage import color, metrics

SSIM = {"gaussian_weights": True, "sigma": 1.5, "use_sample_covariance": False, "data_range": 255}


def psnr(x, y):
    return 10 * np.log10(255**2 / np.mean((np.float64(x) - y) ** 2))


def lab(rgb):
    return color.rgb2lab(rgb) * [2.55, 1, 1] + [0, 128, 128]


def scores(result):
    assert result.code == 0, result.err
    (row,) = result.rows
    return {name: float(cell) for name, cell in list(row.items())[3:-1] if cell}


def test_each_mode_and_channel_agrees_with_scikit_image(iqa, save, photo, noisy):
    test = noisy(8)
    flags = "-m", "psnr,ssim", "-c", "rgb,lab,l,gray", "--per-channel", "-f", "csv"
    got = scores(iqa("compare", save("a.png", photo), save("b.png", test), *flags))
    luma = [0.298936021293775, 0.587043074451121, 0.114020904255103]
    modes = {"rgb": (photo, test), "lab": (lab(photo), lab(test))}
    planes = {f"{mode}_{c}": (x[..., n], y[..., n]) for mode, (x, y) in modes.items() for n, c in enumerate(mode)}
    planes |= {"l": planes["lab_l"], "gray": (np.floor(photo @ luma + 0.5), np.floor(test @ luma + 0.5))}
    expected = {}
    for name, (x, y) in (modes | planes).items():
        expected[f"psnr_{name}"] = pytest.approx(psnr(x, y), abs=2e-3)
        similarity = metrics.structural_similarity(x, y, channel_axis=2 if x.ndim == 3 else None, **SSIM)
        expected[f"ssim_{name}"] = pytest.approx(similarity, abs=5e-5)
    assert got == expected


def test_the_default_columns(iqa, folders):
    header = iqa("compare", "ref", "out", "-f", "csv").out.splitlines()[0]
    scored = [f"{metric}_{mode}" for metric in ("psnr", "ssim", "vif", "gmsd") for mode in ("rgb", "lab", "l")]
    assert header.split(",") == ["reference", "test", "status", *scored, "note"]


def test_gray_scores_like_rgb_with_equal_channels(iqa, save, photo, noisy):
    x, y = photo[..., 1], noisy(8)[..., 1]
    save("x.png", x), save("y.png", y), save("x3.png", np.dstack([x] * 3)), save("y3.png", np.dstack([y] * 3))
    runs = [iqa("compare", a, b, "-c", "all", "-f", "csv") for a in ("x.png", "x3.png") for b in ("y.png", "y3.png")]
    assert all(scores(run) == pytest.approx(scores(runs[0]), rel=1e-6) for run in runs)
    assert scores(runs[0])["vif_lab"] == scores(runs[0])["vif_l"]
    assert "vif_lab: a* and b* left out" in runs[0].rows[0]["note"]


def test_an_undefined_score_is_empty_with_its_reason(iqa, save, photo):
    result = iqa("compare", save("a.png", photo[:20]), save("b.png", photo[1:21]), "-c", "l", "-f", "csv")
    (row,) = result.rows
    assert (result.code, row["status"], row["vif_l"]) == (0, "ok", "")
    assert "vif_l: undefined" in row["note"] and "72" in row["note"]


def test_equal_files_run_no_metric(iqa, save, photo, calls):
    save("a.png", photo), save("b.png", photo), save("c.bmp", photo)
    result = iqa("compare", "a.png", "b.png", "c.bmp", "--plugin", "plugin.py", "-m", "counted,psnr", "-f", "plain")
    assert result.out == "0\t0\t0\tinf\tinf\tinf\n" * 2
    assert calls() == []


def test_lightness_is_scored_once_for_lab_and_l(iqa, save, photo, noisy, calls):
    iqa(
        "compare",
        save("a.png", photo),
        save("b.png", noisy(3)),
        "--plugin",
        "plugin.py",
        "-m",
        "counted",
        "-c",
        "lab,l",
    )
    assert len(calls()) == 3


def test_transparency_takes_the_worse_background(iqa, save, photo):
    alpha = np.tile(np.arange(256, dtype=np.uint8), (192, 1))[..., None]
    save("a.png", photo), save("b.png", np.dstack([photo, alpha]))

    def over(level):
        return psnr(photo, photo * (alpha / 255) + level * (1 - alpha / 255))

    flags = "compare", "a.png", "b.png", "-m", "psnr", "-c", "rgb", "-f", "csv"
    assert scores(iqa(*flags))["psnr_rgb"] == pytest.approx(min(over(25.5), over(229.5)), abs=1e-4)
    assert scores(iqa(*flags, "--background", "white"))["psnr_rgb"] == pytest.approx(over(255), abs=1e-4)


def test_jnd_is_like_replacing_the_unseen_pixels(iqa, save, photo, noisy):
    test = noisy(4)
    distance = color.deltaE_cie76(color.rgb2lab(photo), color.rgb2lab(test))
    borderline = abs(distance - 3) < 0.02
    test[borderline] = photo[borderline]
    save("a.png", photo), save("b.png", test), save("c.png", np.where(distance[..., None] < 3, photo, test))
    flags = "-m", "psnr,ssim,de76", "-c", "all", "-f", "csv"
    assert scores(iqa("compare", "a.png", "b.png", "--jnd", 3, *flags)) == scores(
        iqa("compare", "a.png", "c.png", *flags)
    )
    assert scores(iqa("compare", "a.png", "b.png", "--jnd", 99, *flags))["psnr_rgb"] == np.inf


@pytest.mark.parametrize("flags", [("--ignore", "10,20,30,40", "--ignore", "250,0,99,5"), ("--mask", "mask.png")])
def test_nothing_inside_an_ignored_region_moves_a_score(iqa, save, photo, noisy, flags):
    hidden = np.zeros(photo.shape[:2], bool)
    hidden[20:60, 10:40] = hidden[:5, 250:] = True
    save("mask.png", hidden)

    def scored(x, y):
        return iqa("compare", save("a.png", x), save("b.png", y), "-m", "all", "-c", "all", "-f", "plain", *flags).out

    def spoilt(pixels, level):
        return np.where(hidden[..., None], np.uint8(level), np.dstack([pixels, np.full_like(pixels[..., 0], 255)]))

    assert scored(photo, noisy(5)) == scored(spoilt(photo, 0), spoilt(noisy(5), 200))
    assert scored(photo, spoilt(photo, 9)) == scored(photo, photo) != scored(photo, noisy(5))


def test_a_colour_stands_against_each_crop(iqa, save, photo):
    save("shots/1.png", photo), save("shots/2.png", photo[:100, :100])
    flags = "-m", "psnr", "-c", "rgb", "--per-channel", "--crop", "10,20,30,40", "-f", "csv"
    rows = iqa("compare", "#ffab0e", "shots", *flags).rows
    assert [float(row["psnr_rgb_g"]) for row in rows] == [pytest.approx(psnr(photo[20:60, 10:40, 1], 0xAB))] * 2


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (("--crop", "200,0,100,10"), "outside its size of 256×192"),
        (("--ignore", "0,0,999,999"), "every pixel is ignored"),
        (("--mask", "small.png"), "small.png is 9×9"),
    ],
)
def test_regions_that_do_not_fit(iqa, save, photo, noisy, flags, words):
    save("small.png", photo[:9, :9])
    result = iqa("compare", save("a.png", photo), save("b.png", noisy(1)), *flags)
    assert result.code == 2
    assert "b.png: " in result.err and words in result.err


def test_all_of_ivc_has_the_same_bytes_on_any_number_of_threads(iqa, shared, tmp_path):
    ivc = shared / "outside/ivc"
    for jobs in (1, 2):
        assert iqa("compare", ivc / "ref", ivc / "test", "-o", f"{jobs}.csv", "-j", jobs).code == 0
    assert (tmp_path / "1.csv").read_bytes() == (tmp_path / "2.csv").read_bytes()
    assert (tmp_path / "1.csv").read_text().count(",ok,") == 185


def test_one_large_pair_has_the_same_bytes_on_any_number_of_threads(iqa, save, photo, noisy):
    save("a.bmp", np.tile(photo, (6, 6, 1))), save("b.bmp", np.tile(noisy(5), (6, 6, 1)))
    one, three = (iqa("compare", "a.bmp", "b.bmp", "-f", "csv", "-j", jobs) for jobs in (1, 3))
    assert one == three
    assert scores(one)["psnr_rgb"] == pytest.approx(psnr(photo, noisy(5)))


@pytest.mark.parametrize("scale", [0.5, 2])
def test_resizing_carries_no_change_out_of_an_ignored_region(iqa, save, photo, scale):
    test = np.array(Image.fromarray(photo).resize((int(256 * scale), int(192 * scale))))
    save("a.png", photo), save("b.png", test)
    test[int(20 * scale) : int(40 * scale), int(20 * scale) : int(40 * scale)] ^= 255
    flags = "--fit", "resize", "--ignore", "20,20,20,20", "-f", "plain"
    before, after = iqa("compare", "a.png", "b.png", save("c.png", test), *flags).out.splitlines()
    assert before == after


@pytest.mark.parametrize(
    ("level", "note"), [(1, "no pixel of the image is ignored"), (255, "99% of the image is ignored")]
)
def test_a_doubtful_mask_earns_a_note_and_may_lie_among_the_references(iqa, folders, save, photo, level, note):
    mask = np.full(photo.shape[:2], level, np.uint8)
    mask[0] = 0
    result = iqa(
        "compare", "ref", "out", "--mask", save("ref/mask.png", mask), "-m", "psnr", "--ignored", "skip", "-f", "csv"
    )
    assert (result.code, [row["note"] for row in result.rows]) == (0, [note] * 3)


@pytest.mark.parametrize("folder", ["outside/ivc", "golden"])
def test_ordinary_pairs_get_no_notes(iqa, shared, folder):
    rows = iqa(
        "compare", shared / folder / "ref", shared / folder / "test", "-m", "psnr", "-c", "rgb", "-f", "csv"
    ).rows
    scored = [row for row in rows if row["psnr_rgb"]]
    assert len(scored) > 20 and {row["note"] for row in scored} == {""}
