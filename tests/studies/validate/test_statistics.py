import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from iqa_cli.studies.validate.stats import bootstrap
from iqa_cli.studies.validate.stats.correlations import krocc, pearson, srocc, why_no_correlation
from iqa_cli.studies.validate.stats.logistic import fit_logistic

seeds = st.integers(0, 2**32 - 1)


def textbook_curve(x, b1, b2, b3, b4, b5):
    return b1 * (0.5 - 1 / (1 + np.exp(b2 * (x - b3)))) + b4 * x + b5


def rmse(predicted, actual):
    return np.sqrt(np.mean((predicted - actual) ** 2))


def noisy_sigmoid(seed, n=80):
    random = np.random.default_rng(seed)
    x = random.uniform(20, 45, n)
    return x, textbook_curve(x, 4, random.uniform(0.2, 2), random.uniform(24, 41), 0.02, 2) + random.normal(0, 0.4, n)


def test_correlations_of_a_worked_example_are_absolute():
    x, y = np.array([1.0, 2, 3, 4, 10]), np.array([5.0, 3, 4, 2, 1])
    assert srocc(x, y) == pytest.approx(1 - 6 * 2 / (5 * 24))
    assert krocc(x, y) == pytest.approx((9 - 1) / 10)
    assert pearson(x, y) == pytest.approx(19 / np.sqrt(50 * 10))


@pytest.mark.parametrize(
    ("x", "y", "reason"),
    [
        ([], [], "3 pairs"),
        ([1, 2], [1, 2], "3 pairs"),
        ([1, 1, 1], [1, 2, 3], "same"),
        ([1, 2, 3], [2, 2, 2], "people"),
    ],
)
def test_what_has_no_correlation(x, y, reason):
    assert reason in why_no_correlation(np.array(x), np.array(y))


@pytest.mark.parametrize("b", [(4, 0.5, 30, 0.01, 3), (-60, 3, 41, 0, 50), (2, 0.9, 23, -0.2, 0)])
def test_the_fit_recovers_the_parameters_of_an_exact_curve(b):
    x = np.linspace(20, 45, 60)
    curve = fit_logistic(x, textbook_curve(x, *b))
    assert (curve.b1, curve.b2, curve.b3, curve.b4, curve.b5) == pytest.approx(b, abs=1e-4)


@pytest.mark.parametrize("seed", range(6))
def test_no_start_of_a_general_optimiser_finds_a_better_fit(seed):
    x, y = noisy_sigmoid(seed)
    with warnings.catch_warnings(action="ignore"):
        ends = [
            optimize.leastsq(lambda b: textbook_curve(x, *b) - y, [np.ptp(y), steepness, centre, 0, y.mean()])[0]
            for steepness in (0.1, 1, 5)
            for centre in (22, 28, 34, 42)
        ]
        best = min(rmse(textbook_curve(x, *b), y) for b in ends)
    assert rmse(fit_logistic(x, y)(x), y) <= best + 1e-6


@pytest.mark.parametrize(("scale", "shift"), [(-1, 0), (1e-7, 0.9999), (1e200, 0), (1e-200, 0)])
def test_the_fit_does_not_depend_on_the_metrics_scale(scale, shift):
    x, y = noisy_sigmoid(0)
    moved = x * scale + shift
    assert fit_logistic(moved, y)(moved) == pytest.approx(fit_logistic(x, y)(x), abs=1e-3)


@given(seeds, st.integers(6, 30), st.integers(2, 30))
def test_the_fit_is_never_worse_than_a_line(seed, n, levels):
    random = np.random.default_rng(seed)
    x, y = random.permutation(np.arange(n) % levels) ** 3.0, random.normal(size=n)
    assert rmse(fit_logistic(x, y)(x), y) <= rmse(np.polyval(np.polyfit(x, y, 1), x), y) + 1e-6


@given(seeds)
def test_resampled_srocc_is_that_of_the_resample_written_out(seed):
    random = np.random.default_rng(seed)
    x, y = random.integers(0, 9, (2, 40)).astype(float)
    x[:2] = np.nan, np.inf
    counts = bootstrap.draw_resamples(np.arange(40) // 4, seed)[:5]
    drawn = [np.repeat(np.arange(2, 40), row[2:]) for row in counts]
    expected = [stats.spearmanr(x[rows], y[rows]).statistic for rows in drawn]
    assert bootstrap.resampled_srocc(x, y, counts) == pytest.approx(expected)


def test_pairs_of_one_reference_are_drawn_together_and_repeatably():
    units = np.array(["b", "a", "b", "c", "a"])
    counts = bootstrap.draw_resamples(units, 7)
    assert (counts[:, 0] == counts[:, 2]).all() and (counts[:, 1] == counts[:, 4]).all()
    assert (counts[:, [0, 1, 3]].sum(axis=1) == 3).all()
    assert (counts == bootstrap.draw_resamples(units, 7)).all()
    assert (counts != bootstrap.draw_resamples(units, 8)).any()


def test_the_interval_matches_scipys_bootstrap():
    x, y = noisy_sigmoid(1)

    def spearman(a, b, axis):
        return stats.pearsonr(stats.rankdata(a, axis=axis), stats.rankdata(b, axis=axis), axis=axis).statistic

    expected = stats.bootstrap((x, y), spearman, paired=True, method="percentile", n_resamples=4000, rng=0)
    ours = bootstrap.resampled_srocc(-x, y, bootstrap.draw_resamples(np.arange(len(x)), 0))
    assert bootstrap.interval(ours) == pytest.approx(tuple(expected.confidence_interval), abs=0.015)


def test_an_interval_that_spans_both_signs_starts_at_zero():
    assert bootstrap.interval(np.linspace(-0.5, 0.3, 41)) == (0, 0.48)
    assert bootstrap.interval(np.full(3, np.nan)) is None
