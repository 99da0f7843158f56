"""The check as a pytest test. docs/guides/pytest.md shows how to run it."""

from pathlib import Path

import pytest

from iqa_cli.testing import assert_similar

FOLDER = Path("build/pytest")
CLOCK = (1770, 40, 120, 40)


@pytest.mark.parametrize("name", ["overview.png", "orders.png"])
def test_screenshot(name):
    expected, actual = FOLDER / "expected" / name, FOLDER / "actual" / name
    assert_similar(expected, actual, max={"md_rgb": 8}, ignore=[CLOCK], maps=FOLDER / "maps")
