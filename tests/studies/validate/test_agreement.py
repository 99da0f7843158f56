import numpy as np
import pytest

from iqa_cli.errors import InputError
from iqa_cli.studies.validate.agreement import study
from iqa_cli.studies.validate.jnd import parse_jnds, random_halves
from iqa_cli.studies.validate.ratings import ScoreTable

N = 120
RANDOM = np.random.default_rng(0)
OPINIONS = RANDOM.uniform(1, 5, N)
NOISE = RANDOM.normal(size=(3, N))
REFERENCES = np.repeat(list("abcdefghijkl"), 10)


def rows_of(columns, *, references=REFERENCES, distortions=("",) * N, failed=(False,) * N, seed=0):
    table = ScoreTable("", OPINIONS, np.array(references), np.array(distortions), np.array(failed), {0.0: columns})
    return study(table, seed)


def test_only_metrics_that_are_surely_behind_are_worse():
    good = OPINIONS + 0.4 * NOISE[0]
    rows = rows_of({"poor": OPINIONS + 2 * NOISE[1], "good": good, "near": -good + 0.1 * NOISE[2], "same": -(good**3)})
    verdicts = [row.verdict for row in rows]
    assert verdicts[0] == "worse" and sorted(verdicts[1:]) == ["best", "tied", "tied"]
    assert all(row.srocc_low < row.srocc < row.srocc_high for row in rows)


def test_a_steady_lead_counts_although_the_intervals_overlap():
    scores = OPINIONS + NOISE[0]
    ahead, behind = rows_of({"ahead": scores, "behind": scores + 0.15 * NOISE[0]})
    assert ahead.srocc_low < behind.srocc_high and behind.verdict == "worse"


def test_a_metric_gains_no_verdict_by_leaving_out_the_hard_pairs():
    scores = OPINIONS + NOISE[0]
    choosy, whole = rows_of({"choosy": np.where(abs(NOISE[0]) > 0.4, np.inf, scores), "whole": scores})
    assert choosy.srocc_low > whole.srocc_high
    assert (choosy.verdict, whole.verdict) == ("best", "tied")


def test_errors_shared_by_a_references_pairs_widen_the_interval():
    columns = {"biased": OPINIONS + 1.5 * np.repeat(NOISE[0, :12], 10)}
    [by_reference], [by_row] = rows_of(columns), rows_of(columns, references=[""] * N)
    assert by_reference.srocc_high - by_reference.srocc_low > 1.3 * (by_row.srocc_high - by_row.srocc_low)


def test_a_single_reference_is_resampled_by_row():
    columns = {"m": OPINIONS + NOISE[0]}
    assert rows_of(columns, references=["a"] * N) == rows_of(columns, references=[""] * N)


def test_every_pair_is_accounted_for():
    scores = OPINIONS.copy()
    scores[:6] = np.nan, np.nan, np.nan, np.inf, np.inf, -np.inf
    [row] = rows_of({"m": scores}, failed=np.arange(N) == 0)
    assert (row.n, row.errors, row.undefined, row.infinite) == (N - 6, 1, 2, 3)
    assert (row.srocc, row.plcc, row.rmse) == pytest.approx((1, 1, 0), abs=1e-9)
    assert "with the infinite scores ranked too" in row.note


def test_small_flat_and_failed_groups_give_reasons():
    kinds = ["two"] * 2 + ["five"] * 5 + ["lost"] * 3 + [""] * (N - 10)
    failed = np.array(kinds) == "lost"
    columns = {"m": np.where(failed, np.nan, NOISE[0]), "flat": np.where(failed, np.nan, 1)}
    rows = {(row.metric, row.group): row for row in rows_of(columns, distortions=kinds, failed=failed)}
    assert [group for metric, group in rows if metric == "m"] == ["all", "five", "lost", "two"]
    assert rows["m", "two"].srocc is None and "3 pairs" in rows["m", "two"].note
    assert (
        rows["m", "five"].srocc is not None and rows["m", "five"].plcc is None and "6 pairs" in rows["m", "five"].note
    )
    assert (rows["m", "lost"].n, rows["m", "lost"].errors) == (0, 3)
    assert rows["flat", "all"].verdict == "" and "same score" in rows["flat", "all"].note


def test_a_jnd_range_has_the_values_that_one_would_type():
    assert parse_jnds("0-6:0.2") == parse_jnds("6-0") == [float(f"{n // 5}.{n % 5 * 2}") for n in range(31)]
    assert parse_jnds("5, 0-1:.4, 0.40") == [0, 0.4, 0.8, 5]


@pytest.mark.parametrize("text", ["", "-1", "0-6:0", "0-6:", "nan", "inf", "1,,2", "0-6:0.00001", "9" * 400])
def test_bad_jnd_ranges_are_refused(text):
    with pytest.raises(InputError, match="--jnd"):
        parse_jnds(text)


def test_subsets_take_half_of_the_references_whole():
    subsets = np.array(random_halves(REFERENCES, 3))
    assert (subsets.sum(axis=1) == 60).all() and len(np.unique(subsets, axis=0)) > 5
    assert (subsets.reshape(-1, 10).std(axis=1) == 0).all()
    assert (subsets == random_halves(REFERENCES, 3)).all()
