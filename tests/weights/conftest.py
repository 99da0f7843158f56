import pytest

from iqa_cli.weights.store import load_backbone
from tests.weights.specimens import CLASSIFIER, WRITERS


@pytest.fixture(scope="session")
def alex(backbones):
    """AlexNet's real arrays, and a small classifier."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("IQA_WEIGHTS", str(backbones))
        return {**load_backbone("alex"), **CLASSIFIER}


@pytest.fixture(scope="session")
def alex_file(alex):
    return WRITERS["zip"](alex)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The test's own IQA_WEIGHTS. Neither it nor its parent exists yet."""
    path = tmp_path / "cache" / "weights"
    monkeypatch.setenv("IQA_WEIGHTS", str(path))
    return path
