import numpy as np
import pytest
from PIL import Image


@pytest.fixture
def save(tmp_path):
    """Write pixels to a path in the test's folder, in the format of its extension unless one is given."""

    def write(name, pixels, **options):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        Image.fromarray(np.asarray(pixels)).save(path, **options)
        return path

    return write


@pytest.fixture(scope="session")
def spotted(photo):
    """The photo with a green patch at X,Y,W,H = 150,40,20,10."""
    pixels = photo.copy()
    pixels[40:50, 150:170] = 0, 255, 0
    pixels.flags.writeable = False
    return pixels
