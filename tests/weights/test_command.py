"""`iqa weights`, and `iqa weights get` from files."""

import os

import pytest

from iqa_cli.weights.store import load_backbone
from tests.weights.specimens import WRITERS


def statuses(iqa):
    return [line.removeprefix("  Status   ") for line in iqa("weights").out.splitlines() if "Status" in line]


def test_the_list_gives_sources_sizes_and_terms(iqa, folder):
    result = iqa("weights", env={"IQA_WEIGHTS_MIRROR": "", "HF_ENDPOINT": ""})
    assert (result.code, result.err) == (0, "")
    for fact in (
        "AlexNet, for lpips\n",
        "VGG-16, for dists and lpips:net=vgg\n",
        "https://download.pytorch.org/models/alexnet-owt-7be5be79.pth",
        "https://huggingface.co/timm/vgg16.tv_in1k/resolve/",
        "244 MB to download, of which 10 MB is kept",
        "missing; `iqa weights get vgg` downloads it",
        "non-commercial",
    ):
        assert fact in result.out
    assert not folder.parent.exists()


def test_the_folder_is_in_the_users_cache_by_default(iqa, tmp_path):
    result = iqa("weights", env={"IQA_WEIGHTS": "", "XDG_CACHE_HOME": str(tmp_path)})
    assert str(tmp_path / "iqa" / "weights" / "alex-1.safetensors") in result.out


@pytest.mark.parametrize("write", WRITERS.values(), ids=WRITERS)
def test_a_file_of_any_format_and_name_is_taken(iqa, alex, folder, tmp_path, write):
    (tmp_path / "net.bin").write_bytes(write(alex))
    result = iqa("weights", "get", "alex", "--from", "net.bin")
    assert (result.code, result.out, result.err) == (0, "", f"Stored AlexNet in {folder / 'alex-1.safetensors'}\n")
    assert os.listdir(folder) == ["alex-1.safetensors"]
    assert statuses(iqa) == ["at hand", "missing; `iqa weights get vgg` downloads it"]
    first = load_backbone("alex")["features.0.weight"]
    assert first.ravel()[:3].tolist() == pytest.approx([0.11863963, 0.09406868, 0.09543519])
    assert not first.flags.writeable and load_backbone("alex")["features.0.weight"] is first


def test_a_stored_file_serves_another_machine(iqa, backbones, folder):
    assert iqa("weights", "get", "vgg", "--from", backbones / "vgg-1.safetensors").code == 0
    again = iqa("weights", "get", "vgg")
    assert again.code == 0 and "VGG-16 is already in" in again.err


@pytest.mark.parametrize(
    ("name", "path", "cause"),
    [
        ("alex", "other.pth", "other.pth: it has other weights than the AlexNet of the published scores"),
        ("vgg", "other.pth", "its features.0.weight has the shape (64, 3, 11, 11), not (64, 3, 3, 3)"),
        ("alex", "cut.pth", "cut.pth: it is cut short"),
        ("alex", "huge.pth", "huge.pth: it is larger than the published file"),
        ("alex", "page.pth", "it is neither a .pth nor a .safetensors file"),
        ("alex", "absent.pth", "absent.pth: no such file"),
        ("alex", "", "'': no such file"),
        ("alex", ".", "it is not a regular file"),
    ],
)
def test_a_wrong_file_leaves_nothing_behind(iqa, alex, alex_file, folder, tmp_path, name, path, cause):
    (tmp_path / "other.pth").write_bytes(WRITERS["zip"]({**alex, "features.10.bias": alex["features.8.bias"]}))
    (tmp_path / "cut.pth").write_bytes(alex_file[:-2000])
    (tmp_path / "page.pth").write_text("<html>Sign in</html>")
    (tmp_path / "huge.pth").write_bytes(alex_file)
    os.truncate(tmp_path / "huge.pth", 300_000_000)
    result = iqa("weights", "get", name, "--from", path)
    assert result.code == 2 and cause in result.err and "give torchvision's" in result.err
    assert not folder.parent.exists()


def test_a_wrong_file_spares_the_stored_one(iqa, alex_file, folder, tmp_path):
    (tmp_path / "good.pth").write_bytes(alex_file)
    (tmp_path / "cut.pth").write_bytes(alex_file[:-2000])
    assert [iqa("weights", "get", "alex", "--from", path).code for path in ("good.pth", "cut.pth")] == [0, 2]
    assert statuses(iqa)[0] == "at hand"


@pytest.mark.parametrize("damage", [lambda data: data[:-1], lambda data: data[:-4] + bytes(4)], ids=["cut", "changed"])
def test_a_damaged_stored_file_is_replaced_from_torchs_cache(
    iqa, alex_file, folder, folders, tmp_path, monkeypatch, damage
):
    monkeypatch.setenv("TORCH_HOME", str(tmp_path))
    cached = tmp_path / "hub" / "checkpoints" / "alexnet-owt-7be5be79.pth"
    cached.parent.mkdir(parents=True)
    cached.write_bytes(alex_file)
    assert statuses(iqa)[0] == "missing; `iqa weights get alex` takes it from torch's cache, with no download"
    assert iqa("weights", "get", "alex").code == 0

    stored = folder / "alex-1.safetensors"
    sound = stored.read_bytes()
    stored.write_bytes(damage(sound))
    assert statuses(iqa)[0].startswith("damaged")
    scoring = iqa("compare", "ref", "out", "-m", "lpips")
    assert scoring.code == 2 and str(stored) in scoring.err and "replace it with `iqa weights get alex`" in scoring.err
    assert iqa("weights", "get", "alex").err.startswith(f"Reading {cached}\n")
    assert stored.read_bytes() == sound and cached.read_bytes() == alex_file


def test_a_missing_name_gets_the_choices(iqa):
    assert "Choose from: alex, vgg; see `iqa weights get --help`" in iqa("weights", "get").err
