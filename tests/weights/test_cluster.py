"""On a Dask cluster it is the workers that need the weights."""

import pytest

from tests.processes import started, wait_until
from tests.runs.test_cluster import cluster  # noqa: F401


def with_weights(folder):
    return f"import os; os.environ['IQA_WEIGHTS'] = {str(folder)!r}"


def test_the_client_needs_none(iqa, cluster, backbones, folders, folder):  # noqa: F811
    cluster.add_worker(with_weights(backbones))
    run = "compare", "ref", "out", "--max", "lpips=0.01", "-f", "csv", "--maps", "maps", "-o", "report.html"
    remote = iqa(*run, "--scheduler", cluster.address)
    local = iqa(*run, env={"IQA_WEIGHTS": str(backbones)})
    assert (remote.code, remote.err) == (1, local.err)
    assert [float(row["lpips"]) for row in remote.rows] == pytest.approx([float(row["lpips"]) for row in local.rows])


def test_a_worker_without_them_stops_the_run_with_one_error(iqa, cluster, folders, folder, tmp_path):  # noqa: F811
    cluster.add_worker()
    (tmp_path / "ratings.csv").write_text("reference,test,score\nref/a.png,out/a.png,1\n")
    (tmp_path / "old.csv").write_text("earlier scores")
    for command in (
        "compare ref out -m lpips -o old.csv",
        "check ref out --max lpips=0.1",
        "approve ref out --failed-only --max lpips=0.1 --yes",
        "sweep jpeg ref -m lpips",
        "validate ratings.csv -m lpips",
    ):
        result = iqa(*command.split(), "--scheduler", cluster.address)
        [error] = result.err.splitlines()
        assert result.code == 2 and error.startswith("error: the worker tcp://127.0.0.1:")
        assert error.endswith(f"are not in {folder}; get them with `iqa weights get alex`")
    assert (tmp_path / "old.csv").read_text() == "earlier scores"


def test_so_does_one_that_joins_later(cluster, backbones, many, calls, folder, tmp_path):  # noqa: F811
    many(40)
    first = cluster.add_worker(with_weights(backbones))
    run = "compare", "ref", "out", "--plugin", "plugin.py", "-m", "counted:seconds=60,lpips"
    with started(*run, "--scheduler", cluster.address, cwd=tmp_path) as client:
        wait_until(calls)
        first.kill()
        cluster.add_worker()
        [error] = client.communicate()[1].splitlines()
    assert client.returncode == 2 and error.endswith("get them with `iqa weights get alex`")
