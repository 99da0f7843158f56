import csv
import gc
import io
import os
import shutil
import sys
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

# Every core has tests of its own, with which the threads of BLAS would only compete.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np
import pytest
from hypothesis import settings
from PIL import Image

from iqa_cli.cli import _keep_freed_memory
from tests.forking import Launcher, run_plainly

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=30)
settings.load_profile("seeded")

for preference in ("NO_COLOR", "FORCE_COLOR"):
    os.environ.pop(preference, None)

# No test sees the developer's own weights or torch's cache, or downloads from any server but its own.
NOWHERE = str(Path(__file__).with_name("no-such-folder"))
os.environ.update(IQA_WEIGHTS=NOWHERE, TORCH_HOME=NOWHERE, IQA_WEIGHTS_MIRROR="none", HF_ENDPOINT="none")

COMMAND = str(Path(sys.executable).with_name("iqa"))
TERMINAL = {"COLUMNS": "80", "PYTHONUTF8": "1"}
STARTING_ENVIRONMENT = dict(os.environ)

# On several cores these files start first, so that no core is left with one of them at the end.
SLOWEST = (
    "tests/docs/test_examples.py",
    "tests/metrics/test_golden.py",
    "tests/metrics/test_learned.py",
    "tests/kernels/test_sanitizers.py",
    "tests/test_packaging.py",
    "tests/metrics/test_contract.py",
    "tests/reports/test_html_in_browser.py",
    "tests/runs/test_cluster.py",
    "tests/weights/test_cluster.py",
    "tests/test_regression_example.py",
)


def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: not item.nodeid.startswith(SLOWEST))


def pytest_collection_finish():
    """Spare the tests what the command spares itself: collecting lasting objects, and faulting in freed arrays."""
    gc.freeze()
    _keep_freed_memory()


@pytest.fixture(scope="session")
def shared():
    """The folder of expected results and outside data that may lie beside the checkout."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not folder.is_dir():
        if os.environ.get("IQA_REQUIRE_SHARED"):
            pytest.fail(f"{folder} is missing")
        pytest.skip("the expected results are not beside the checkout")
    return folder


@pytest.fixture(scope="session")
def pngquant():
    """The path of the real program."""
    if not (path := shutil.which("pngquant")):
        (pytest.fail if os.environ.get("IQA_REQUIRE_PNGQUANT") else pytest.skip)("there is no pngquant on the PATH")
    return path


@pytest.fixture(scope="session")
def backbones():
    """The folder in which both networks are stored. It is IQA_WEIGHTS in the tests that ask for it."""
    folder = Path(__file__).resolve().parents[1] / "build" / "weights"
    if len(list(folder.glob("*.safetensors"))) < 2:
        reason = "the weights are not set up; run `make test-weights`"
        (pytest.fail if os.environ.get("IQA_REQUIRE_WEIGHTS") else pytest.skip)(reason)
    return folder


@pytest.fixture(autouse=True)
def _weights_where_asked_for(request):
    with pytest.MonkeyPatch.context() as patch:
        if "backbones" in request.fixturenames:
            patch.setenv("IQA_WEIGHTS", str(request.getfixturevalue("backbones")))
        yield


@pytest.fixture(scope="session")
def photo():
    """A 192×256 RGB crop of scikit-image's `coffee` (Rachel Michetti, CC0)."""
    from skimage import data

    pixels = data.coffee()[100:292, 150:406].copy()
    pixels.flags.writeable = False
    return pixels


@dataclass
class Result:
    code: int
    out: str
    err: str

    @property
    def rows(self):
        return list(csv.DictReader(io.StringIO(self.out)))


@pytest.fixture(scope="session")
def launcher():
    with closing(Launcher(STARTING_ENVIRONMENT | TERMINAL)) as launcher:
        yield launcher


@pytest.fixture
def iqa(tmp_path, launcher):
    """Run the real command in the test's own folder. A traceback or a Python warning fails the test.

    It is forked with its imports done, unless `fork` is false: see forking.py.
    """

    def run(*arguments, env=None, input="", cwd=tmp_path, fork=True):
        launch = launcher.run if fork else run_plainly
        done = launch([COMMAND, *map(str, arguments)], cwd, os.environ | TERMINAL | (env or {}), input)
        assert "Traceback" not in done.stderr and "Warning: " not in done.stderr, done.stderr
        return Result(done.returncode, done.stdout, done.stderr)

    return run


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


def write_image(path, pixels, **options):
    path.parent.mkdir(parents=True, exist_ok=True)
    Image.fromarray(np.asarray(pixels)).save(path, **{"compress_level": 1} | options)


@pytest.fixture
def save(tmp_path):
    """Write pixels to a path inside the test's folder, in the format of its extension unless one is given."""

    def write(name, pixels, **options):
        write_image(tmp_path / name, pixels, **options)
        return name

    return write


@pytest.fixture
def save_file(save, tmp_path):
    """Like `save`, but it gives the file's whole path."""
    return lambda name, pixels, **options: tmp_path / save(name, pixels, **options)


@pytest.fixture(scope="session")
def noisy(photo):
    def add(sigma):
        noise = np.random.default_rng(0).normal(0, sigma, photo.shape)
        return (photo + noise).round().clip(0, 255).astype(np.uint8)

    return add


@pytest.fixture(scope="session")
def _folders_to_copy(tmp_path_factory, photo, noisy):
    root = tmp_path_factory.mktemp("folders")
    for name, sigma in {"a.png": 2, "b.png": 20, "sub/c.png": 0}.items():
        write_image(root / "ref" / name, photo)
        write_image(root / "out" / name, noisy(sigma))
    return root


@pytest.fixture
def folders(_folders_to_copy, tmp_path):
    """ref/ and out/, with a.png a little noisy, b.png very noisy, and sub/c.png unchanged."""
    shutil.copytree(_folders_to_copy, tmp_path, dirs_exist_ok=True, copy_function=shutil.copy)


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


@pytest.fixture(scope="session")
def spotted(photo):
    """The photo with a green patch at X,Y,W,H = 150,40,20,10."""
    pixels = photo.copy()
    pixels[40:50, 150:170] = 0, 255, 0
    pixels.flags.writeable = False
    return pixels


@pytest.fixture
def texts_of(tmp_path):
    """The lines of text in an SVG file."""
    return lambda name: [element.text for element in ElementTree.parse(tmp_path / name).findall(".//{*}text")]


@pytest.fixture
def files(tmp_path, monkeypatch):
    """Work in an empty folder, and make empty files in it by name."""
    monkeypatch.chdir(tmp_path)

    def make(*names):
        for path in map(Path, names):
            path.parent.mkdir(parents=True, exist_ok=True)
            path.touch()

    return make
