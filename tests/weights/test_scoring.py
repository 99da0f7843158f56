"""What the learned metrics do to a run, with their weights and without them."""

import subprocess
import sys

import pytest

import iqa_cli
from iqa_cli.metrics import parse_metrics
from iqa_cli.settings.later_metrics import as_when_saved
from iqa_cli.settings.layers import Layer
from iqa_cli.testing import assert_similar
from tests.pytest_plugin.conftest import Project

PLUGIN = """
from iqa_cli import metric

@metric(better="lower", takes="rgb")
def lpips(x, y):
    return 7.0
"""


@pytest.fixture
def pair(save, photo, noisy, tmp_path):
    save("ref/a.png", photo[:40, :40])
    save("out/a.png", noisy(20)[:40, :40])
    (tmp_path / "ratings.csv").write_text("reference,test,score\n" + "ref/a.png,out/a.png,1\n")


@pytest.mark.parametrize(
    "command",
    [
        "compare ref out -m psnr,lpips -o old.csv --maps new",
        "compare ref out --max lpips=0.1 -o old.csv",
        "compare ref out --config override.toml -o old.csv",
        "check ref out --max lpips=0.1 -o old.csv",
        "approve ref out --failed-only --max lpips=0.1 --yes",
        "sweep jpeg ref -m lpips --save new -o old.csv",
        "validate ratings.csv -m lpips -o old.csv",
        "metrics --time -m lpips -o old.csv",
    ],
)
def test_a_command_stops_before_any_work(iqa, pair, folder, tmp_path, command):
    (tmp_path / "old.csv").write_text("earlier scores")
    (tmp_path / "override.toml").write_text('[[overrides]]\nglob = "a.png"\nmax = { lpips = 0.1 }')
    result = iqa(*command.split())
    assert (result.code, result.out) == (2, "")
    assert result.err == f"error: the weights of AlexNet are not in {folder}; get them with `iqa weights get alex`\n"
    assert (tmp_path / "old.csv").read_text() == "earlier scores" and not (tmp_path / "new").exists()


@pytest.mark.parametrize(
    ("metrics", "names"), [("dists", ["vgg"]), ("lpips:net=vgg,dists", ["vgg"]), ("dists,lpips", ["alex", "vgg"])]
)
def test_one_line_has_every_command_even_for_identical_images(iqa, pair, folder, metrics, names):
    [line] = iqa("compare", "ref", "ref", "-m", metrics).err.splitlines()
    assert line.split("`")[1::2] == [f"iqa weights get {name}" for name in names]


def test_python_stops_before_it_reads_an_image(folder):
    for call in (
        lambda: iqa_cli.score("absent.png", "absent.png", "dists"),
        lambda: iqa_cli.compare("absent", "absent", max={"dists": 0.1}),
        lambda: assert_similar("absent.png", "absent.png", max={"dists": 0.1}),
    ):
        with pytest.raises(iqa_cli.InputError, match=r"^the weights of VGG-16 .* `iqa weights get vgg`"):
            call()


def test_a_snapshot_gives_the_command(folder, tmp_path):
    project = Project(tmp_path)
    project.write("test_page.py", "def test_page(iqa_snapshot): iqa_snapshot(page(), max={'lpips': 0.1})")
    result = project.run()
    assert result.code == 1 and "get them with `iqa weights get alex`" in result.out


def test_what_scores_no_learned_metric_needs_no_weights(iqa, pair, folder, tmp_path):
    (tmp_path / "scores.csv").write_text("reference,test,status,lpips,note\na.png,b.png,ok,0.25,\n")
    (tmp_path / "iqa.toml").write_text('[[overrides]]\nglob = "none.png"\nmax = { lpips = 0.1 }')
    assert "0.25" in iqa("summary", "scores.csv").out
    assert iqa("compare", "ref", "out").code == 0
    [row] = iqa("compare", "ref", "out", "--no-config", "-m", "all", "-f", "csv").rows
    assert row["status"] == "ok" and not {"lpips", "dists"} & set(row)
    assert iqa("approve", "ref", "out", "--yes").code == 0


def test_the_catalogue_says_how_to_get_the_weights(iqa, folder):
    assert "In need of weights, and not in `-m all`: dists, lpips." in iqa("metrics").out
    entry = " ".join(iqa("metrics", "lpips").out.split())
    assert "`iqa weights get alex` for lpips, or `iqa weights get vgg` for lpips:net=vgg" in entry


def test_a_learned_metric_beside_all_is_not_taken_for_a_later_part_of_it():
    [layer], [message] = as_when_saved([Layer({"metrics": parse_metrics(["all,lpips"])})], "old.csv", ["psnr_rgb"])
    assert "lpips" not in message and layer.values["metrics"][-1].name == "lpips"


def test_a_plugin_keeps_the_name_and_needs_no_weights(iqa, pair, folder, tmp_path):
    (tmp_path / "plugin.py").write_text(PLUGIN)
    [row] = iqa("compare", "ref", "out", "--plugin", "plugin.py", "-m", "all", "-c", "l", "-f", "csv").rows
    columns = list(row)
    assert float(row["lpips"]) == 7 and columns[columns.index("lpips") - 1] == "vsnr_l"
    assert "Weights" not in iqa("metrics", "lpips", "--plugin", "plugin.py").out


@pytest.mark.parametrize(("metric", "absent"), [("psnr", "iqa_cli.weights"), ("lpips", "http.client")])
def test_scoring_loads_no_code_that_downloads(backbones, pair, tmp_path, metric, absent):
    command = [sys.executable, "-X", "importtime", "-m", "iqa_cli", "compare", "ref", "out", "-m", metric]
    imports = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True).stderr
    assert "iqa_cli.scoring" in imports and absent not in imports
