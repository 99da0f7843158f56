"""Means compete over the same images, and an exact copy does not count against its side."""

import math
import re
from operator import neg

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from iqa_cli.reports.cells import Cells
from iqa_cli.reports.report import Heading, Line, Table
from iqa_cli.reports.rival_means import Entry, RivalMeans
from iqa_cli.reports.standing import Standing

INF = math.inf
PSNR = "-m", "psnr", "-c", "rgb"

finite = st.sampled_from([10.1, 20.2, 30.3]) | st.floats(5, 70)
scores = st.one_of(finite, finite, finite, st.just(INF))
thoroughly = settings(max_examples=400)


@st.composite
def runs(draw, scores=scores):
    """For each of a few sides, its score of each of a few images."""
    images = draw(st.integers(1, 4))
    return draw(st.lists(st.lists(scores, min_size=images, max_size=images), min_size=2, max_size=4))


class Outcome:
    """Each side's mean, its key for --sort, and whether it is marked."""

    def __init__(self, run):
        sides = range(len(run))
        rivals = RivalMeans([Entry(s, str(n), {"m": score}) for s in sides for n, score in enumerate(run[s])])
        lines = [Line([], rivals.of(side).values, infinities=rivals.infinities(side)) for side in sides]
        self.means = [line.values["m"] for line in lines]
        self.keys = [line.values["m"] and Standing.of(line.values["m"], line.infinities["m"], neg) for line in lines]
        self.stars = [cells[0].best for _, cells in Cells(Table([], [Heading("m", "", "", badness=neg)], lines))]

    def rank(self, side):
        return sum(key < self.keys[side] for key in self.keys)


@thoroughly
@given(runs(), st.data())
def test_a_side_that_is_never_behind_and_once_ahead_is_not_beaten(run, data):
    worse = run[0]
    better = [data.draw(st.sampled_from([score, score + 3, INF])) for score in worse]
    assume(better != worse)
    outcome = Outcome([better, *run])
    assert outcome.means[0] >= outcome.means[1] and outcome.keys[0] < outcome.keys[1] and not outcome.stars[1]
    assert Outcome([better, worse]).stars == [True, False]


@thoroughly
@given(runs(scores | st.none()))
def test_an_image_that_one_side_has_no_score_for_counts_for_none(run):
    assume(all(any(side) for side in run))
    shared = [image for image in zip(*run, strict=True) if all(image)]
    assume(shared)
    assert vars(Outcome(run)) == vars(Outcome(list(zip(*shared, strict=True))))


@thoroughly
@given(runs(), st.data())
def test_an_exact_copy_in_place_of_a_score_does_not_count_against_its_side(run, data):
    """Some finite score would lift any mean past any target, so no exact copy can be worth every one of them."""
    image = data.draw(st.integers(0, len(run[0]) - 1))
    replaced = run[0][image]
    assume(replaced < INF)
    improved = [[INF if n == image else score for n, score in enumerate(run[0])], *run[1:]]
    before, after = Outcome(run), Outcome(improved)
    if before.stars[0]:
        assert not any(after.stars[1:])
    on_this_image = [side[image] for side in improved if side[image] < INF]
    if any(replaced <= score < INF for score in [*improved[0], *on_this_image]):
        assert after.rank(0) <= before.rank(0)
        assert after.means[0] >= before.means[0] or not on_this_image


@thoroughly
@given(runs())
def test_an_image_that_every_side_copies_exactly_changes_nothing(run):
    before, after = Outcome(run), Outcome([[*side, INF] for side in run])
    assert (before.means, before.stars) == (after.means, after.stars)


@thoroughly
@given(runs())
def test_an_exact_copy_counts_no_less_than_its_sides_other_scores_and_no_more_than_a_real_one(run):
    outcome = Outcome(run)
    for side, mean, star in zip(run, outcome.means, outcome.stars, strict=True):
        others = [score for score in side if score < INF]
        if others:
            assert np.mean(others) - 1e-9 <= mean <= max(score for side in run for score in side if score < INF)
        else:
            assert mean == INF
        assert not star or mean == max(outcome.means)


@thoroughly
@given(runs(finite))
def test_finite_scores_have_their_plain_mean_in_any_order(run):
    assert Outcome(run).means == pytest.approx(np.mean(run, axis=1))
    assert Outcome([run[0], run[0][::-1]]).stars == [False, False]


def test_one_exact_copy_wins_no_star_that_the_other_images_lose():
    outcome = Outcome([[INF, 20, 20], [45, 40, 40]])
    assert outcome.means == pytest.approx([85 / 3, 125 / 3]) and outcome.stars == [False, False]


def test_an_infinitely_bad_score_is_no_advantage():
    outcome = Outcome([[-INF, 40], [20, 40]])
    assert (outcome.means, outcome.stars) == ([30, 30], [False, True])


@pytest.fixture
def offsets(save, photo):
    """Make ref/ and some folders, whose images are brighter by so many levels: 0 is inf dB, 1 is 48.13, 10 is 28.13."""

    def make(**folders):
        for folder, levels in folders.items():
            for n, level in enumerate(levels):
                save(f"ref/{n}.png", photo[:16, :16] // 2), save(f"{folder}/{n}.png", photo[:16, :16] // 2 + level)
        return "compare", "ref", *folders

    return make


def means_in(table):
    return [cells.split() for cells in re.findall(r"^Mean(?: of \S+)? +(.*)", table, re.MULTILINE)]


@pytest.mark.parametrize("sort", [(), ("--sort", "psnr")])
def test_the_folder_whose_only_lead_is_an_exact_copy_is_the_best(iqa, offsets, tmp_path, sort):
    table = iqa(*offsets(good=[0, 10], fair=[1, 10], poor=[10, 10]), *PSNR, *sort, "-o", "t.md", "-o", "t.tex").out
    assert sorted(means_in(table)) == [["28.13"], ["34.80"], ["38.13"], ["38.13*"]]
    assert re.search(r"Mean of good +38.13\*", table) and "inf counts as the highest finite score" in table
    assert "| Mean of good | **38.13** |" in (tmp_path / "t.md").read_text()
    assert r"Mean of good & \textbf{38.13}" in (tmp_path / "t.tex").read_text()


def test_an_error_gives_no_folder_an_easier_set(iqa, offsets, tmp_path):
    arguments = offsets(good=[1, 10], poor=[2, 20])
    (tmp_path / "poor/1.png").write_text("no image")
    table = iqa(*arguments, *PSNR).out
    assert means_in(table) == [["48.13*"], ["42.11"], ["45.12"]]
    assert "leaves out the images that some folder has no score for (1)" in " ".join(table.split())
    assert "undefined" not in table


@pytest.fixture
def picky(tmp_path):
    """The flags for `md`, and before it for a metric that is the same, but undefined above 15."""
    (tmp_path / "picky.py").write_text(
        "from iqa_cli import metric\n\n@metric(better='lower', decimals=0)\ndef picky(x, y):\n"
        "    return float('nan') if (y - x).max() > 15 else (y - x).max()\n"
    )
    return "--plugin", "picky.py", "-m", "picky,md", "-c", "rgb"


def test_an_undefined_score_narrows_its_own_column_alone(iqa, offsets, picky):
    table = iqa(*offsets(good=[1, 10], poor=[2, 20]), *picky).out
    assert means_in(table)[:2] == [["1*", "5.50*"], ["2", "11.00"]]


def test_a_column_with_no_image_in_common_has_no_best(iqa, offsets, picky):
    table = iqa(*offsets(one=[1, 20], two=[20, 2]), *picky).out
    assert means_in(table)[:2] == [["1", "10.50*"], ["2", "11.00"]]
    assert "picky_rgb: the folders' means are not of the same images" in table


def test_folders_with_no_scored_image_in_common_keep_their_own_means_unmarked(iqa, offsets, tmp_path):
    arguments = offsets(one=[1, 1], two=[10, 10])
    (tmp_path / "one/0.png").write_text("no image"), (tmp_path / "two/1.png").write_text("no image")
    table = iqa(*arguments, *PSNR).out
    assert means_in(table) == [["48.13"], ["28.13"], ["38.13"]] and "not of the same references" in table


def test_an_exact_copy_does_not_lower_a_cameras_line():
    from iqa_cli.reports.plots.curves import Axis, Point, figure_of
    from iqa_cli.settings.options import Settings

    column = Settings().columns[0]
    shots = {"better": [INF, 36], "worse": [48, 34]}
    points = [Point(column, camera, 1.0, score) for camera in shots for score in shots[camera]]
    [panel] = figure_of("", [Axis("", points)]).axes
    assert [list(line.get_ydata()) for line in panel.lines if line.get_linestyle() != "None"] == [[42], [41]]
