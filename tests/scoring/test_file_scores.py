"""`bytes`, `bpp` and `colours`, against the file system and Pillow."""

import io
import json
import subprocess

import numpy as np
import pytest
import tifffile
from PIL import Image

from iqa_cli import UndefinedScore, compare, score
from tests.conftest import COMMAND
from tests.images.makers import png

THREE = "-m", "bytes,bpp,colours"


def facts_of(path):
    with Image.open(path) as image:
        size, pixels = path.stat().st_size, image.width * image.height
        return size, pytest.approx(8 * size / pixels), len(image.convert("RGB").getcolors(pixels))


def facts_in(row):
    return int(row["bytes"]), float(row["bpp"]), int(row["colours"])


def test_each_row_has_those_of_its_test_file(iqa, folders, tmp_path):
    result = iqa("compare", "ref", "out", "-m", "bytes,psnr,bpp,colours", "-c", "l", "-f", "csv", "-o", "r.json")
    assert result.out.startswith("reference,test,status,bytes,psnr_l,bpp,colours,note\n")
    assert [facts_in(row) for row in result.rows] == [facts_of(tmp_path / row["test"]) for row in result.rows]
    assert result.rows[2]["psnr_l"] == "inf"
    saved = json.loads((tmp_path / "r.json").read_text())["rows"][0]
    assert type(saved["bytes"]) is type(saved["colours"]) is int


@pytest.mark.parametrize(
    "flags",
    [
        "ref.png --fit resize --jnd 50 --per-channel",
        "ref.png --fit pad --background white",
        "ref.png --fit common --crop 0,0,20,20 --ignore 0,0,10,20 --ignored skip",
        "#ffab0e",
    ],
)
def test_no_option_of_scoring_moves_them(iqa, save, save_file, photo, flags):
    save("ref.png", photo)
    test = save_file("test.jpg", photo[:100, :120])
    reference, *others = flags.split()
    (row,) = iqa("compare", reference, test, *THREE, "-m", "psnr", *others, "-f", "csv").rows
    assert facts_in(row) == facts_of(test) and row["psnr_rgb"]


def test_alone_they_need_no_common_size_and_can_still_be_drawn(iqa, save, save_file, photo, tmp_path):
    test = save_file("test.png", photo[:50, :60])
    drawings = "-o", "r.html", "--maps", "maps", "--plot", "plot.svg"
    result = iqa("compare", save("ref.png", photo), test, *THREE, "-f", "csv", *drawings)
    assert result.code == 0 and facts_in(result.rows[0]) == facts_of(test)
    assert (tmp_path / "maps/test.png.de76.png").exists() and "Bytes" in (tmp_path / "plot.svg").read_text()
    assert f">{test.stat().st_size}<" in (tmp_path / "r.html").read_text()


def test_a_pipe_has_a_size(save_file, photo):
    path = save_file("a.png", photo)
    command = COMMAND, "compare", path, "/dev/stdin", *THREE, "-f", "json"
    done = subprocess.run(command, input=path.read_bytes(), capture_output=True, check=True)
    assert facts_in(json.loads(done.stdout)["rows"][0]) == facts_of(path)


def tiff(samples, **options):
    file = io.BytesIO()
    tifffile.imwrite(file, samples, **options)
    return file.getvalue()


@pytest.mark.parametrize(
    ("content", "count"),
    [
        (png(np.array([[[9, 9, 9, 255], [9, 9, 9, 128], [9, 9, 9, 64], [1, 2, 3, 0], [4, 5, 6, 0]]], np.uint8)), 3),
        (png(np.arange(1000, dtype=np.uint16).reshape(10, 100), 16), 1000),
        (tiff(0.5 + np.arange(12).reshape(3, 4) * 1e-12), 12),
        (tiff(np.array([[[ink, 0, 0, 255] for ink in range(7)]], np.uint8), photometric="separated"), 7),
    ],
    ids=["alpha", "16 bits", "doubles", "inks that are all black"],
)
def test_colours_are_counted_as_the_file_has_them(content, count):
    assert score("#000000", content, "colours") == count


def test_thresholds_bring_them_in_and_they_sort(iqa, folders, tmp_path):
    sizes = {path: (tmp_path / path).stat().st_size for path in ("out/a.png", "out/b.png", "out/sub/c.png")}
    middle = sorted(sizes.values())[1]
    (tmp_path / "limits.toml").write_text("max = { bpp = 99 }\n")
    flags = "--config", "limits.toml", "--max", f"bytes={middle}", "--sort", "bytes", "-f", "csv"
    result = iqa("compare", "ref", "out", *flags)
    assert result.code == 1 and {"psnr_rgb", "bpp"} <= result.rows[0].keys()
    assert [row["test"] for row in result.rows] == sorted(sizes, key=sizes.get)
    assert [row["status"] for row in result.rows] == ["ok", "ok", "failed"]


def test_a_baseline_notices_growth_and_a_resumed_run_is_the_same(iqa, folders, tmp_path):
    run = "compare", "ref", "out", *THREE
    iqa(*run, "-o", "base.csv")
    first = (tmp_path / "base.csv").read_text()
    assert iqa(*run, "-o", "base.csv", "--resume").code == 0 and (tmp_path / "base.csv").read_text() == first
    assert iqa(*run, "--baseline", "base.csv").code == 0
    with open(tmp_path / "out/a.png", "ab") as file:
        file.write(bytes(10))
    assert "out/a.png: bytes" in iqa(*run, "--baseline", "base.csv").err
    assert iqa(*run, "--baseline", "base.csv", "--tolerance", "bytes=10", "--tolerance", "bpp=0.01").code == 0


def test_all_leaves_them_out_but_never_drops_one_that_is_named(iqa, many):
    many(1)
    (row,) = iqa("compare", "ref", "out", "-m", "all", "-c", "l", "-o", "base.csv", "-f", "csv").rows
    assert "spot" in row and not {"bytes", "bpp", "colours"} & row.keys()
    result = iqa("compare", "ref", "out", "-m", "all,bytes", "-c", "l", "--baseline", "base.csv")
    assert result.code == 2 and "the baseline has no column bytes" in result.err


def test_a_plugin_keeps_such_a_name_but_cannot_take_a_file(iqa, many, tmp_path):
    many(1)
    plugin = "from iqa_cli import metric\n@metric(better='lower', takes={!r})\ndef bpp(x, y): return 7"
    (tmp_path / "mine.py").write_text(plugin.format("plane"))
    (row,) = iqa("compare", "ref", "out", "--plugin", "mine.py", "-m", "all,bytes", "-c", "l", "-f", "csv").rows
    assert (row["bpp_l"], int(row["bytes"])) == ("7", (tmp_path / "out/0.png").stat().st_size)
    (tmp_path / "mine.py").write_text(plugin.format("file"))
    assert "`takes` is 'plane' or 'rgb'" in iqa("metrics", "--plugin", "mine.py").err


def test_validate_correlates_them(iqa, save, photo, noisy, tmp_path):
    save("ref.png", photo)
    lines = [f"ref.png,{save(f'{sigma}.png', noisy(sigma))},{-sigma}" for sigma in (1, 2, 4, 8, 16, 32)]
    (tmp_path / "ratings.csv").write_text("\n".join(["reference,test,score", *lines]))
    (row,) = iqa("validate", "ratings.csv", "-m", "bpp", "-f", "csv").rows
    assert (row["metric"], abs(float(row["srocc"]))) == ("bpp", 1)


def test_in_python(save_file, photo):
    path = save_file("a.png", photo)
    for test in (path, path.read_bytes(), io.BytesIO(path.read_bytes())):
        assert tuple(score(photo, test, name) for name in ("bytes", "bpp", "colours")) == facts_of(path)
    assert facts_in(compare(path, path, "bytes,bpp,colours").iloc[0]) == facts_of(path)
    assert score(path, photo, "colours") == facts_of(path)[2]
    for name in ("bytes", "bpp"):
        with pytest.raises(UndefinedScore, match="has no file size; give the file's path or its bytes"):
            score(path, photo, name)
