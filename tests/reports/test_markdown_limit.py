"""The Markdown of a check fits a pull-request comment."""

import io
import re

import pytest

from iqa_cli import reports
from iqa_cli.checks.thresholds import Thresholds
from iqa_cli.checks.verdicts import Checks
from iqa_cli.pairing import Pair
from iqa_cli.reports.comparison import report_of
from iqa_cli.runs.comparison import Comparison
from iqa_cli.scoring.notes import Note
from iqa_cli.scoring.rows import Row
from iqa_cli.settings.layers import Layer
from iqa_cli.settings.options import parse_options
from iqa_cli.settings.overrides import LayeredSettings


def markdown(rows, metric="spot", is_checked=True, messages=(), failed_only=False):
    """The output for some scored rows, once they are judged."""
    options = {"metrics": metric, "max": {metric: 1}} if is_checked else {"metrics": metric}
    settings = LayeredSettings([Layer(parse_options(options))])
    checks = Checks(Thresholds(settings))
    comparison = Comparison([row.pair for row in rows], settings, checks, messages=messages)
    comparison.rows = list(map(checks.judge, rows))
    for row in comparison.rows:
        comparison.tally.add(row)
    stream = io.StringIO()
    reports.write("markdown", report_of(comparison, failed_only), stream)
    return stream.getvalue()


def scored(name, score, metric="spot", note=""):
    return Row(Pair(f"ref/{name}", f"new/{name}", name), "ok", {metric: score}, (Note(note),) if note else ())


def names_in(text):
    return re.findall(r"^\| (\S+\.png) \|", text, re.MULTILINE)


def left_out(text):
    return int(re.search(r"Rows left out to fit a comment: (\d+)", text)[1])


@pytest.mark.parametrize("metric", ["spot", "de76"])
def test_the_worst_rows_are_kept_and_the_others_counted(metric):
    text = markdown([scored(f"{'x' * 60}{n}.png", n, metric) for n in range(3000)], metric)
    shown = names_in(text)
    assert 64_000 < len(text.encode()) < 65_000 and len(shown) + left_out(text) == 3000
    assert shown == [f"{'x' * 60}{2999 - n}.png" for n in range(len(shown))]
    assert "3000 pairs: 2 ok, 2998 failed" in text and "x2999.png: " in text and "- and 2948 more" in text


@pytest.mark.parametrize("letter", ["&", "😀", "\x07", "\udce9"])
@pytest.mark.parametrize("failed_only", [False, True])
def test_no_text_is_too_long(letter, failed_only):
    long = letter * 2000
    rows = [scored(f"{long}{n}.png", n / 30, note=f"{long}{n}") for n in range(60)]
    text = markdown(rows, messages=[long] * 100, failed_only=failed_only)
    assert len(text.encode()) < 65_000 and names_in(text)[0].endswith("59.png")


def test_unmatched_files_give_way_to_failures():
    rows = [Row(Pair("", f"new/{n}.png", f"{n}.png"), "unmatched", notes=(Note("no reference"),)) for n in range(9000)]
    text = markdown([*rows, scored("last.png", 5)])
    assert len(text) < 65_000 and names_in(text)[:2] == ["last.png", "0.png"]
    assert len(names_in(text)) + left_out(text) == 9001


def test_a_short_check_is_whole_and_only_spot_reorders_it():
    for metric, order in {"spot": ["c.png", "b.png", "a.png"], "de76": ["a.png", "b.png", "c.png"]}.items():
        text = markdown([scored(f"{name}.png", 2 * n, metric) for n, name in enumerate("abc")], metric)
        assert names_in(text) == order and "| Mean |" in text and "left out" not in text


def test_scores_that_are_not_checked_are_never_cut():
    text = markdown([scored(f"{n}.png", n) for n in range(5000)], is_checked=False)
    assert len(text) > 65_000 and names_in(text) == [f"{n}.png" for n in range(5000)]
