import re

from .metric_tables import LISTED, PAGE, refreshed

TEXT = PAGE.read_text("utf-8")


def test_the_generated_tables_are_current():
    assert refreshed(TEXT) == TEXT, "run `python tests/metrics/metric_tables.py`"


def test_the_page_says_what_each_metric_sees():
    section = TEXT.split("## What each sees and misses")[1].split("\n## ")[0]
    first_cells = " ".join(re.findall(r"^\| (.*?) \|", section, re.M))
    assert sorted(re.findall(r"`(\w+)`", first_cells)) == list(LISTED)
