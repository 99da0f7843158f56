import json
import re
import subprocess
import sys
from pathlib import Path

import imagecodecs
import numpy as np
import pytest
from PIL import Image
from skimage.metrics import peak_signal_noise_ratio

pytestmark = pytest.mark.usefixtures("pictures")

QUICK = ("-m", "psnr,ssim", "-c", "l")
CSV = (*QUICK, "-f", "csv")
TWELVE = [f"{metric}_{mode}" for metric in ("psnr", "ssim", "vif", "gmsd") for mode in ("rgb", "lab", "l")]


def test_the_demo_gives_the_classic_table(iqa, tmp_path):
    subprocess.run([sys.executable, Path(__file__).parents[3] / "examples/demo.py", tmp_path / "demo"], check=True)
    result = iqa("sweep", "kmeans", "demo/coffee.png", "-f", "csv", "-o", "k.json")
    assert (result.code, result.err) == (0, "")
    assert list(result.rows[0]) == ["image", "kind", "level", *TWELVE, "palette", "note"]
    assert [row["level"] for row in result.rows] == [str(k) for k in range(1, 21)]
    for k, scikit_learn in {4: 22.24, 8: 26.44, 16: 29.75, 20: 30.69}.items():
        assert float(result.rows[k - 1]["psnr_rgb"]) > scikit_learn - 0.1
    saved = json.loads((tmp_path / "k.json").read_text())
    assert (saved["command"], saved["settings"]["seed"], saved["settings"]["space"]) == ("sweep", 0, "rgb")
    for row, record in zip(result.rows, saved["rows"], strict=True):
        assert re.fullmatch(f"( #[0-9a-f]{{6}}){{{record['level']}}}", " " + row["palette"])
        assert record["palette"] == row["palette"].split()


def test_rows_depend_on_the_seed_but_not_on_threads_or_other_levels(iqa):
    def rows(*more, threads="1"):
        env = {"OPENBLAS_NUM_THREADS": threads}
        return iqa("sweep", "kmeans,noise,avif", "a.png", *CSV, "--space", "lab", *more, env=env).rows

    alone = rows("--levels", "30", "-j", "1")
    assert rows("--levels", "9,30", "-j", "3", threads="2")[1::2] == alone
    assert [a == b for a, b in zip(rows("--levels", "30", "--seed", "1"), alone, strict=True)] == [False, False, True]


def test_swatches_are_drawn_on_a_terminal_and_spelt_out_elsewhere(iqa, photo):
    mean = np.rint(photo[:96, :128].mean(axis=(0, 1))).astype(np.uint8)
    arguments = "sweep", "kmeans", "a.png", "--levels", "1,2"
    assert "\x1b[48;2;{};{};{}m".format(*mean) in iqa(*arguments, env={"FORCE_COLOR": "1"}).out
    out = iqa(*arguments).out
    assert out.count("#" + mean.tobytes().hex()) == 1
    assert all(title in out for title in ("Colours", "PSNR", "SSIM", "VIF", "GMSD", "L*a*b*"))


def test_own_palettes_with_and_without_dithering(iqa, tmp_path):
    Image.new("L", (64, 64), 64).save(tmp_path / "gray.png")
    (tmp_path / "ink.hex").write_text("ffffff\n000000\n")
    arguments = "sweep", "palette", "gray.png", "--palette", "ink.hex", "-m", "psnr", "-f", "csv", "--save", "out"
    [row] = iqa(*arguments).rows
    assert (row["level"], row["palette"]) == ("ink.hex", "#ffffff #000000")
    assert float(row["psnr_rgb"]) == pytest.approx(20 * np.log10(255 / 64))
    iqa(*arguments, "--dither")
    dithered = np.asarray(Image.open(tmp_path / "out/gray_palette_ink.hex_dithered.png"))
    assert set(dithered.flat) == {0, 255} and dithered.mean() == pytest.approx(64, abs=2)


def test_a_codec_gives_the_size_and_score_of_the_real_file(iqa, tmp_path):
    original = Image.open(tmp_path / "a.png")
    original.save(tmp_path / "a.jpg", quality=40)
    [row] = iqa("sweep", "jpeg", "a.png", "--levels", "40", "-m", "psnr", "-f", "csv").rows
    assert int(row["bytes"]) == (tmp_path / "a.jpg").stat().st_size
    assert float(row["bpp"]) == pytest.approx(8 * int(row["bytes"]) / (96 * 128))
    expected = peak_signal_noise_ratio(np.asarray(original), np.asarray(Image.open(tmp_path / "a.jpg")))
    assert float(row["psnr_rgb"]) == pytest.approx(expected)


@pytest.mark.parametrize(("column", "sign"), [("psnr_l", -1), ("gmsd_l", 1)])
def test_several_kinds_are_ranked_together(iqa, column, sign):
    rows = iqa("sweep", "jpeg,contrast,blur,noise", "a.png", *CSV, "-m", "gmsd", "--sort", column).rows
    scores = [sign * float(row[column]) for row in rows]
    assert scores == sorted(scores)
    assert {(row["kind"], bool(row["bytes"])) for row in rows} == {
        ("jpeg", True),
        ("contrast", False),
        ("blur", False),
        ("noise", False),
    }


def test_several_images_get_a_mean_per_level(iqa):
    rows = iqa("sweep", "jpeg", "in", "in/a.png", "--levels", "20,80", *CSV).rows
    assert [(row["image"], row["level"]) for row in rows] == [
        (image, level) for image in ("in/a.png", "in/b.png", "mean") for level in ("20", "80")
    ]
    for name in ("psnr_l", "bytes", "bpp"):
        a, b, mean = (float(row[name]) for row in rows[1::2])
        assert mean == pytest.approx((a + b) / 2)


def test_a_mean_says_what_it_leaves_out_and_a_bad_image_stops_no_other(iqa, tmp_path):
    Image.new("RGB", (32, 32), "teal").save(tmp_path / "flat.png")
    (tmp_path / "bad.png").write_text("no image")
    result = iqa("sweep", "kmeans", "bad.png", "flat.png", "a.png", "--levels", "2,3", *CSV)
    bad, flat, good, mean = result.rows[::2]
    assert (result.code, result.err.count("bad.png: not an image")) == (2, 1)
    assert (bad["psnr_l"], flat["psnr_l"], mean["psnr_l"]) == ("", "inf", good["psnr_l"])
    assert mean["note"] == "of 2 of the 3 images; infinite and undefined scores left out: 1"


def test_saved_pictures_pair_and_score_the_same(iqa, tmp_path, photo):
    crop, ramp = photo[:48, :64], np.broadcast_to(np.linspace(0, 1, 64), (48, 64))
    deep = crop * np.uint16(256) + photo[48:96, :64]
    files = {
        "gray": crop[..., 1],
        "gray_clear": np.dstack([crop[..., 1], np.uint8(255 * ramp)]),
        "sub/clear": np.dstack([crop, np.uint8(255 * ramp)]),
        "deep": deep,
        "deep_blur": np.dstack([deep, np.uint16(65535 * ramp)]),
    }
    (tmp_path / "in/sub").mkdir()
    for name, samples in files.items():
        (tmp_path / f"in/{name}.png").write_bytes(imagecodecs.png_encode(np.ascontiguousarray(samples)))
    scoring = "-m", "psnr,ssim", "-c", "all", "--jnd", "1", "-f", "csv"
    swept = iqa("sweep", "mediancut,webp,blur", "in", "--levels", "5", "--save", "in/out", *scoring)
    compared = iqa("compare", "in", "in/out", *scoring)
    assert (swept.code, compared.code, len(compared.rows)) == (0, 0, 21)

    def scores(rows, image):
        return sorted([row[image], *(row[name] for name in row if name[:4] in ("psnr", "ssim"))] for row in rows)

    assert scores(compared.rows, "reference") == scores(swept.rows[:-3], "image")
    again = iqa("sweep", "mediancut,webp,blur", "in", "--levels", "5", "--save", "in/out", *scoring)
    assert again.out == swept.out


@pytest.mark.parametrize(
    ("kind", "levels", "cheapest"),
    [("kmeans", "20-2:2", min), ("jpeg", "90-10:10", min), ("jpeg2000", "5-50:5", max), ("noise", "1-20", max)],
)
def test_the_target_finds_the_cheapest_level(iqa, kind, levels, cheapest):
    result = iqa("sweep", kind, "a.png", "--levels", levels, "--target", "psnr_l=33", *CSV)
    reaching = [int(row["level"]) for row in result.rows if float(row["psnr_l"]) >= 33]
    assert 1 < len(reaching) < len(result.rows)
    assert [int(row["level"]) for row in result.rows if row["target"] != "missed"] == reaching
    assert [int(row["level"]) for row in result.rows if row["target"] == "cheapest"] == [cheapest(reaching)]
    assert result.code == 0 and f"a.png: {kind} {cheapest(reaching)} is the cheapest" in result.err


def test_a_target_where_lower_is_better_and_one_out_of_reach(iqa):
    arguments = "sweep", "contrast", "a.png", "--levels", "0.2,0.9,1", "-m", "md", "-c", "rgb", "--target"
    assert re.search(r"cheapest level that reaches md_rgb=30\n.*\n0\.9 ", iqa(*arguments, "md=30").out, re.DOTALL)
    result = iqa(*arguments, "md=-1")
    assert result.code == 1 and "no level of contrast reaches md_rgb=-1" in result.err and "none" in result.out


def test_every_format_is_written(iqa, tmp_path):
    arguments = "kmeans,jpeg", "a.png", "--levels", "3", *QUICK, "-o", "t.md", "-o", "t.tex", "-o", "t.txt"
    lines = iqa("sweep", *arguments, "-f", "plain").out.splitlines()
    assert len(lines) == 2
    for name in ("t.md", "t.tex", "t.txt"):
        assert all(f"{float(line.split()[0]):.2f}" in (tmp_path / name).read_text("utf-8") for line in lines)
    assert (tmp_path / "t.tex").read_text("utf-8").count(r"\textcolor") == 3


def test_the_plot_has_a_panel_per_metric_and_axis(iqa, tmp_path, texts_of):
    (tmp_path / "$in$.hex").write_text("ffffff 000000")
    arguments = (
        "kmeans,jpeg,webp,blur,palette",
        "in",
        "--levels",
        "4,9",
        "--levels",
        "blur=0,1",
        "--palette",
        "$in$.hex",
    )
    assert iqa("sweep", *arguments, "-m", "psnr,ssim", "--plot", "p.svg").code == 0
    texts = texts_of("p.svg")
    assert [texts.count(text) for text in ("PSNR ↑", "SSIM ↑")] == [4, 4]
    assert [texts.count(text) for text in ("colours", "bits per pixel", "blur: sigma (pixels)", "$in$.hex")] == [2] * 4
    assert {"jpeg, RGB", "webp, L*a*b*", "kmeans, L*", "Not drawn, being infinite or undefined: 3 of PSNR"} <= set(
        texts
    )


def test_a_crowded_plot_gives_each_mode_its_own_panels(iqa, texts_of):
    assert iqa("sweep", "jpeg,webp,avif", "a.png", "--levels", "20,60", "-m", "psnr,de76", "--plot", "p.svg").code == 0
    texts = texts_of("p.svg")
    assert [text for text in texts if text.endswith("↑")] == ["PSNR in RGB ↑", "PSNR in L*a*b* ↑", "PSNR in L* ↑"]
    assert texts.count("bits per pixel") == 4 and {"jpeg", "webp", "avif"} <= set(texts)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("a.png in", "'a.png' is not a kind"),
        ("kmeans missing.png", "missing.png: no such file"),
        ("palette a.png --palette missing.gpl", "missing.gpl: cannot read"),
        ("jpeg a.png --dither", "no effect"),
        ("jpeg a.png --target nqm=3", "nqm is not being scored"),
        ("jpeg a.png --target ssimulacra2=80", "ssimulacra2 is not being scored; the columns are"),
        ("blur a.png --sort bpp", "bpp is not being scored"),
        ("jpeg a.png --plot a.png", "would be overwritten"),
        ("jpeg in --save in/", "take the saved pictures for originals"),
        ("jpeg a.png --save a.png", "cannot make this folder"),
        ("jpeg a.png --save . --plot a_jpeg_10.png", "named as an output twice"),
    ],
)
def test_bad_input_gets_one_line(iqa, arguments, message):
    result = iqa("sweep", *arguments.split())
    assert (result.code, result.out, result.err.count("\n")) == (2, "", 1)
    assert message in result.err


def test_a_mistyped_image_leaves_earlier_results_alone(iqa, tmp_path):
    (tmp_path / "scores.csv").write_text("earlier")
    assert iqa("sweep", "jpeg", "missing.png", "-o", "scores.csv", "--plot", "p.png", "--save", "out").code == 2
    assert (tmp_path / "scores.csv").read_text() == "earlier"
    assert not (tmp_path / "p.png").exists() and not (tmp_path / "out").exists()


def test_a_cluster_gives_the_same_rows_and_pictures(iqa, tmp_path):
    distributed = pytest.importorskip("distributed")
    (tmp_path / "ink.hex").write_text("ffffff 000000")
    arguments = "sweep", "kmeans,jpeg,palette", "in", "--levels", "4,9", "--palette", "ink.hex", *CSV
    settings = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0", "processes": False}
    with distributed.LocalCluster(n_workers=1, threads_per_worker=2, **settings) as cluster:
        result = iqa(*arguments, "--scheduler", cluster.scheduler_address, "--save", "out")
    assert result.code == 0
    assert result.rows == iqa(*arguments).rows
    assert len(list((tmp_path / "out").iterdir())) == 10
