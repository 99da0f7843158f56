"""A real Dask scheduler and real worker processes, on loopback."""

import contextlib
import json
import os
import socket
import subprocess
import sys

import pytest
from PIL import Image

from iqa_cli.pairing import Pair
from iqa_cli.runs.cluster import batches
from tests.processes import started, wait_until

pytest.importorskip("distributed")

LOOPBACK = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
ANNOUNCE = """
def dask_setup(worker):
    async def announce():
        await worker
        open({joined!r}, "w").close()

    worker.loop.add_callback(announce)
"""
WITHOUT_IMAGES = """
import types, iqa_cli.runs.cluster as cluster
cluster.os = types.SimpleNamespace(path=types.SimpleNamespace(exists=lambda path: False))
"""
IMPATIENT = """
import iqa_cli, iqa_cli.runs.cluster
iqa_cli.runs.cluster.CONNECT_SECONDS = 0.5

@iqa_cli.metric(better="lower")
def unused(x, y): return 0
"""


class Cluster:
    def __init__(self, folder, stack):
        self.folder, self.stack = folder, stack
        file = folder / "scheduler.json"
        self.scheduler = self.start("scheduler", *LOOPBACK, "--port", 0, "--scheduler-file", file)
        wait_until(lambda: file.exists() and file.read_text().endswith("}"))
        self.address = json.loads(file.read_text())["address"]

    def start(self, *arguments):
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        return self.stack.enter_context(
            started("-m", "dask", *arguments, program=sys.executable, cwd=self.folder, **quiet)
        )

    def add_worker(self, preload=""):
        """Start a worker in a folder that is not the client's, and wait until it has joined."""
        script = self.folder / f"worker{len(os.listdir(self.folder))}.py"
        joined = script.with_suffix(".joined")
        script.write_text(ANNOUNCE.format(joined=str(joined)) + preload)
        worker = self.start("worker", self.address, *LOOPBACK, "--no-nanny", "--nthreads", 1, "--preload", script)
        wait_until(joined.exists)
        return worker


@pytest.fixture
def cluster(tmp_path_factory):
    with contextlib.ExitStack() as stack:
        yield Cluster(tmp_path_factory.mktemp("cluster"), stack)


@pytest.fixture(scope="module")
def scheduler(tmp_path_factory):
    """The address of a cluster with one worker, for the tests that do it no harm."""
    with contextlib.ExitStack() as stack:
        cluster = Cluster(tmp_path_factory.mktemp("cluster"), stack)
        cluster.add_worker()
        yield cluster.address


def test_a_run_survives_a_killed_worker_and_has_the_local_bytes(iqa, cluster, many, calls, tmp_path):
    many(80)
    (tmp_path / "out/5.png").write_bytes(b"")
    os.remove(tmp_path / "out/6.png")
    doomed, other = cluster.add_worker(), cluster.add_worker()
    run = "compare", "ref", "out", "--plugin", "plugin.py", "-m", "counted:seconds=0.05,ssim", "-c", "l"
    with started(*run, "--scheduler", cluster.address, "-o", "remote.csv", cwd=tmp_path) as client:
        wait_until(lambda: calls().count(doomed.pid) > 2)
        doomed.kill()
        assert client.poll() is None
        out, err = client.communicate()
    assert set(calls()) == {doomed.pid, other.pid}
    local = iqa(*run, "-o", "local.csv")
    assert (client.returncode, out, err) == (local.code, local.out, local.err)
    assert (tmp_path / "remote.csv").read_bytes() == (tmp_path / "local.csv").read_bytes()


def test_the_fields_of_patterns_come_back_from_a_cluster(iqa, scheduler, many):
    many(3)
    run = "compare", "ref/{name}.png", "{tool}/{name}.png", "-m", "psnr", "-f", "csv"
    remote = iqa(*run, "--scheduler", scheduler)
    assert [(row["name"], row["tool"]) for row in remote.rows] == [("0", "out"), ("1", "out"), ("2", "out")]
    assert remote.out == iqa(*run).out


def test_a_check_on_a_cluster_says_where_each_pair_changed(iqa, scheduler, save, photo, spotted):
    save("ref/a.png", photo), save("out/a.png", spotted)
    save("ref/b.gif", photo), save("out/b.gif", photo, save_all=True, append_images=[Image.fromarray(spotted)])
    local, remote = (iqa("check", "ref", "out", *flags) for flags in ([], ["--scheduler", scheduler]))
    assert remote == local and ", at " in local.out and "it has 2 frames" in local.out


def test_a_cluster_shaves_and_knows_the_modes_of_papers(iqa, scheduler, folders):
    run = "compare", "ref", "out", "-m", "psnr,ssim:border=zero", "-c", "y,y8", "-f", "csv"
    assert iqa(*run, "--shave", 4, "--scheduler", scheduler).out == iqa(*run, "--shave", 4).out != iqa(*run).out


def test_a_cluster_gives_the_size_and_colours_of_each_file(iqa, scheduler, folders):
    run = "compare", "ref", "out", "-m", "bytes,bpp,colours", "-f", "csv"
    local, remote = iqa(*run), iqa(*run, "--scheduler", scheduler)
    assert remote == local and local.code == 0


def test_the_studies_run_on_a_cluster(iqa, scheduler, many, save, photo, tmp_path):
    many(8)
    rows = [f"ref/{n}.png,out/{n}.png,{n * 3 % 8}" for n in range(8)]
    (tmp_path / "opinions.csv").write_text("\n".join(["reference,test,score", *rows]))
    for study in [("sweep", "jpeg,kmeans", save("a.png", photo), "--levels", "4,8"), ("validate", "opinions.csv")]:
        local, remote = (iqa(*study, "-m", "psnr", "-f", "csv", *flags) for flags in ([], ["--scheduler", scheduler]))
        assert remote == local and local.code == 0


@pytest.mark.parametrize(
    ("preload", "words"),
    [
        ("import iqa_cli.version; iqa_cli.version.VERSION = '0.0.1'", "has iqa 0.0.1"),
        ("import sys; sys.modules['iqa_cli'] = None", "has no iqa"),
        (WITHOUT_IMAGES, "cannot see"),
    ],
)
def test_a_worker_that_cannot_do_the_work(iqa, cluster, many, preload, words):
    many(2)
    cluster.add_worker(preload)
    result = iqa("compare", "ref", "out", "--scheduler", cluster.address)
    assert result.code == 2 and words in result.err and result.err.count("\n") == 1


def test_a_scheduler_that_dies(cluster, many, calls, tmp_path):
    many(80)
    cluster.add_worker()
    run = "compare", "ref", "out", "--plugin", "plugin.py", "-m", "counted:seconds=0.1", "--scheduler", cluster.address
    with started(*run, cwd=tmp_path) as client:
        wait_until(calls)
        cluster.scheduler.kill()
        _, err = client.communicate(timeout=180)
    assert client.returncode == 2 and "the cluster failed" in err and err.count("\n") == 1


def test_an_unreachable_scheduler(iqa, many, tmp_path):
    many(1)
    (tmp_path / "impatient.py").write_text(IMPATIENT)
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unused.getsockname()[1]}"
        result = iqa("compare", "ref", "out", "--plugin", "impatient.py", "--scheduler", address)
    assert result.code == 2 and "cannot reach a Dask scheduler" in result.err and result.err.count("\n") == 1


def test_batches_keep_a_references_tests_together():
    pairs = [Pair(reference, "", "") for reference in "aabbbcddddde"]
    assert ["".join(pair.reference for pair in batch) for batch in batches(pairs, 4)] == ["aa", "bbbc", "dddd", "de"]


def test_a_worker_serves_runs_whose_plug_ins_share_a_name(iqa, scheduler, many, tmp_path):
    many(1)
    for n in (1, 2):
        (tmp_path / f"{n}.py").write_text(f"import iqa_cli\n@iqa_cli.metric(better='lower')\ndef own(x, y): return {n}")
        flags = "--plugin", f"{n}.py", "-m", "own", "-c", "l", "-f", "plain", "--scheduler", scheduler
        assert iqa("compare", "ref", "out", *flags).out == f"{n}\n"
