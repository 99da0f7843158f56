import re
import tempfile
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from skimage.metrics import peak_signal_noise_ratio

from iqa_cli import InputError
from iqa_cli.testing import assert_similar


@pytest.fixture(autouse=True)
def own_temporary_folder(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))


def failure(*images, **options):
    with pytest.raises(AssertionError) as caught:
        assert_similar(*images, **options)
    return str(caught.value)


def heat_map(message):
    return Path(re.search("heat map: (.*)", message)[1])


def test_paths_arrays_and_pillow_images_mix(save_file, photo, spotted):
    path = save_file("a.png", photo)
    for reference in (path, str(path), photo, photo / 255, Image.fromarray(photo)):
        assert_similar(reference, photo, min={"ssim": 0.9999})
        assert "md_rgb" in failure(reference, Image.fromarray(spotted))


def test_by_default_a_sample_may_differ_by_eight():
    assert_similar("#646464", np.full((4, 4), 108, np.uint8))
    assert "md_rgb 9 is above the maximum 8" in failure("#646464", np.full((4, 4), 109, np.uint8), min={})


def test_a_failure_gives_the_scores_the_place_and_a_heat_map(save_file, photo, spotted, tmp_path):
    message = failure(save_file("a.png", photo), spotted, min={"psnr_rgb": 60}, metrics="ssim", crop=(100, 0, 100, 100))
    psnr = peak_signal_noise_ratio(photo[:100, 100:200], spotted[:100, 100:200])
    assert f"a.png: psnr_rgb {psnr:.6g} is below the minimum 60" in message
    assert "ssim_l 0.9" in message and "X,Y,W,H: 150,40,20,10" in message
    assert heat_map(message).parent == tmp_path and heat_map(message).name.startswith("test_a_failure_gives")
    red, green, blue = Image.open(heat_map(message)).convert("RGB").getpixel((55, 45))
    assert min(red, green) > 200 and blue < 60


def test_each_failure_has_its_own_map_and_a_pass_has_none(photo, spotted, tmp_path):
    assert_similar(photo, photo, maps=tmp_path / "maps")
    assert not (tmp_path / "maps").exists()
    paths = {heat_map(failure(photo, spotted, maps=tmp_path / "maps")) for _ in range(2)}
    assert len(paths) == 2 and paths == set((tmp_path / "maps").iterdir())
    assert "no heat map" in failure(photo, spotted, maps=paths.pop())


@pytest.mark.parametrize(
    "name", ["ssim", "SSIM_gray", "ssim_ds", "ssim_ds_l", "psnr_lab_l", "ssim:beta=0.5_l", "fsimc"]
)
def test_whatever_a_threshold_names_is_scored(photo, spotted, name):
    assert f": {name.lower()}" in failure(photo, spotted, min={name: 1000})


def test_a_bare_name_covers_only_the_modes(photo, spotted):
    message = failure(photo, spotted, min={"ssim": 1}, modes="gray", max={"md_rgb": 0, "md_lab_a": 0})
    assert re.findall(r"(\w+) \S+ is (?:above|below)", message) == ["ssim_gray", "md_rgb", "md_lab_a"]


def test_regions_and_sizes(photo, spotted):
    assert_similar(photo, spotted, max={"md": 0}, ignore=[(150, 40, 20, 10)])
    assert "its size is 256×192 but the reference's is 256×100" in failure(photo[:100], photo)
    assert_similar(photo[:100], photo, fit="crop")


def test_an_undefined_score_fails(photo):
    assert "vif_l is undefined" in failure(photo[:20, :20], photo[:20, 1:21], min={"vif_l": 0})


def test_mistakes_are_not_mismatches(photo):
    with pytest.raises(InputError, match="did you mean ssim"):
        assert_similar(photo, photo, min={"sim": 0.9})
    with pytest.raises(InputError, match="no such file"):
        assert_similar("missing.png", photo)
    with pytest.warns(UserWarning, match="wrong way"):
        assert_similar(photo, photo, max={"ssim": 1})


def test_a_limit_on_the_file_leaves_the_default_in_force(save_file, photo, spotted):
    same, changed = save_file("same.png", photo), save_file("changed.png", spotted)
    size = same.stat().st_size
    assert_similar(photo, same, max={"bytes": size})
    too_large = failure(photo, same, max={"bytes": size - 1})
    assert f"bytes {size} is above" in too_large and "heat map" not in too_large
    assert "md_rgb" in failure(photo, changed, max={"bytes": 10**9}).splitlines()[0]
    assert "has no file size" in failure(photo, photo, max={"bpp": 99})
