"""The check as a pytest test. docs/guides/pytest.md shows how to run it."""

import time

import pytest
from app import Look, orders, overview

CLOCK = (1770, 40, 120, 40)


@pytest.mark.parametrize("page", [overview, orders])
def test_page(page, iqa_snapshot):
    screenshot = page(Look(clock=time.strftime("%H:%M:%S")))
    iqa_snapshot(screenshot, ignore=[CLOCK])
