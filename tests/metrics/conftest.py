import numpy as np
import pytest
from PIL import Image


@pytest.fixture
def noisy_photo(photo):
    return np.random.default_rng(0).normal(photo, 10).clip(0, 255).astype(np.uint8)


@pytest.fixture
def files(photo, noisy_photo, tmp_path):
    """The names of `photo` and `noisy_photo`, saved in the folder where `iqa` runs."""
    Image.fromarray(photo).save(tmp_path / "a.png")
    Image.fromarray(noisy_photo).save(tmp_path / "b.png")
    return "a.png", "b.png"
