"""Means, intervals and tests, against SciPy."""

import numpy as np
import pandas
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from iqa_cli.studies.summary.stats.wilcoxon import wilcoxon_p


def test_means_and_intervals_agree_with_scipy(summary, results, study):
    rows = summary(results(study), "--by", "tool,k", "-f", "csv").rows
    assert [(row["tool"], row["k"]) for row in rows] == [(t, k) for t in "abc" for k in ("4", "16", "64", "256")]
    for row, (_, group) in zip(rows, pandas.DataFrame(study).groupby(["tool", "k"]), strict=True):
        assert row["n"] == "20"
        for name in ("psnr_rgb", "de2000", "bpp"):
            low, high = stats.ttest_1samp(group[name], 0).confidence_interval(0.95)
            found = [float(row[column]) for column in (name, f"{name}_low", f"{name}_high")]
            assert found == pytest.approx([group[name].mean(), low, high], rel=1e-9)


def test_each_group_is_tested_against_the_anchor_that_is_like_it(summary, results, study):
    rows = summary(results(study[::-1]), "--by", "tool,k", "--against", "tool=a", "-f", "csv").rows
    scores = pandas.DataFrame(study).set_index(["tool", "k", "name"]).sort_index()
    for row in rows:
        if row["tool"] == "a":
            assert row["psnr_rgb_diff"] == row["psnr_rgb_wins"] == row["psnr_rgb_p"] == ""
            continue
        for name, sign in {"psnr_rgb": 1, "de2000": -1, "bpp": -1}.items():
            own, anchor = (scores.loc[tool, int(row["k"])][name] for tool in (row["tool"], "a"))
            assert float(row[f"{name}_diff"]) == pytest.approx((own - anchor).mean(), rel=1e-9)
            assert int(row[f"{name}_wins"]) == (sign * (own - anchor) > 0).sum()
            assert float(row[f"{name}_p"]) == pytest.approx(stats.wilcoxon(own, anchor).pvalue, rel=1e-9)


def test_two_anchor_fields_name_one_group(summary, results, study):
    rows = summary(results(study), "--against", "tool=a", "--against", "k=16.0", "-f", "csv").rows
    assert [(row["tool"], row["k"]) for row in rows if not row["psnr_rgb_diff"]] == [("a", "16")]


def test_a_score_that_should_be_near_a_value_wins_by_its_distance(summary, results):
    rows = [{"name": n, "tool": tool, "ad_rgb": ad} for tool, ad in {"a": -3, "b": 1, "c": 4}.items() for n in range(3)]
    result = summary(results(rows), "--against", "tool=a", "-f", "csv")
    assert [(row["ad_rgb_diff"], row["ad_rgb_wins"]) for row in result.rows[1:]] == [("4", "3"), ("7", "0")]
    assert "b leads on ad_rgb, by 2.000" in result.said


@given(st.lists(st.integers(-4, 6), min_size=2, max_size=7).filter(any))
def test_few_pairs_with_ties_and_zeros_get_the_exact_p(differences):
    exact = stats.wilcoxon(differences, method=stats.PermutationMethod()).pvalue
    assert wilcoxon_p(np.array(differences, float)) == pytest.approx(exact)


@pytest.mark.parametrize("n", [1, 5, 13, 14, 50, 51, 300])
def test_p_is_that_of_scipy_at_every_size(n):
    differences = np.random.default_rng(n).normal(0.3, 1, n)
    assert wilcoxon_p(differences) == pytest.approx(stats.wilcoxon(differences).pvalue)


def test_one_image_has_no_interval_and_equal_groups_no_evidence(summary, psnrs):
    [row] = summary(psnrs(a=[30]), "-f", "csv").rows
    assert (row["psnr_rgb"], row["psnr_rgb_low"], row["psnr_rgb_high"]) == ("30", "", "")
    row = summary(psnrs(a=range(20), b=range(20)), "--against", "tool=a", "-f", "csv").rows[1]
    assert (row["psnr_rgb_diff"], row["psnr_rgb_wins"], row["psnr_rgb_p"]) == ("0", "0", "1")
