"""The kernels' tests once more, on a build that stops at any stray access or undefined behaviour."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


def test_the_kernels_are_clean_under_asan_and_ubsan(tmp_path):
    if sys.platform != "linux" or not shutil.which("gcc"):
        pytest.skip("this needs GCC on Linux")
    runtime = subprocess.check_output(["gcc", "-print-file-name=libasan.so"], text=True).strip()
    if not os.path.isabs(runtime):
        pytest.skip("GCC's sanitizers are not installed")

    # Unoptimised, the instruction sets all make the same accesses, so one stands for all.
    library = tmp_path / "loops.so"
    flags = ["-O0", "-DBASELINE_ONLY", "-shared", "-fPIC", "-fopenmp-simd", "-fno-sanitize-recover"]
    sources = sorted((ROOT / "iqa_cli/kernels/c").glob("*.c"))
    subprocess.run(["gcc", *flags, "-fsanitize=address,undefined", *sources, "-o", library, "-lm"], check=True)

    files = sorted(ROOT.glob("tests/kernels/test_*twins.py"))
    tests = [*files, "-k", "baseline and not (black or white or every_colour)"]
    # The kernels allocate and free nothing, so it would be of no use to remember who did.
    options = "detect_leaks=0:malloc_context_size=0:quarantine_size_mb=8"
    sanitizing = {"IQA_TEST_LIBRARY": str(library), "LD_PRELOAD": runtime, "ASAN_OPTIONS": options}
    done = subprocess.run(
        [sys.executable, "-m", "pytest", "-qxs", "-p", "no:cacheprovider", *tests],
        cwd=ROOT,
        env=os.environ | sanitizing,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
