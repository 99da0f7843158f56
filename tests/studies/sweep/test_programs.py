"""Programs as kinds: their commands, what they are given, and what is made of their files."""

import json
import subprocess

import imagecodecs
import numpy as np
import pytest
from PIL import Image
from skimage.metrics import peak_signal_noise_ratio

from iqa_cli.studies.sweep.kinds import KINDS
from iqa_cli.studies.sweep.programs.commands import parse_programs
from iqa_cli.studies.sweep.steps import parse_kinds
from tests.runs.test_cluster import cluster  # noqa: F401

pytestmark = pytest.mark.usefixtures("pictures", "temporary")

PSNR = "-m", "psnr", "-c", "rgb", "-f", "csv"
COPY = "--program", "copy=cp {in} {out}"
PNGQUANT = "--program", "pngquant=pngquant {level} --output {out} -- {in}"
JPEG = """
    from PIL import Image
    Image.open(source).save(out, quality=int(rest[0]))
"""


def test_the_real_pngquant_beside_our_quantizer(iqa, pngquant, tmp_path):
    result = iqa("sweep", "pngquant,kmeans", "in", "--levels", "4,16", *PNGQUANT, *PSNR, "-o", "r.json")
    assert (result.code, result.err) == (0, "")
    assert list(result.rows[0]) == ["image", "kind", "level", "psnr_rgb", "bytes", "bpp", "palette", "note"]
    assert [row["image"] for row in result.rows] == ["in/a.png"] * 4 + ["in/b.png"] * 4 + ["mean"] * 4

    subprocess.run([pngquant, "16", "--output", "own.png", "a.png"], cwd=tmp_path, check=True)
    original, own = (np.asarray(Image.open(tmp_path / name).convert("RGB")) for name in ("a.png", "own.png"))
    row, size = result.rows[1], (tmp_path / "own.png").stat().st_size
    assert float(row["psnr_rgb"]) == pytest.approx(peak_signal_noise_ratio(original, own))
    assert (int(row["bytes"]), float(row["bpp"])) == (size, pytest.approx(8 * size / (96 * 128)))
    assert set(row["palette"].split()) == {f"#{colour.tobytes().hex()}" for colour in own.reshape(-1, 3)}
    for a, b, mean in zip(result.rows[:4], result.rows[4:8], result.rows[8:], strict=True):
        assert float(mean["bytes"]) == (int(a["bytes"]) + int(b["bytes"])) / 2
    settings = json.loads((tmp_path / "r.json").read_text())["settings"]
    assert settings["programs"] == {"pngquant": "pngquant {level} --output {out} -- {in}"}


def test_an_encoder_gives_the_rows_of_the_same_codec_built_in(iqa, program, texts_of):
    flag = program(JPEG, "{level}", name="Mine", out="{out:jpg}")
    arguments = "--levels", "MINE=80,20,50", "--levels", "80,20,50", "--target", "psnr=31", "--plot", "p.svg"
    rows = iqa("sweep", "mine,jpeg", "a.png", *flag, *PSNR, *arguments).rows
    assert [row | {"kind": "Mine"} for row in rows[3:]] == rows[:3]
    assert [row["target"] for row in rows[:3]] == ["reached", "missed", "cheapest"]
    assert texts_of("p.svg").count("bits per pixel") == 1 and {"Mine", "jpeg"} <= set(texts_of("p.svg"))


def test_saved_files_are_those_measured_and_pair_with_their_images(iqa, program, tmp_path):
    flags = *program(JPEG, "{level}", out="{out:jpg}"), *COPY, "--levels", "9", "--save", "out"
    swept = iqa("sweep", "copy,kmeans,mine", "a.png", *flags, *PSNR, "-m", "colours").rows
    compared = iqa("compare", "a.png", "out", *PSNR, "-m", "bytes,bpp,colours").rows
    assert [row["test"] for row in compared] == ["out/a_copy.png", "out/a_kmeans_9.png", "out/a_mine_9.jpg"]
    for column in "psnr_rgb", "bytes", "bpp", "colours":
        assert [row[column] for row in swept] == [row[column] for row in compared]


def test_words_and_levels_reach_the_program_as_typed(iqa, program, tmp_path):
    body = """
        assert not os.path.exists(out) and sys.stdin.read() == ""
        print(rest, file=open("log", "a"))
        print("noise on standard output")
        os.rename(source, out)
    """
    flag = program(body, """-q{level} 'a  b' {{level}} '>' "$HOME" * #""")
    result = iqa("sweep", "mine", "a.png", *flag, "--levels", "-2,4.0,0.00001,-.5,4", *PSNR, "-j", "1", input="keys")
    assert [float(row["level"]) for row in result.rows] == [-2, 4, 0.00001, -0.5]
    assert (result.code, result.err) == (0, "")
    words = ["a  b", "{level}", ">", "$HOME", "*", "#"]
    expected = [str([f"-q{level}", *words]) for level in ("-2", "4", "0.00001", "-0.5")]
    assert (tmp_path / "log").read_text().splitlines() == expected


def test_a_pipeline_runs_once_whatever_the_image_is_called(iqa, save, photo, tmp_path):
    name = save("$(touch x); {level} '.png", photo)
    flag = "--program", """piped=sh -c 'cat "$1" | cat > "$2"' sh {in} {out}"""
    result = iqa("sweep", "piped", name, *flag, *PSNR, "--levels", "1,2")
    assert [(row["level"], row["psnr_rgb"]) for row in result.rows] == [("", "inf")]
    assert "--levels has no effect" in result.err and not (tmp_path / "x").exists()
    table = iqa("sweep", "piped", name, *flag, "-m", "psnr", "--target", "psnr=50", "--plot", "p.png").out
    assert table.count("piped") == 2 and "None" not in table


def test_the_input_is_upright_with_its_alpha_and_depth_and_no_metadata(iqa, save, photo, tmp_path):
    exif = Image.Exif()
    exif[0x0112] = 6
    save("turned.png", photo, exif=exif)
    deep = np.random.default_rng(0).integers(1, 2**16, (20, 30, 4), np.uint16)
    (tmp_path / "deep.png").write_bytes(imagecodecs.png_encode(deep))
    rows = iqa("sweep", "copy", "turned.png", "deep.png", *COPY, *PSNR, "--save", "out").rows
    assert [(row["psnr_rgb"], row["note"]) for row in rows[:2]] == [("inf", "")] * 2
    with Image.open(tmp_path / "out/turned_copy.png") as turned:
        assert np.array_equal(turned, np.rot90(photo, -1)) and not turned.info
    assert np.array_equal(imagecodecs.png_decode((tmp_path / "out/deep_copy.png").read_bytes()), deep)


def test_bits_applies_to_the_image_and_not_to_the_result(iqa, save):
    name = save("twelve.png", np.random.default_rng(0).integers(0, 4096, (20, 30), np.uint16))
    [row] = iqa("sweep", "copy", name, *COPY, *PSNR, "--bits", "12").rows
    assert float(row["psnr_rgb"]) > 90


def test_a_program_that_drops_alpha_pays_for_it(iqa, program, save, photo, texts_of):
    name = save("half.png", np.dstack([photo, np.full(photo.shape[:2], 128, np.uint8)]))
    flag = program('from PIL import Image; Image.open(source).convert("RGB").save(out)')
    rows = iqa("sweep", "mine,kmeans,jpeg", name, *flag, "--levels", "50", *PSNR, "--plot", "p.svg").rows
    assert float(rows[0]["psnr_rgb"]) < 20 and rows[0]["note"].startswith("only the reference is transparent")
    assert "at no cost, by jpeg" in " ".join(texts_of("p.svg"))


def test_only_few_visible_colours_make_a_palette(iqa, program, save, photo):
    sprite = save("sprite.png", np.uint8([[[255, 255, 0, 255], [0, 0, 9, 100], [1, 2, 3, 0]]]))
    clear, gray = save("clear.png", np.zeros((4, 4, 4), np.uint8)), save("gray.png", photo[..., 1])
    rows = iqa("sweep", "copy", sprite, clear, "a.png", gray, *COPY, *PSNR).rows
    assert [row["palette"] for row in rows[:3]] == ["#000009 #ffff00", "", ""]
    assert len(rows[3]["palette"].split()) == len(np.unique(photo[..., 1]))
    [row] = iqa("sweep", "mine", gray, *program(JPEG, "50", out="{out:webp}"), *PSNR).rows
    assert row["bytes"] and not row["palette"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["x", "--program", "x=no-such-program {in} {out}"], "--program x: cannot find the program 'no-such-program'"),
        (["x", "--program", "x=./a.png {in} {out}"], "is not executable"),
        (["x", "--program", "x=A=1 cp {in} {out}"], "begin with env A=1"),
        (["x", "--program", "cp --a=b {in} {out}"], "write NAME=COMMAND"),
        (["x", "--program", "../x=cp {in} {out}"], "write NAME=COMMAND"),
        (["x", "--program", "x="], "the command is empty"),
        (["jpeg", "--program", "JPEG=cp {in} {out}"], "iqa has a kind of that name"),
        (["copy", *COPY, *COPY], "two programs have that name"),
        (["jpeg", *COPY], "as in: iqa sweep jpeg,copy"),
        (["x", "--program", "x=cp {out}"], "has no {in}"),
        (["x", "--program", "x=cp {in} {{out}}"], "has no {out}"),
        (["x", "--program", "x=cp {in} {output}"], "{output} is not a placeholder"),
        (["x", "--program", "x=cp {in} {out"], "{ is not a placeholder"),
        (["x", "--program", "x=cp {in} {out:zip}"], "reads no .zip files"),
        (["x", "--program", "x=cp {in} {out} {out:gif}"], "as gif and as png"),
        (["x", "--program", "x=cp '{in} {out}"], "quote that is not closed"),
        (["x", "--program", "x=cat {in} > {out}"], "no shell, so > has no meaning"),
        (["x", "--program", "x=cat {in}>{out}"], "no shell, so > has no meaning"),
        (["x", "--program", "x=cat {in} | tee {out}"], "no shell, so | has no meaning"),
        (["x", "--program", "x=cp {in} {out}; ls"], "no shell, so ; has no meaning"),
        (["x", "--program", "x=cp {level} {in} {out}"], "--levels x=4,16,64"),
        (["copy", *COPY, "--levels", "copy=1"], "no levels of 'copy'"),
        (["copy", *COPY, "--timeout", "nan"], "seconds above 0"),
        (["copy", *COPY, "--dither"], "no effect without kmeans"),
        (["jpeg", "--timeout", "5"], "no effect without --program"),
    ],
)
def test_faults_are_refused_before_any_work(iqa, tmp_path, arguments, message):
    result = iqa("sweep", *arguments, "a.png", "--save", "out")
    assert (result.code, result.out) == (2, "") and message in result.err
    assert not (tmp_path / "out").exists()


def test_a_program_keeps_its_name_when_a_kind_of_that_name_is_added(monkeypatch):
    monkeypatch.setitem(KINDS, "jxl", KINDS["jpeg"])
    programs = parse_programs(["jxl=cp {in} {out}"])
    assert parse_kinds("jxl", programs) == programs


def test_programs_run_on_a_cluster_in_the_clients_folder(iqa, program, cluster):  # noqa: F811
    cluster.add_worker()
    sweep = "sweep", "mine,kmeans", "in", *program(JPEG, "{level}", out="{out:jpg}"), "--levels", "9,50", *PSNR
    local, remote = iqa(*sweep), iqa(*sweep, "--scheduler", cluster.address)
    assert remote == local and local.code == 0
