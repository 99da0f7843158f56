import numpy as np
import pytest
from PIL import Image

COUNTING_PLUGIN = '''
import os, time
from iqa_cli import metric

@metric(better="lower", identical=0.0)
def counted(reference, test, *, seconds: float = 0.0):
    """The mean difference, with a line in a log for every call."""
    with open(os.path.join(os.path.dirname(__file__), "calls.log"), "a") as log:
        log.write(f"{os.getpid()}\\n")
    time.sleep(seconds)
    return abs(reference - test).mean()
'''


@pytest.fixture
def save(tmp_path):
    """Write pixels to a path inside the test's folder."""

    def write(name, pixels):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        Image.fromarray(np.asarray(pixels)).save(path)
        return name

    return write


@pytest.fixture
def noisy(photo):
    def add(sigma):
        noise = np.random.default_rng(0).normal(0, sigma, photo.shape)
        return (photo + noise).round().clip(0, 255).astype(np.uint8)

    return add


@pytest.fixture
def folders(save, photo, noisy):
    """ref/ and out/, with a.png a little noisy, b.png very noisy, and sub/c.png unchanged."""
    for name, sigma in {"a.png": 2, "b.png": 20, "sub/c.png": 0}.items():
        save(f"ref/{name}", photo)
        save(f"out/{name}", noisy(sigma))


@pytest.fixture
def many(save):
    """Make so many small pairs in ref/ and out/, each with a score of its own."""

    def make(count):
        rng = np.random.default_rng(0)
        for n in range(count):
            save(f"ref/{n}.png", rng.integers(0, 256, (16, 16, 3), np.uint8))
            save(f"out/{n}.png", rng.integers(0, 256, (16, 16, 3), np.uint8))

    return make


@pytest.fixture
def calls(tmp_path):
    """Write plugin.py, whose metric `counted` logs its calls. Gives the process ids logged so far."""
    (tmp_path / "plugin.py").write_text(COUNTING_PLUGIN)
    (tmp_path / "calls.log").touch()
    return lambda: [int(line) for line in (tmp_path / "calls.log").read_text().split()]
