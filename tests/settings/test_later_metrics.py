"""Results that `-m all` wrote before it had `spot` still serve as a baseline, and can be resumed."""

import pytest

from iqa_cli import compare
from iqa_cli.metrics.registry.record import RELEASED_ORDER

RUN = "compare", "ref.png", "out", "-c", "l", "-f", "csv"
AS_RELEASED = "-m", ",".join(RELEASED_ORDER)


@pytest.fixture(autouse=True)
def images(save, photo, noisy):
    save("ref.png", photo), save("out/a.png", noisy(3))


@pytest.mark.parametrize("baseline", ["old.csv", "old.json"])
def test_as_a_baseline(iqa, baseline):
    iqa(*RUN, *AS_RELEASED, "-o", baseline)
    result = iqa(*RUN, "-m", "all", "--baseline", baseline)
    assert result.code == 0 and "Leaving out spot, ssimulacra2, " in result.err and "spot" not in result.rows[0]


def test_resumed(iqa, save, noisy):
    iqa(*RUN, *AS_RELEASED, "-o", "old.csv")
    save("out/b.png", noisy(5))
    result = iqa(*RUN, "-m", "all", "-o", "old.csv", "--resume")
    assert "1 of 2 pairs are scored" in result.err and result.out == iqa(*RUN, *AS_RELEASED).out


def test_a_file_that_has_the_metric_keeps_it(iqa):
    iqa(*RUN, "-m", "all", "-o", "new.csv")
    result = iqa(*RUN, "-m", "all", "--baseline", "new.csv")
    assert result.code == 0 and "Leaving out" not in result.err and float(result.rows[0]["spot"]) > 0


def test_a_field_keeps_its_name_when_all_gains_a_metric_of_that_name(iqa, save, noisy, tmp_path):
    save("out/ref_1.png", noisy(3))
    result = iqa("compare", "ref.png", "out/ref_{flip}.png", "-m", "all", "-c", "l", "-f", "csv")
    assert result.rows[0]["flip"] == "1" and "Leaving out flip, since a field" in result.err
    frame = compare(tmp_path / "ref.png", tmp_path / "out/ref_{flip}.png", metrics="all", modes="l")
    assert list(frame["flip"]) == ["1"] and frame["ssimulacra2"][0] < 100


def test_a_metric_that_was_asked_for_by_name_is_not_dropped(iqa):
    iqa(*RUN, "-m", "psnr", "-o", "old.csv")
    result = iqa(*RUN, "-m", "psnr,spot", "--baseline", "old.csv")
    assert result.code == 2 and "no column spot" in result.err
