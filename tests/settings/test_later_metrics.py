"""Results that `-m all` wrote before it had `spot` still serve as a baseline, and can be resumed."""

import pytest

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
    assert result.code == 0 and "Leaving out spot" in result.err and "spot" not in result.rows[0]


def test_resumed(iqa, save, noisy):
    iqa(*RUN, *AS_RELEASED, "-o", "old.csv")
    save("out/b.png", noisy(5))
    result = iqa(*RUN, "-m", "all", "-o", "old.csv", "--resume")
    assert "1 of 2 pairs are scored" in result.err and result.out == iqa(*RUN, *AS_RELEASED).out


def test_a_file_that_has_the_metric_keeps_it(iqa):
    iqa(*RUN, "-m", "all", "-o", "new.csv")
    result = iqa(*RUN, "-m", "all", "--baseline", "new.csv")
    assert result.code == 0 and "Leaving out" not in result.err and float(result.rows[0]["spot"]) > 0


def test_a_metric_that_was_asked_for_by_name_is_not_dropped(iqa):
    iqa(*RUN, "-m", "psnr", "-o", "old.csv")
    result = iqa(*RUN, "-m", "psnr,spot", "--baseline", "old.csv")
    assert result.code == 2 and "no column spot" in result.err
