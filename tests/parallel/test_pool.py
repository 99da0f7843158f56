"""The thread pool, and the bounds on cores and memory."""

import threading
import time

import numpy as np
import pytest

from iqa_cli.parallel import ThreadPool, limits, parallel_map, reserve_pixels


def test_pixels_in_flight_are_bounded():
    held, peaks, lock = [], [], threading.Lock()

    def work(pixels):
        with reserve_pixels(pixels):
            with lock:
                held.append(pixels)
                peaks.append(list(held))
            time.sleep(0.005)
            with lock:
                held.remove(pixels)

    with ThreadPool(8, pixel_budget=100) as pool:
        for future in [pool.submit(work, pixels) for pixels in [40, 40, 40, 500, 10, 90, 30] * 4]:
            future.result()
    assert len(peaks) == 28 and all(sum(peak) <= 100 or peak == [500] for peak in peaks)


def test_parallel_map_uses_spare_threads_and_raises_the_first_failure():
    meeting = threading.Barrier(3, timeout=60)
    with ThreadPool(3) as pool:
        assert sorted(pool.run(parallel_map, lambda _: meeting.wait(), range(3))) == [0, 1, 2]
        nested = pool.run(parallel_map, lambda n: sum(parallel_map(np.square, range(n))), range(5))
        with pytest.raises(ValueError, match="'x'"):
            pool.run(parallel_map, int, ["1", "x", "y"])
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
    tree = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    tree["proc/self/cgroup"] = membership
    for path, text in tree.items():
        (tmp_path / path).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / path).write_text(text + "\n")
    assert (limits.cpu_quotas(str(tmp_path)), limits.memory_limits(str(tmp_path))) == ([2], [1000])
