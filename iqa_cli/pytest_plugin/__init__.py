"""The pytest plug-in: its flags, and the fixture `iqa_snapshot`.

Every pytest run loads this, so NumPy and the rest wait in `fixture.py` and `report.py` until a run needs them.
"""

from collections.abc import Callable

import pytest

from iqa_cli.pytest_plugin.run import Run


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("iqa", "image snapshots")
    group.addoption("--iqa-update", action="store_true", help="Write the references that are missing or that fail.")
    group.addoption("--iqa-report", metavar="FILE", help="Write an HTML report of the run's snapshots.")


def pytest_configure(config: pytest.Config) -> None:
    config.pluginmanager.register(Run(config), "iqa-run")


@pytest.fixture
def iqa_snapshot(request: pytest.FixtureRequest, tmp_path_factory: pytest.TempPathFactory) -> Callable[..., None]:
    """Check an image against its reference beside the test file: `iqa_snapshot(image, name=..., ignore=...)`."""
    from iqa_cli.pytest_plugin.fixture import Fixture

    return Fixture(request.node, tmp_path_factory)
