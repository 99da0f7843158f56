"""Work is done once, and memory stays bounded, on any number of threads."""

import numpy as np
import pytest

import iqa_cli
from iqa_cli import kernels
from iqa_cli.images import ImageFile
from iqa_cli.runs import order
from iqa_cli.scoring import planes


@pytest.fixture
def decodes(monkeypatch, tmp_path):
    paths, decode = [], ImageFile.decode
    monkeypatch.setattr(ImageFile, "decode", lambda file: paths.append(file.path) or decode(file))
    monkeypatch.chdir(tmp_path)
    return paths


@pytest.mark.parametrize("jobs", [1, 4])
def test_a_reference_is_decoded_and_converted_once(save, photo, noisy, decodes, monkeypatch, jobs):
    for name in ("a.png", "b.png"):
        save(f"ref/{name}", photo), save(f"one/{name}", noisy(1)), save(f"two/{name}", noisy(2))
    conversions, convert = [], kernels.lab
    monkeypatch.setattr(kernels, "lab", lambda *arguments: conversions.append(1) or convert(*arguments))
    iqa_cli.compare("ref", ["one", "two"], jnd=1, jobs=jobs)
    assert len(decodes) == len(set(decodes)) == len(conversions) == 6


def test_byte_identical_files_are_decoded_once(save, photo, decodes):
    iqa_cli.compare(save("a.png", photo), save("b.png", photo))
    assert decodes == ["a.png"]


def test_references_that_come_back_in_a_later_block_are_decoded_again(save, photo, noisy, decodes, monkeypatch):
    monkeypatch.setattr(order, "BLOCK", 4)
    for name in ("a.png", "b.png", "c.png"):
        save(f"ref/{name}", photo), save(f"one/{name}", noisy(1)), save(f"two/{name}", noisy(2))
    iqa_cli.compare("ref", ["one", "two"], "psnr", jobs=1)
    assert [decodes.count(f"ref/{name}.png") for name in "abc"] == [1, 2, 2]


@pytest.mark.parametrize("jnd", [0, 2])
@pytest.mark.parametrize("channels", [[0, 1, 2], [0, 1, 2, 0], [1], [1, 0]])
def test_a_plane_at_a_time_gives_the_same_scores(save, photo, noisy, decodes, monkeypatch, jnd, channels):
    x, y = (pixels[..., channels].squeeze() for pixels in (photo, noisy(3)))
    arguments = save("a.png", x), save("b.png", y), "psnr,ssim,vif,gmsd,de76", "all"
    together = iqa_cli.compare(*arguments, jnd=jnd)
    monkeypatch.setattr(planes, "LARGE", 0)
    assert iqa_cli.compare(*arguments, jnd=jnd).equals(together)


@pytest.mark.parametrize("jnd", [0, 2])
@pytest.mark.parametrize("channels", [[0, 1, 2], [0, 1, 2, 0], [1]])
def test_pixel_errors_are_the_same_alone_as_beside_other_metrics(save, photo, noisy, decodes, jnd, channels):
    files = (
        save("a.bmp", np.tile(photo, (3, 2, 1))),
        save("b.tif", np.tile(noisy(3), (3, 2, 1))[..., channels].squeeze()),
    )
    alone, beside = (iqa_cli.compare(*files, metrics, "all", jnd=jnd) for metrics in ("psnr,md", "psnr,md,gmsd"))
    assert alone.equals(beside[alone.columns])
