"""Other people's files: PngSuite (Willem van Schaik) and the EXIF orientation examples (Dave Perrett)."""

import numpy as np
import pytest
from PIL import Image

from iqa_cli.images import read_image

from .makers import psnr


@pytest.fixture(scope="module")
def suite(shared):
    return {path: read_image(path) for path in (shared / "outside/pngsuite").rglob("*.png")}


def test_pngsuite_agrees_with_pillow_as_far_as_pillow_reads_it(suite):
    assert len(suite) == 161
    for path, picture in suite.items():
        with Image.open(path) as image:
            expected = np.asarray(image)[..., None] / 257 if image.mode == "I;16" else np.asarray(image.convert("RGBA"))
        tolerance = 1 if path.stem.endswith("16") else 0
        if not path.stem.startswith("exif"):
            assert np.abs(np.atleast_3d(picture.pixels) - expected[..., :3].astype(float)).max() <= tolerance, path


def test_interlaced_files_equal_their_twins(suite):
    twins = [(path, path.with_stem(f"{path.stem[:3]}n{path.stem[4:]}")) for path in suite if path.stem[3] == "i"]
    twins = [(suite[interlaced], suite[plain]) for interlaced, plain in twins if plain in suite]
    assert len(twins) == 33
    for interlaced, plain in twins:
        assert np.array_equal(interlaced.pixels, plain.pixels) and np.array_equal(interlaced.alpha, plain.alpha)


@pytest.mark.parametrize("orientation", [0, 2, 3, 4, 5, 6, 7, 8])
def test_orientation_examples_are_upright(shared, orientation):
    folder = shared / "outside/exif-orientation-examples"
    upright, picture = (read_image(folder / f"Landscape_{n}.jpg").pixels[::4, ::4] for n in (1, orientation))
    assert psnr(picture, upright) > 25  # Each shows its own number; a mirrored one scores under 12.
