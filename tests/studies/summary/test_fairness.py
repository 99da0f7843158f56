"""Every group is judged on the same images."""

import math

import pandas
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import iqa_cli
from iqa_cli.reports.rival_means import Entry, RivalMeans

INF = math.inf


def test_images_that_a_group_lacks_are_left_out_of_all_with_the_reasons(summary, results):
    rows = [{"name": n, "tool": "a", "psnr_rgb": score, "bpp": 1} for n, score in enumerate([30, 32, 90, 90, 90, 90])]
    rows += [
        {"name": 0, "tool": "b", "psnr_rgb": 31, "bpp": 1},
        {"name": 1, "tool": "b", "psnr_rgb": 33, "bpp": 1},
        {"name": 2, "tool": "b", "status": "error"},
        {"name": 3, "tool": "b", "status": "unmatched", "test": ""},
        {"name": 4, "tool": "b", "bpp": 1},
        {"name": 7, "tool": "b", "status": "unmatched", "reference": ""},
        {"name": 8, "tool": "b", "status": "error"},
    ]
    result = summary(results(rows), "--by", "tool", "-f", "csv")
    assert [(row["n"], row["psnr_rgb"]) for row in result.rows] == [("2", "31"), ("2", "32")]
    assert result.rows[0]["note"] == "bpp: the mean is of 3 images"
    assert (
        "psnr_rgb: Left out 4 images that not every group has a score for: 1 in error (ref/2.png for b); "
        "1 undefined (ref/4.png for b); 2 missing (such as ref/3.png for b)." in result.said
    )
    assert "Left out 1 test image with no reference" in result.said
    assert "Left out 1 image that no group has a score for: ref/8.png" in result.said


def test_several_rows_of_an_image_are_one_sample(summary, results):
    rows = [{"name": 0, "tool": "a", "k": k, "psnr_rgb": psnr} for k, psnr in enumerate([10, 20, 30])]
    rows += [{"name": 1, "tool": "a", "k": 0, "psnr_rgb": 40}]
    [row] = summary(results(rows), "--by", "tool", "-f", "csv").rows
    assert (row["n"], row["psnr_rgb"]) == ("2", "30")
    assert float(row["psnr_rgb_high"]) == pytest.approx(30 + 12.70620474 * 10)


def test_groups_that_average_different_settings_are_pointed_out(summary, results, study):
    assert "like is not" not in summary(results(study), "--by", "tool").said
    uneven = [row for row in study if (row["tool"], row["k"]) != ("a", 4)]
    said = summary(results(uneven), "--by", "tool").said
    assert "differ in their values of k, so like is not compared" in said and said.endswith(
        "do not trust this comparison."
    )


def test_so_are_folders_with_more_files_of_an_image_and_repeated_rows(summary, results, study):
    rows = [{"name": 0, "test": f"{folder}/0_{k}.png", "psnr_rgb": k} for folder, k in [("a", 4), ("a", 16), ("b", 16)]]
    said = summary(results(rows)).said
    assert "more rows in one group than in another" in said and said.endswith("do not trust this comparison.")
    said = summary(results(study + study[:2]), "--by", "tool").said
    assert "The rows repeat 2 pairs" in said and said.endswith("do not trust this comparison.")


def test_an_index_or_a_measurement_is_no_setting(summary, results, study, tmp_path):
    expected = summary(results(study), "--by", "tool").said
    frame = pandas.read_csv(tmp_path / "scores.csv")
    frame.assign(seconds=frame.index / 7).to_csv(tmp_path / "again.csv")
    assert summary("again.csv", "--by", "tool").said == expected


def test_an_exact_copy_wins_and_two_tie(summary, psnrs):
    result = summary(
        psnrs(a=[48, 34, INF, INF], b=[INF, 36, INF, INF], c=[20, 20, 20, INF]), "--against", "tool=a", "-f", "csv"
    )
    a, b, c = result.rows
    assert [a["psnr_rgb"], b["psnr_rgb"], c["psnr_rgb"], b["n"]] == ["43.33333333", "44", "20", "3"]
    assert (b["psnr_rgb_wins"], c["psnr_rgb_wins"]) == ("2", "0")
    assert "An infinite score counts as" in result.said


def test_no_mean_is_marked_over_one_with_more_exact_copies(summary, psnrs):
    assert "* best" not in summary(psnrs(a=[INF, 10], b=[48, 34]), "--by", "tool").out


def test_a_lossless_group_has_an_infinite_mean(summary, psnrs):
    result = summary(psnrs(a=[30, 31], b=[INF, INF]), "--against", "tool=a", "-f", "csv")
    assert [result.rows[1][f"psnr_rgb{end}"] for end in ("", "_low", "_diff", "_wins")] == ["inf", "", "inf", "2"]
    assert "b leads on psnr_rgb, by an infinite margin" in result.said


def test_a_group_with_no_score_costs_the_others_nothing(summary, psnrs):
    result = summary(psnrs(a=[30, 32], b=[31, 33], c=[None, None]), "--by", "tool", "-f", "csv")
    assert [(row["n"], row["psnr_rgb"], row["note"]) for row in result.rows][1:] == [
        ("2", "32", ""),
        ("0", "", "no score"),
    ]


def test_groups_with_different_images_keep_their_own_and_do_not_compete(summary, results):
    rows = [
        {"name": f"{tool}{n}", "tool": tool, "psnr_rgb": psnr + n}
        for tool, psnr in (("a", 30), ("b", 40))
        for n in (0, 2)
    ]
    result = summary(results(rows), "--against", "tool=a", "-f", "csv")
    assert [(row["psnr_rgb"], row["psnr_rgb_diff"]) for row in result.rows] == [("31", ""), ("41", "")]
    assert "No group leads" in result.said
    assert "* best" not in summary("scores.csv", "--by", "tool").out


def test_tools_compete_within_each_set_of_images(summary, results):
    rows = [
        {"name": f"{set}{n}", "set": set, "tool": tool, "psnr_rgb": base + n + (tool == winner)}
        for set, base, winner in (("art", 20, "a"), ("photos", 40, "b"))
        for tool in "ab"
        for n in range(6)
    ]
    said = summary(results(rows), "--by", "set,tool").said
    assert (
        "On psnr_rgb, a leads at set=art, and b at set=photos, better than the next best on 6 of the 6 images." in said
    )


SCORES = st.sampled_from([10.0, 25.0, 31.5, 40.0, 48.0, INF, INF, -INF, None])


@settings(max_examples=200)
@given(st.lists(st.tuples(SCORES, SCORES, SCORES), min_size=1, max_size=5))
def test_the_means_are_those_of_compare(by_image):
    entries = [
        Entry(side, str(n), {"psnr_rgb": scores[side]}) for n, scores in enumerate(by_image) for side in range(3)
    ]
    rivals = RivalMeans(entries)
    if rivals.overall.values.get("psnr_rgb") is None:
        return  # They share no image.
    frame = pandas.DataFrame(
        [{"reference": image, "test": f"{side}/x.png"} | scores for side, image, scores in entries]
    )
    for side, mean in enumerate(iqa_cli.summary(frame)["psnr_rgb"]):
        infinities = {entry.scores["psnr_rgb"] for entry in entries if entry.side == side} & {INF, -INF}
        expected = rivals.of(side).values.get("psnr_rgb")
        if expected is None:
            assert math.isnan(mean)
        elif math.isfinite(expected) or len(infinities) == 1:
            assert mean == pytest.approx(expected)
