"""BD-rates, against the `bjontegaard` package and curves whose answer is known."""

import math

import bjontegaard
import numpy as np
import pandas
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.interpolate import PchipInterpolator

from iqa_cli.studies.summary.stats.pchip import RisingCurves

BD = ("--curve", "k", "--against", "tool=a", "-f", "csv")


def curve(tool, points, name=0):
    return [{"name": name, "tool": tool, "k": k, "psnr_rgb": psnr, "bpp": bpp} for k, (bpp, psnr) in enumerate(points)]


ANCHOR = [(0.5, 30), (1, 33), (2, 36), (4, 39)]


def test_it_agrees_with_an_independent_package(summary, results, study):
    rows = summary(results(study), *BD).rows
    curves = pandas.DataFrame(study).set_index(["tool", "name"]).sort_index()
    for row in rows[1:]:
        for score, sign in {"psnr_rgb": 1, "de2000": -1}.items():
            expected = []
            for name in curves.loc["a"].index.unique():
                a, b = (curves.loc[tool, name].sort_values("k") for tool in ("a", row["tool"]))
                expected.append(
                    bjontegaard.bd_rate(a["bpp"], sign * a[score], b["bpp"], sign * b[score], "pchip", min_overlap=0)
                )
            low, high = stats.ttest_1samp(expected, 0).confidence_interval()
            found = [float(row[f"{score}_bdrate{end}"]) for end in ("", "_low", "_high", "_n", "_wins", "_p")]
            wins = sum(each < 0 for each in expected)
            assert found == pytest.approx(
                [np.mean(expected), low, high, 20, wins, stats.wilcoxon(expected).pvalue], rel=1e-8
            )


def test_curves_whose_answer_is_known(summary, results):
    rows = curve("a", ANCHOR)
    rows += curve("fifth_smaller", [(0.8 * bpp, psnr) for bpp, psnr in ANCHOR])
    rows += curve("three_db_better_listed_backwards", [(bpp, psnr + 3) for bpp, psnr in ANCHOR[::-1]])
    rows += curve("same_line_other_points", [(0.5 * 2 ** ((psnr - 30) / 3), psnr) for psnr in (31, 32, 38, 41, 45)])
    rows += curve("twice_with_repeat_and_lossless", [(1, 30), (2, 33), (8, 39), (8, 39), (12, math.inf)])
    found = [row["psnr_rgb_bdrate"] for row in summary(results(rows), *BD).rows]
    assert found[0] == ""
    assert list(map(float, found[1:])) == pytest.approx([-20, 0, -50, 100], abs=1e-7)


@pytest.mark.parametrize(
    ("points", "reason"),
    [
        ([(1, 33), (2, 36)], "too few points"),
        ([(1, 40), (2, 41), (3, 42)], "no overlap"),
        ([(1, 39), (2, 41), (3, 42)], "no overlap"),
        ([(1, 31), (2, 35), (3, 34), (4, 38)], "no steady rise"),
        ([(1, 31), (2, 35), (3, 35), (4, 38)], "no steady rise"),
    ],
)
def test_a_faulty_curve_gets_a_reason_and_no_number(summary, results, points, reason):
    file = results(curve("a", ANCHOR) + curve("b", points))
    result = summary(file, *BD)
    assert result.rows[1]["psnr_rgb_bdrate"] == ""
    assert reason in result.rows[1]["note"]
    said = summary(file, *BD[:-2]).said
    assert reason in said and "No group leads" in said


def test_a_faulty_anchor_is_named(summary, results):
    result = summary(results(curve("a", ANCHOR[:1]) + curve("b", ANCHOR)), *BD)
    assert result.rows[1]["note"].startswith("psnr_rgb: the anchor has too few points")


def test_little_overlap_is_pointed_out(summary, results):
    result = summary(results(curve("a", ANCHOR) + curve("b", [(2, 38), (4, 41), (8, 44)])), *BD)
    assert float(result.rows[1]["psnr_rgb_bdrate"]) == pytest.approx(100 * (2 ** (-2 / 3) - 1))
    assert "weak BD-rate" in result.said


def test_all_bd_rates_are_of_the_same_images(summary, results):
    rows = []
    for name, factor in enumerate([0.8, 0.1]):
        rows += curve("a", ANCHOR, name) + curve("b", [(factor * bpp, psnr) for bpp, psnr in ANCHOR], name)
    result = summary(results(rows + curve("c", ANCHOR, 0) + curve("c", ANCHOR[:2], 1)), *BD)
    assert [(row["psnr_rgb_bdrate"], row["psnr_rgb_bdrate_n"]) for row in result.rows[1:]] == [("-20", "1"), ("0", "1")]
    assert "Left out 1 image on which not every group has a BD-rate: ref/1.png" in result.said


def test_a_lost_point_is_mentioned(summary, results):
    rows = curve("a", ANCHOR) + curve("b", ANCHOR[:3]) + [{"name": 0, "tool": "b", "k": 3, "status": "error"}]
    assert "b has points that are missing, in error or undefined on ref/0.png" in summary(results(rows), *BD).said


@pytest.mark.parametrize(
    ("best_of_low", "ending"),
    [
        (35, "its curves do not overlap those of high"),
        (39, "image by image high is better, and not by chance (p=0.031)"),
    ],
)
def test_the_leader_must_beat_each_rival_itself_and_not_just_gain_more_on_the_anchor(
    summary, results, best_of_low, ending
):
    """The anchor is poor at low scores, which flatters `low`. Where the two rivals meet, `high` is a tenth smaller."""
    rows = []
    for name in range(6):
        rows += curve("a", [(4, 20), (4.2, 30), (4.4, 36), (4.8, 42), (5.4, 48)], name)
        rows += curve("low", [(psnr / 10, psnr) for psnr in (20, 25, 30, best_of_low)], name)
        rows += curve("high", [(0.09 * psnr, psnr) for psnr in (36, 40, 44, 48)], name)
    said = summary(results(rows), *BD[:-2]).said
    assert "low leads" in said and said.endswith(f"But {ending}, so there is no clear winner.")


def test_without_sizes_there_is_advice(iqa, results):
    result = iqa("summary", results([{"name": 0, "tool": "a", "k": 1, "psnr_rgb": 30}]), *BD)
    assert result.code == 2 and "scores.csv: a BD-rate needs the files' sizes" in result.err and "-m" in result.err


def test_without_an_anchor_the_rows_are_the_points_and_there_is_still_an_answer(summary, results, study):
    result = summary(results(study), "--by", "tool", "--curve", "k", "-f", "csv")
    assert [row["k"] for row in result.rows] == ["4", "16", "64", "256"] * 3
    assert "b leads at equal psnr_rgb" in result.said


STEPS = st.lists(st.tuples(st.floats(0.01, 10), st.floats(0.01, 10)), min_size=3, max_size=7)


@given(st.lists(STEPS, min_size=1, max_size=4), st.floats(0, 0.4), st.floats(0.5, 1))
def test_many_curves_at_once_are_those_of_scipy(steps, start, end):
    points = [np.cumsum(each, axis=0).T for each in steps]
    curves = RisingCurves(*np.concatenate(points, axis=1), np.array([len(each) for each in steps]))
    lows, highs = (np.array([x[0] + share * (x[-1] - x[0]) for x, _ in points]) for share in (start, end))
    expected = [
        PchipInterpolator(*xy).integrate(low, high) / (high - low)
        for xy, low, high in zip(points, lows, highs, strict=True)
    ]
    backwards = np.arange(len(steps))[::-1]
    assert curves.mean_between(backwards, lows[::-1], highs[::-1]) == pytest.approx(expected[::-1], rel=1e-9)
