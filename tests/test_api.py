import io
import os

import imagecodecs
import numpy as np
import pandas
import pytest
from matplotlib.figure import Figure
from PIL import Image
from skimage.metrics import peak_signal_noise_ratio

import iqa_cli
from iqa_cli.testing import assert_similar


def test_the_public_names():
    assert iqa_cli.__all__ == [
        "Bounds",
        "InputError",
        "UndefinedScore",
        "__version__",
        "compare",
        "metric",
        "score",
        "summary",
    ]
    assert all(getattr(iqa_cli, name) for name in iqa_cli.__all__)


@pytest.mark.parametrize(
    ("convert", "options"),
    [
        (np.asarray, {}),
        (np.asfortranarray, {}),
        (Image.fromarray, {}),
        (lambda pixels: pixels[::-1, ::-1], {}),
        (lambda pixels: pixels * np.uint16(257), {}),
        (lambda pixels: pixels / 255, {}),
        (lambda pixels: pixels * 1.0, {"data_range": 255}),
        (lambda pixels: pixels * np.int32(4), {"data_range": 1020}),
    ],
)
def test_every_kind_of_array_scores_alike(photo, noisy, convert, options):
    got = iqa_cli.score(convert(photo), convert(noisy(5)), "psnr", mode="rgb", **options)
    assert type(got) is float
    assert got == pytest.approx(peak_signal_noise_ratio(photo, noisy(5)), rel=1e-6)


def test_paths_arrays_and_the_command_agree(iqa, save, photo, noisy, tmp_path):
    printed = iqa(
        "compare", save("a.png", photo), save("b.png", noisy(5)), "-m", "ssim", "-c", "gray", "-f", "plain"
    ).out
    assert iqa_cli.score(tmp_path / "a.png", noisy(5)) == iqa_cli.score(photo, str(tmp_path / "b.png"))
    assert iqa_cli.score(photo, noisy(5), "ssim", mode="gray") == pytest.approx(float(printed), rel=1e-9)


@pytest.mark.parametrize("name", ["b.png", "b.jpg"])
def test_bytes_and_file_objects_score_as_their_file_does(save_file, photo, noisy, name):
    path = save_file(name, noisy(5))
    just_written = io.BytesIO()
    size = just_written.write(path.read_bytes())
    with path.open("rb") as file:
        images = path.read_bytes(), bytearray(path.read_bytes()), just_written.getbuffer(), just_written, file, file
        assert {iqa_cli.score(photo, image) for image in images} == {iqa_cli.score(photo, path)}
    assert just_written.tell() == size


def test_a_stream_is_read_from_where_it_stands(save_file, photo):
    reading, writing = os.pipe()
    os.write(writing, save_file("a.png", photo[:8, :8]).read_bytes())
    os.close(writing)
    with open(reading, "rb") as stream:
        assert iqa_cli.score(photo[:8, :8], stream, "md") == 0


@pytest.mark.parametrize(("mode", "words"), [("r", "open in text mode"), ("ab", "cannot be read")])
def test_a_file_that_gives_no_bytes_is_refused(save_file, photo, mode, words):
    with save_file("a.png", photo).open(mode) as file, pytest.raises(iqa_cli.InputError, match=f'{words}.*"rb"'):
        iqa_cli.score(photo, file)


def test_bytes_are_never_a_path(save_file, photo):
    with pytest.raises(iqa_cli.InputError, match="these are its path; give the path as a str"):
        iqa_cli.score(photo, bytes(save_file("a.png", photo)))


def test_a_figure_is_what_savefig_writes(tmp_path):
    figure = Figure(figsize=(3, 2), dpi=50)
    figure.subplots().plot([1, 3, 2])
    figure.savefig(tmp_path / "plot.png")
    assert iqa_cli.score(tmp_path / "plot.png", figure, "md", "rgb") == 0
    with pytest.raises(iqa_cli.InputError, match=r"this Axes is not an image.*Matplotlib figure"):
        iqa_cli.score(figure, figure.axes[0])


def test_an_array_that_changes_is_scored_anew_and_stays_writeable(photo, noisy):
    x, y = photo[..., 0].copy(), noisy(5)[..., 0].copy()
    before = iqa_cli.score(x, y, "vif")
    y[:] = noisy(30)[..., 0]
    assert iqa_cli.score(x, y, "vif") < before


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda y: {"test": y * 1.0}, "data_range"),
        (lambda y: {"test": y.astype(int)}, "data_range"),
        (lambda y: {"test": y[:9]}, "size is 256×9"),
        (lambda y: {"test": None}, "not an image"),
        (lambda y: {"test": b""}, "the test image: the file is empty"),
        (lambda y: {"test": y.tobytes()}, "not an image in a format"),
        (lambda y: {"test": "nowhere.png"}, "no such file"),
        (lambda y: {"metric": "psnr,ssim"}, "one metric"),
        (lambda y: {"mode": "hsv"}, "unknown colour mode"),
        (lambda y: {"jobs": 0}, "jobs"),
    ],
)
def test_nothing_is_guessed(photo, change, words):
    with pytest.raises(iqa_cli.InputError, match=words):
        iqa_cli.score(**{"reference": photo, "test": photo} | change(photo))


def test_an_undefined_score_is_raised(photo):
    with pytest.raises(iqa_cli.UndefinedScore, match="flat"):
        iqa_cli.score(np.zeros_like(photo), photo, "vif")


def test_compare_gives_the_rows_of_the_csv(iqa, folders, save, photo, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save("out/new.png", photo)
    frame = iqa_cli.compare(
        "ref", "out", metrics=["psnr", "de76"], modes="rgb,l", min={"psnr": 30}, ignore=[(0, 0, 9, 9)]
    )
    flags = "-m", "psnr,de76", "-c", "rgb,l", "--min", "psnr=30", "--ignore", "0,0,9,9", "-f", "csv"
    printed = pandas.read_csv(io.StringIO(iqa("compare", "ref", "out", *flags).out))
    pandas.testing.assert_frame_equal(frame, printed.fillna({"reference": "", "note": ""}), rtol=1e-9)
    assert list(frame.status) == ["ok", "failed", "unmatched", "ok"]


def test_a_data_range_that_does_not_apply_is_never_dropped_silently(iqa, save, photo, tmp_path):
    save("a.png", photo[..., 0] * np.uint16(16)), save("b.png", photo[..., 1] * np.uint16(16))
    assert "--data-range does not apply" in iqa("compare", "a.png", "b.png", "--data-range", 4095, "-f", "csv").out
    with pytest.warns(match="as an array"):
        iqa_cli.score(tmp_path / "a.png", tmp_path / "b.png", data_range=4095)


@pytest.mark.parametrize("extension", ["png", "tif"])
def test_pillow_does_not_cut_16_bits_unseen(photo, tmp_path, extension):
    paths = [tmp_path / f"{n}.{extension}" for n in (0, 100)]
    for path in paths:
        imagecodecs.imwrite(path, photo * np.uint16(256) + int(path.stem))
    with Image.open(paths[0]) as x, Image.open(paths[1]) as y:
        assert iqa_cli.score(x, y, "psnr") == pytest.approx(20 * np.log10(65535 / 100), abs=1e-3)
        x.load()
        assert iqa_cli.score(x, y, "psnr") == pytest.approx(20 * np.log10(65535 / 100), abs=1e-3)
        x.putpixel((0, 0), (1, 2, 3))
        with pytest.raises(iqa_cli.InputError, match="give its path"):
            iqa_cli.score(x, y, "psnr")


def test_compare_takes_any_paths_but_only_paths(folders, photo, tmp_path):
    assert len(iqa_cli.compare(tmp_path / "ref", (tmp_path / "out").glob("*.png"), "psnr")) == 2
    for wrong in ({"mask": photo}, {"test": photo}):
        with pytest.raises(iqa_cli.InputError, match="path"):
            iqa_cli.compare(**{"ref": tmp_path / "ref", "test": tmp_path / "out"} | wrong)


@pytest.mark.parametrize("function", [iqa_cli.score, assert_similar])
def test_what_may_mislead_is_a_warning_that_names_the_keyword(function, photo):
    deep, opaque = photo * np.uint16(16), np.full((*photo.shape[:2], 1), 254, np.uint8)
    with pytest.warns(match="both images use only 12 of 16 bits.*bits=12"):
        function(deep, deep)
    with pytest.warns(match="only the test image is transparent.*background="):
        function(photo, np.dstack([photo, opaque]))
    with pytest.warns(match="bottom of the data range.*data_range="):
        function(photo / 255, photo / 255, data_range=255)
    function(deep, deep, bits=12)  # Here, a warning would be an error.
