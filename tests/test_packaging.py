"""The package as users get it: built from a copy of the sources, and installed in an environment of its own.

The environments borrow this one's dependencies. Building fetches setuptools, as any `pip install` does.

These builds are not optimised, which is most of the compiler's work. The checkout's own build is, by the same
setup.py, and all the other tests run on it.
"""

import os
import platform
import re
import shutil
import site
import subprocess
import sys
import sysconfig
import venv
import zipfile
from pathlib import Path

import pytest
from PIL import Image
from skimage.metrics import structural_similarity

ROOT = Path(__file__).resolve().parents[1]
LIBRARY = "iqa_cli/kernels/_loops.abi3.so"
ENVIRONMENT = {key: value for key, value in os.environ.items() if key not in ("IQA_KERNELS", "PYTHONPATH")}
ENVIRONMENT |= {"PIP_COMPILE": "0", "PIP_DISABLE_PIP_VERSION_CHECK": "1"}  # These also reach the builds' own pip.
COMPILER = os.environ.get("CC") or sysconfig.get_config_var("CC") or "no-compiler"

needs_a_compiler = pytest.mark.skipif(not shutil.which(COMPILER.split()[0]), reason="there is no C compiler")


def run(*command, cwd, **variables):
    done = subprocess.run(command, cwd=cwd, env=ENVIRONMENT | variables, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done


@pytest.fixture(scope="module")
def sources(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sources")
    shutil.copytree(ROOT / "iqa_cli", folder / "iqa_cli", ignore=shutil.ignore_patterns("*.so", "__pycache__"))
    for name in ("pyproject.toml", "setup.py", "MANIFEST.in", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, folder)
    return folder


@pytest.fixture(scope="module")
def sdist(sources, tmp_path_factory):
    folder = tmp_path_factory.mktemp("sdist")
    run(sys.executable, "-m", "build", "--sdist", "--outdir", folder, sources, cwd=folder)
    return next(folder.glob("*.tar.gz"))


@pytest.fixture(scope="module")
def quick_compiler(tmp_path_factory):
    """A script for CC. CFLAGS would not do, since the flags of setup.py come after it."""
    script = tmp_path_factory.mktemp("compiler") / "cc"
    script.write_text(f'#!/bin/sh\nexec {COMPILER} "$@" -O0\n')
    script.chmod(0o755)
    return str(script)


@pytest.fixture(scope="module")
def wheel(sdist, quick_compiler):
    run(sys.executable, "-m", "pip", "wheel", "--no-deps", "--no-cache-dir", sdist, cwd=sdist.parent, CC=quick_compiler)
    return next(sdist.parent.glob("*.whl"))


def install(what, folder, **variables):
    """The `iqa` command of a new environment, which sees this one's packages but not its editable install."""
    venv.create(folder / "venv", symlinks=True)
    (packages,) = (folder / "venv").glob("lib/*/site-packages")
    pip = sys.executable, "-m", "pip", "--python", folder / "venv/bin/python"
    run(*pip, "install", "--no-deps", "--no-cache-dir", "--no-compile", what, cwd=folder, **variables)
    (packages / "borrowed.pth").write_text("\n".join(site.getsitepackages()))
    return folder / "venv/bin/iqa"


@pytest.fixture(scope="module")
def command(wheel, tmp_path_factory):
    """The `iqa` that the wheel installs."""
    return install(wheel, tmp_path_factory.mktemp("installed"))


def check_ssim(command, photo, folder):
    """Score a pair, and give what the command said on standard error."""
    x, y = photo[..., 0], photo[..., 1]
    Image.fromarray(x).save(folder / "x.png")
    Image.fromarray(y).save(folder / "y.png")
    done = run(command, "compare", "x.png", "y.png", "-m", "ssim", "-c", "gray", "-f", "plain", cwd=folder)
    expected = structural_similarity(x, y, gaussian_weights=True, use_sample_covariance=False)
    assert float(done.stdout) == pytest.approx(expected, abs=1e-6)
    return done.stderr


@needs_a_compiler
def test_a_wheel_from_the_sdist_runs_on_the_c_kernels(command, photo, tmp_path):
    assert "(kernels: C, " in run(command, "--version", cwd=tmp_path).stdout
    assert check_ssim(command, photo, tmp_path) == ""


@needs_a_compiler
def test_the_wheel_has_every_file_of_the_package_and_serves_every_python(wheel, sources):
    files = {path.relative_to(sources).as_posix() for path in (sources / "iqa_cli").rglob("*") if path.is_file()}
    with zipfile.ZipFile(wheel) as archive:
        assert {name for name in files if "/kernels/c/" not in name} <= set(archive.namelist())
    assert "-cp311-abi3-" in wheel.name


@needs_a_compiler
def test_a_wheel_gives_pytest_the_fixture_even_if_iqa_is_imported_first(command, tmp_path):
    python = command.with_name("python")
    (tmp_path / "test_ui.py").write_text("def test_gray(iqa_snapshot): iqa_snapshot([[0.5]])")
    program = "import iqa_cli, pytest; raise SystemExit(pytest.main(['-Werror', '--iqa-update', 'test_ui.py']))"
    run(python, "-c", program, cwd=tmp_path)
    assert (tmp_path / "iqa_snapshots/test_ui/test_gray.png").is_file()


@needs_a_compiler
@pytest.mark.skipif(
    (platform.system(), platform.machine()) != ("Linux", "x86_64") or not shutil.which("objdump"),
    reason="this needs objdump on x86-64 Linux",
)
def test_the_wheel_assumes_no_more_than_the_baseline(wheel, tmp_path):
    with zipfile.ZipFile(wheel) as archive:
        unoptimised = archive.extract(LIBRARY, tmp_path)
    newer = re.compile(r":\t(v\w+|k(mov|or|and)\w+|pshufb|pmov[sz]x\w+|pmulld|p?blendv\w+|popcnt|s[ah][lr]x|andn)\s")
    for library in (unoptimised, ROOT / LIBRARY):
        listing = run("objdump", "--disassemble", "--no-show-raw-insn", library, cwd=tmp_path).stdout
        functions = dict(re.findall(r"^\w+ <(.+)>:\n((?:.+\n)+)", listing, re.MULTILINE))
        found = {name for name, code in functions.items() if newer.search(code)}
        assert "ssim_loss_avx2" in found and "ssim_loss_baseline" in functions
        assert not {name for name in found if "_avx" not in name}


@needs_a_compiler
@pytest.mark.skipif(not shutil.which("git"), reason="this needs git")
def test_an_install_from_a_git_url_runs_on_the_c_kernels(sources, quick_compiler, photo, tmp_path):
    repository = shutil.copytree(sources, tmp_path / "repository")
    shutil.copy(ROOT / ".gitignore", repository)
    git = "git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"
    for step in (["init"], ["add", "."], ["commit", "--no-verify", "--message=All"]):
        run(*git, *step, cwd=repository)
    command = install(f"git+{repository.as_uri()}", tmp_path, CC=quick_compiler)
    assert "(kernels: C, " in run(command, "--version", cwd=tmp_path).stdout
    assert check_ssim(command, photo, tmp_path) == ""


def test_with_no_compiler_it_runs_on_the_twins_and_says_so(sdist, photo, tmp_path):
    command = install(sdist, tmp_path, CC=str(tmp_path / "no-such-compiler"))
    assert "(kernels: NumPy, many times slower" in run(command, "--version", cwd=tmp_path).stdout
    assert "install a C compiler" in check_ssim(command, photo, tmp_path)
