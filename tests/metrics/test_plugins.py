import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from iqa_cli.errors import InputError
from iqa_cli.metrics import parse_metric, require_built_in
from iqa_cli.metrics.registry.plugins import using_plugins
from iqa_cli.metrics.spot import spot

ROOT = Path(__file__).parents[2]
EXAMPLE = ROOT / "examples" / "plugin.py"


def plugin(body="return 7", name="mine", declared="better='lower'", options=""):
    return f"from iqa_cli import *\n@metric({declared})\ndef {name}(x, y{options}):\n    {body}\n"


@pytest.fixture
def run(iqa, files, tmp_path):
    """Score the pair in gray with a plug-in of the given source."""

    def with_source(source, metric="mine"):
        (tmp_path / "mine.py").write_text(source, "utf-8")
        return iqa("compare", *files, "--plugin", "mine.py", "-m", metric, "-c", "gray", "-f", "csv")

    return with_source


@pytest.fixture
def install(tmp_path):
    """Lay out a package as pip would, and give the environment in which it is found."""

    def with_source(source, entry="extra"):
        record = tmp_path / "site" / f"{entry}-1.0.dist-info"
        record.mkdir(parents=True)
        (record / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {entry}\nVersion: 1.0\n")
        (record / "entry_points.txt").write_text(f"[iqa_cli.metrics]\n{entry} = {entry}_metrics\n")
        (record.parent / f"{entry}_metrics.py").write_text(source)
        return {"PYTHONPATH": str(record.parent)}

    return with_source


def test_the_example(iqa, files, photo, noisy_photo):
    [row] = iqa("compare", *files, "-m", "changed:by=8,pearson", "-c", "rgb", "--plugin", EXAMPLE, "-f", "csv").rows
    assert float(row["changed:by=8"]) == pytest.approx(100 * (abs(photo - 1.0 * noisy_photo) > 8).any(axis=2).mean())
    correlations = [np.corrcoef(photo[..., k].flat, noisy_photo[..., k].flat)[0, 1] for k in range(3)]
    assert float(row["pearson_rgb"]) == pytest.approx(np.mean(correlations))


def test_the_example_gives_its_reason_for_a_flat_image(iqa, files):
    [row] = iqa("compare", "#808080", files[1], "--plugin", EXAMPLE, "-m", "pearson", "-c", "l", "-f", "csv").rows
    assert row["pearson_l"] == "" and "an image is flat" in row["note"]


def test_the_plugin_in_the_docs(run):
    source = re.search("```python\n(.*?)```", (ROOT / "docs/reference/plugins.md").read_text("utf-8"), re.S)[1]
    [row] = run(source, "p99,p99:percent=95").rows
    assert 0 < float(row["p99:percent=95_gray"]) < float(row["p99_gray"]) < 30


def test_options_take_the_type_of_their_default(run):
    source = plugin("return n * scale + on + len(word)", options=", *, n=1, scale=1.0, on=False, word=''")
    label = "mine:n=3:scale=0.5:on=true:word=abcd"
    assert float(run(source, label).rows[0][f"{label}_gray"]) == 6.5


def test_annotations_may_be_postponed(run):
    source = "from __future__ import annotations\n" + plugin("return n", options=": NotImported, *, n: int = 1")
    assert float(run(source, "mine:n=3").rows[0]["mine:n=3_gray"]) == 3
    assert "a whole number" in run(source, "mine:n=0.5").err


def test_nan_is_an_empty_cell_with_a_note(run):
    result = run(plugin("return float('nan')"))
    assert (result.code, result.rows[0]["mine_gray"]) == (0, "") and "no number" in result.rows[0]["note"]


@pytest.mark.parametrize(
    ("body", "said"), [("return 1 / 0", "ZeroDivisionError"), ("pass", "TypeError"), ("x -= y", "read-only")]
)
def test_a_metric_that_fails_makes_an_error_row(run, body, said):
    result = run(plugin(body))
    [row] = result.rows
    assert (result.code, row["status"]) == (2, "error") and "mine" in row["note"] and said in row["note"]


@pytest.mark.parametrize(
    ("source", "said"),
    [
        ("def broken(:", "SyntaxError"),
        ("\nimport not_installed", "line 2: ModuleNotFoundError"),
        ("raise SystemExit(0)", "failed to load"),
        ("x = 1", "adds no metric"),
        (plugin(name="ssim"), "already a metric named ssim"),
        (plugin(name="all"), "cannot name a metric"),
        (plugin(declared="better='more'"), "'higher', 'lower' or 'nearer'"),
        (plugin(declared="better='nearer'"), "`identical`"),
        (plugin(declared=""), "better"),
        (plugin(options=", *, size"), "size has no default"),
        (plugin(options=", *, size: 'Unknown' = 1"), "NameError"),
    ],
)
def test_a_broken_file_gets_one_line(run, source, said):
    result = run(source)
    assert (result.code, result.out) == (2, "")
    assert said in result.err and len(result.err.splitlines()) == 1


def test_a_missing_file_is_named(iqa, files):
    result = iqa("compare", *files, "--plugin", "nowhere.py")
    assert result.code == 2 and "nowhere.py" in result.err


def test_an_installed_metric_needs_no_flag(iqa, files, install):
    env = install(plugin())
    for metrics in ("mine", "all"):
        assert float(iqa("compare", *files, "-m", metrics, "-c", "l", "-f", "csv", env=env).rows[0]["mine_l"]) == 7
    assert "mine" in iqa("metrics", env=env).out


def test_a_broken_package_is_named_and_spares_the_built_in_metrics(iqa, files, install):
    env = install("import not_installed")
    result = iqa("compare", *files, "-m", "mine", env=env)
    assert result.code == 2 and "extra_metrics" in result.err and "not_installed" in result.err
    assert iqa("compare", *files, env=env).code == 0


OWN_SPOT = plugin(name="spot")
SPOT_IN_GRAY = "-m", "spot", "-c", "gray", "-f", "csv"


def test_a_file_keeps_the_name_of_a_later_metric(run):
    assert float(run(OWN_SPOT, "spot").rows[0]["spot_gray"]) == 7


def test_a_package_keeps_the_name_of_a_later_metric(iqa, files, install):
    [row] = iqa("compare", *files, *SPOT_IN_GRAY, env=install(OWN_SPOT)).rows
    assert float(row["spot_gray"]) == 7


def test_a_program_keeps_the_name_of_a_later_metric(files, tmp_path):
    program = OWN_SPOT + "print(score('a.png', 'b.png', 'spot'))"
    assert float(subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path)) == 7


def test_two_plugins_cannot_share_the_name_of_a_later_metric(iqa, files, tmp_path):
    for name in ("one.py", "two.py"):
        (tmp_path / name).write_text(OWN_SPOT)
    result = iqa("compare", *files, "--plugin", "one.py", "--plugin", "two.py")
    assert result.code == 2 and "already a metric named spot" in result.err


def test_a_broken_package_stops_a_later_metric_only_if_it_is_named_after_it(iqa, files, install):
    assert iqa("compare", *files, *SPOT_IN_GRAY, env=install("import not_installed")).code == 0
    result = iqa("compare", *files, *SPOT_IN_GRAY, env=install("import not_installed", entry="spot"))
    assert result.code == 2 and "not_installed" in result.err


def test_a_broken_package_does_not_cost_the_next_one_its_name(iqa, files, install):
    install("import not_installed", entry="broken")
    assert float(iqa("compare", *files, *SPOT_IN_GRAY, env=install(OWN_SPOT)).rows[0]["spot_gray"]) == 7


def test_a_worker_uses_the_metric_that_the_client_meant():
    ours = parse_metric("spot")
    with using_plugins({"mine.py": OWN_SPOT.encode()}):
        theirs = parse_metric("spot")
        assert theirs.metric.function(None, None) == 7 and ours.metric.function is spot
        with pytest.raises(InputError, match=r"mine\.py: a plug-in's metric is named spot"):
            require_built_in("spot")
    assert parse_metric("spot") == ours
    with pytest.raises(InputError, match="the plug-in that defines spot is missing"):
        _ = theirs.metric


def test_a_check_never_judges_a_plugins_metric_by_our_limit(iqa, files, install):
    env = install(plugin("return 0", name="spot"))
    result = iqa("check", *files, env=env)
    assert result.code == 2 and "extra_metrics: a plug-in's metric is named spot" in result.err
    assert iqa("check", *files, "--max", "spot=0", env=env).code == 0
