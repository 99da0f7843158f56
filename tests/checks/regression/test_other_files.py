"""Animations, files of several pages and vector files are never skipped."""

import io

import imagecodecs
import numpy as np
import pytest
import tifffile

from iqa_cli.errors import InputError
from iqa_cli.images import ReadOptions
from iqa_cli.images.contents import read_frame
from tests.checks.regression.pages import PATCH, boxes_in, is_around, page, statuses
from tests.images.makers import jxl, pillow, pnm

FIRST, SECOND, THIRD = page(), page(faint_patch=True), page()[::-1]
CHANGED = page(faint_patch=True, patch=True)


def by_pillow(kind, **defaults):
    return lambda frames, **options: pillow(frames[0], kind, more=frames[1:], **defaults | options)


WRITERS = {
    "gif": by_pillow("GIF"),
    "png": by_pillow("PNG"),
    "webp": by_pillow("WEBP", lossless=True),
    "avif": by_pillow("AVIF", quality=100, subsampling="4:4:4", speed=10),
    "jxl": lambda frames: jxl(np.stack(frames)),
    "tif": by_pillow("TIFF"),
}


@pytest.mark.parametrize("extension", WRITERS)
def test_a_changed_frame_is_named_and_boxed_and_can_be_accepted(iqa, write, accept, tmp_path, extension):
    write(f"ref/a.{extension}", WRITERS[extension]([FIRST, SECOND, THIRD]))
    test = write(f"out/a.{extension}", WRITERS[extension]([FIRST, CHANGED, THIRD]))
    (row,) = iqa("check", "ref", "out", "-f", "csv").rows
    assert " 2 of 3: spot" in row["note"] and is_around(boxes_in(row["note"])[0], PATCH)
    assert np.abs(read_frame(str(tmp_path / test), 1, ReadOptions()).pixels - CHANGED.astype(int)).max() <= 2
    assert accept("ref", "out") == [f"replace ref/a.{extension}"]


@pytest.mark.parametrize("extension", WRITERS)
def test_frames_that_differ_harmlessly_pass(iqa, write, extension):
    reference = write(f"a.{extension}", WRITERS[extension]([FIRST, SECOND]))
    test = write(f"b.{extension}", WRITERS[extension]([FIRST, SECOND + 1]))
    result = iqa("check", reference, test)
    assert result.code == 0 and "checked " in result.out
    assert iqa("check", reference, test, "--strict").code == 1


@pytest.mark.parametrize(
    ("frames", "options", "words"),
    [
        ([FIRST, SECOND, THIRD], {}, "it has 3 frames but the reference has 2"),
        ([FIRST], {}, "it has 1 frame but the reference has 2"),
        ([FIRST, SECOND], {"duration": [100, 250]}, "frame 2 lasts 250 ms but the reference's lasts 100 ms"),
        ([FIRST, SECOND], {"loop": 5}, "times but the reference plays for ever"),
        ([FIRST[:120], SECOND[:120]], {}, "frame 1 of 2, the worst of 2 that fail: its size is 240×120"),
    ],
)
@pytest.mark.parametrize("extension", ["gif", "png", "webp"])
def test_an_animation_that_plays_otherwise_fails(iqa, write, extension, frames, options, words):
    usual = {"duration": 100, "loop": 0}
    reference = write(f"a.{extension}", WRITERS[extension]([FIRST, SECOND], **usual))
    result = iqa("check", reference, write(f"b.{extension}", WRITERS[extension](frames, **usual | options)))
    assert result.code == 1 and words in result.out


@pytest.mark.parametrize(
    ("extension", "encode"),
    [
        ("png", imagecodecs.apng_encode),
        ("avif", lambda frames: imagecodecs.avif_encode(frames, level=100, bitspersample=10, speed=10)),
    ],
)
def test_deep_frames_keep_all_their_bits(iqa, write, extension, encode):
    old = np.full((2, 16, 16, 3), 512, np.uint16)
    new = old.copy()
    new[1, 3, 4] += 1
    files = write(f"a.{extension}", encode(old)), write(f"b.{extension}", encode(new))
    assert "frame 2 of 2: 1 pixel changed, at 4,3,1,1" in iqa("check", *files, "--strict").out


def test_an_animation_that_is_cut_off_is_trouble_and_is_not_approved(iqa, write):
    whole = WRITERS["png"]([FIRST, page(noise=True)])
    files = write("a.png", whole), write("b.png", whole[:-2000])
    for result in iqa("check", *files), iqa("approve", *files, "--yes"):
        assert result.code == 2 and "error: b.png: " in result.err


def test_a_frame_that_is_not_there_is_an_error(write, tmp_path):
    with pytest.raises(InputError, match="no frame 3"):
        read_frame(str(tmp_path / write("a.gif", WRITERS["gif"]([FIRST, SECOND]))), 2, ReadOptions())


def test_a_small_second_page_is_checked_too(iqa, write):
    reference = write("a.tif", WRITERS["tif"]([FIRST, THIRD[::2, ::2]]))
    test = write("b.tif", WRITERS["tif"]([FIRST, CHANGED[::-2, ::2]]))
    assert "page 2 of 2: spot" in iqa("check", reference, test).out


def volume(frames):
    file = io.BytesIO()
    tifffile.imwrite(file, np.stack(frames)[..., 0], volumetric=True, tile=(16, 16), photometric="minisblack")
    return file.getvalue()


@pytest.mark.parametrize(
    ("extension", "old", "new"),
    [
        ("svg", "<svg/>", "<svg></svg>"),
        ("PDF", "%PDF-1.4 a", "%PDF-1.4 b"),
        ("eps", "%!PS a", "%!PS b"),
        ("ppm", pnm(FIRST, 255) * 2, pnm(SECOND, 255) * 2),
        ("tif", volume([FIRST, FIRST]), volume([FIRST, SECOND])),
    ],
    ids=["svg", "pdf", "eps", "ppm-stream", "tiff-volume"],
)
def test_what_is_not_decoded_is_compared_by_bytes(iqa, write, accept, extension, old, new):
    for name, content in {"ref/a": old, "out/a": new, "ref/b": old, "out/b": old}.items():
        write(f"{name}.{extension}", content)
    changed, same = iqa("check", "ref", "out", "-f", "csv").rows
    assert (changed["status"], same["status"]) == ("failed", "ok") and "compared by bytes" in changed["note"]
    assert accept("ref", "out") == [f"replace ref/a.{extension}"]


def test_a_vector_file_in_a_pipe_is_known_by_its_content(shell):
    result = shell("iqa check <(printf '<svg/>\\n') <(printf '<svg/>\\r\\n')")
    assert result.code == 1 and "SVG file is compared by bytes; only its line ends differ" in result.out


@pytest.mark.parametrize(("content", "words"), [("", "empty"), ("version https://git-lfs.github.com/spec/v1", "LFS")])
def test_equal_bytes_that_are_no_picture_are_trouble(iqa, write, content, words):
    result = iqa("check", write("a.pdf", content), write("b.pdf", content))
    assert result.code == 2 and words in result.err


def test_a_vector_file_stands_in_for_no_other_format(iqa, save, write):
    save("ref/a.png", page()), write("ref/a.svg", "<svg/>")
    save("out/a.bmp", page()), write("out/a.pdf", "%PDF")
    result = iqa("check", "ref", "out", "-f", "csv")
    assert statuses(result) == {"a.bmp": "ok", "a.pdf": "unmatched", "a.svg": "unmatched"}
