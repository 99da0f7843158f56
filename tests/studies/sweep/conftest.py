import pytest
from PIL import Image


@pytest.fixture
def pictures(tmp_path, photo):
    """a.png and b.png in the folder `in`, with a.png also beside it."""
    (tmp_path / "in").mkdir()
    for name, pixels in {"a.png": photo[:96, :128], "in/a.png": photo[:96, :128], "in/b.png": photo[96:, 128:]}.items():
        Image.fromarray(pixels).save(tmp_path / name)
