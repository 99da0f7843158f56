"""Work is done once, and memory stays bounded, on any number of threads."""

import threading
import time

import numpy as np
import pytest

import iqa_cli
from iqa_cli import kernels
from iqa_cli.images import ImageFile
from iqa_cli.parallel import Team, holding, limits, spread
from iqa_cli.scoring import pictures, planes, references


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


def test_references_beyond_the_room_are_decoded_again(save, photo, noisy, decodes, monkeypatch):
    monkeypatch.setattr(references, "IDLE_PIXELS", photo[..., 0].size)
    for name in ("a.png", "b.png", "c.png"):
        save(f"ref/{name}", photo), save(f"one/{name}", noisy(1)), save(f"two/{name}", noisy(2))
    iqa_cli.compare("ref", ["one", "two"], "psnr", jobs=1)
    assert [decodes.count(f"ref/{name}.png") for name in "abc"] == [1, 2, 1]


@pytest.mark.parametrize("jnd", [0, 2])
@pytest.mark.parametrize("channels", [[0, 1, 2], [0, 1, 2, 0], [1], [1, 0]])
def test_a_plane_at_a_time_gives_the_same_scores(save, photo, noisy, decodes, monkeypatch, jnd, channels):
    x, y = (pixels[..., channels].squeeze() for pixels in (photo, noisy(3)))
    arguments = save("a.png", x), save("b.png", y), "psnr,ssim,vif,gmsd,de76", "all"
    together = iqa_cli.compare(*arguments, jnd=jnd)
    monkeypatch.setattr(planes, "LARGE", 0), monkeypatch.setattr(pictures, "LARGE", 0)
    assert iqa_cli.compare(*arguments, jnd=jnd).equals(together)


def test_pixels_in_flight_are_bounded():
    held, peaks, lock = [], [], threading.Lock()

    def work(pixels):
        with holding(pixels):
            with lock:
                held.append(pixels)
                peaks.append(list(held))
            time.sleep(0.005)
            with lock:
                held.remove(pixels)

    with Team(8, pixel_budget=100) as team:
        for future in [team.submit(work, pixels) for pixels in [40, 40, 40, 500, 10, 90, 30] * 4]:
            future.result()
    assert len(peaks) == 28 and all(sum(peak) <= 100 or peak == [500] for peak in peaks)


def test_spread_uses_spare_threads_and_raises_the_first_failure():
    meeting = threading.Barrier(3, timeout=60)
    with Team(3) as team:
        assert sorted(team.run(spread, lambda _: meeting.wait(), range(3))) == [0, 1, 2]
        nested = team.run(spread, lambda n: sum(spread(np.square, range(n))), range(5))
        with pytest.raises(ValueError, match="'x'"):
            team.run(spread, int, ["1", "x", "y"])
    assert nested == [0, 0, 1, 5, 14]


@pytest.mark.parametrize(
    ("membership", "files"),
    [
        (
            "0::/a/b",
            {"a/cpu.max": "150000 100000", "a/b/cpu.max": "max 100000", "a/b/memory.max": "1000", "memory.max": "max"},
        ),
        (
            "4:cpu,cpuacct:/docker/1\n3:memory:/docker/1",
            {
                "cpu/cpu.cfs_quota_us": "200000",
                "cpu/cpu.cfs_period_us": "100000",
                "memory/memory.limit_in_bytes": "1000",
            },
        ),
    ],
)
def test_a_containers_limits_are_read(tmp_path, membership, files):
    for path, text in {"proc/self/cgroup": membership, **{f"sys/fs/cgroup/{k}": v for k, v in files.items()}}.items():
        (tmp_path / path).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / path).write_text(text + "\n")
    assert (limits.cpu_quotas(str(tmp_path)), limits.memory_limits(str(tmp_path))) == ([2], [1000])


@pytest.mark.parametrize("jnd", [0, 2])
@pytest.mark.parametrize("channels", [[0, 1, 2], [0, 1, 2, 0], [1]])
def test_pixel_errors_are_the_same_alone_as_beside_other_metrics(save, photo, noisy, decodes, jnd, channels):
    files = (
        save("a.bmp", np.tile(photo, (3, 2, 1))),
        save("b.tif", np.tile(noisy(3), (3, 2, 1))[..., channels].squeeze()),
    )
    alone, beside = (iqa_cli.compare(*files, metrics, "all", jnd=jnd) for metrics in ("psnr,md", "psnr,md,gmsd"))
    assert alone.equals(beside[alone.columns])
