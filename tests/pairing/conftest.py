from pathlib import Path

import pytest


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
