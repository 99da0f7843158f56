from pathlib import Path

import pytest


@pytest.fixture
def files(tmp_path, monkeypatch):
    """Work in an empty folder, and make empty files in it by name."""
    monkeypatch.chdir(tmp_path)

    def make(*names):
        for path in map(Path, names):
            path.parent.mkdir(parents=True, exist_ok=True)
            path.touch()

    return make


@pytest.fixture
def any_file_name(files):
    """Skip where the file system respells names or refuses some, as those of macOS and Windows do."""
    names = ["probe/a", "probe/A", "probe/\u00e9", "probe/e\u0301", "probe/\udce9"]
    try:
        files(*names)
    except (OSError, UnicodeError):
        pytest.skip("the file system refuses some names")
    if len(list(Path("probe").iterdir())) < len(names):
        pytest.skip("the file system merges some names")
