import pytest

SETTINGS = """
metrics = ["psnr", "md"]
modes = "rgb"
min = { psnr = 30 }
"""


def columns(result):
    return list(result.rows[0])[3:-1]


@pytest.mark.parametrize(
    ("name", "head"), [("iqa.toml", ""), ("iqa.toml", "[tool.iqa]"), ("pyproject.toml", "[tool.iqa]")]
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_settings_are_found_from_a_folder_below(iqa, folders, tmp_path, name, head, encoding):
    (tmp_path / name).write_text(head + SETTINGS, encoding, newline="\r\n")
    result = iqa("compare", "../ref", ".", "-f", "csv", cwd=tmp_path / "out")
    assert (result.code, columns(result)) == (1, ["psnr_rgb", "md_rgb"])


def test_the_search_ends_at_the_repository(iqa, folders, tmp_path):
    (tmp_path / "iqa.toml").write_text(SETTINGS)
    (tmp_path / "out/.git").mkdir()
    assert iqa("compare", "../ref", ".", cwd=tmp_path / "out").code == 0
    assert iqa("compare", "../ref", ".", "--config", "../iqa.toml", cwd=tmp_path / "out").code == 1


def test_flags_win(iqa, folders, tmp_path):
    (tmp_path / "iqa.toml").write_text(SETTINGS + '[[overrides]]\nglob = "b.png"\nmin.psnr_rgb = 99\nmodes = "rgb"')
    assert iqa("compare", "ref", "out", "--min", "psnr=10").code == 0
    assert iqa("compare", "ref", "out", "--no-config").code == 0
    (tmp_path / "iqa.toml").write_text(SETTINGS)
    assert columns(iqa("compare", "ref", "out", "-m", "psnr", "-c", "l", "-f", "csv")) == ["psnr_l"]
    assert "iqa.toml, min: psnr is not being scored" in iqa("compare", "ref", "out", "-m", "ssim").err


def test_overrides_apply_by_glob(iqa, folders, tmp_path):
    (tmp_path / "iqa.toml").write_text(
        SETTINGS
        + """
        [[overrides]]
        glob = "[bx].*"
        min = { psnr = 20 }
        [[overrides]]
        glob = "sub/**"
        metrics = ["ssim"]
        min = { ssim = 1 }
        [[overrides]]
        glob = "*.jpg"
        """
    )
    result = iqa("compare", "ref", "out", "-f", "csv")
    assert result.code == 0
    assert [(bool(row["psnr_rgb"]), row["ssim_rgb"]) for row in result.rows] == [(True, ""), (True, ""), (False, "1")]
    assert "the override for *.jpg matches no image" in result.err


def test_an_override_adds_to_the_ignored_regions(iqa, save, photo, tmp_path):
    changed = photo.copy()
    changed[0, 0] = changed[50, 60] = 255 - photo[0, 0]
    for name in ("a.png", "b.png"):
        save(f"ref/{name}", photo), save(f"out/{name}", changed)
    text = 'max.md = 0\nmetrics = "md"\nignore = [[0, 0, 1, 1]]\n[[overrides]]\nglob = "a.png"\nignore = ["60,50,1,1"]'
    (tmp_path / "iqa.toml").write_text(text)
    assert [row["status"] for row in iqa("compare", "ref", "out", "-f", "csv").rows] == ["ok", "failed"]


def test_a_mask_is_relative_to_the_file(iqa, folders, save, photo, tmp_path):
    save("masks/m.png", photo[..., 0] > 128)
    (tmp_path / "iqa.toml").write_text('mask = "masks/m.png"')
    from_below = iqa("compare", "../ref", ".", "-f", "plain", cwd=tmp_path / "out")
    assert from_below.out == iqa("compare", "ref", "out", "-f", "plain", "--no-config", "--mask", "masks/m.png").out


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('metric = "psnr"', "metric: unknown key; did you mean metrics?"),
        ("per_channel = true", "did you mean per-channel?"),
        ("[iqa]\njnd = 1", "iqa: unknown key"),
        ('metrics = ["psrn"]', "did you mean psnr?"),
        ("metrics = 3", "3 is not text"),
        ('jnd = "2"', "'2' is not a number"),
        ("icc = 0", "neither true nor false"),
        ("min = 0.9", "not a table"),
        ("min.ssim = true", "not a number"),
        ("ignore = [[1, 2, 3.5, 4]]", "not a region"),
        ("ignore = 5", "not a region"),
        ("[overrides]\nglob = '*'", "double brackets"),
        ("[[overrides]]\njnd = 1", "has no glob"),
        ("[[overrides]]\nglob = '*'\nmatch = 'name'", "match for *: unknown key"),
        ("[[overrides]]\nglob = 'none'\nmin.smis = 1", "smis is not being scored"),
        ("jnd = ", "not valid TOML"),
    ],
)
def test_faults_are_named(iqa, folders, tmp_path, text, words):
    (tmp_path / "iqa.toml").write_text(text)
    result = iqa("compare", "ref", "out")
    assert (result.code, result.out) == (2, "")
    assert result.err.startswith("error: iqa.toml") and words in result.err


def test_a_pyproject_without_settings_is_not_our_business(iqa, folders, tmp_path):
    (tmp_path / "pyproject.toml").write_text("[project\n")
    assert iqa("compare", "ref", "out").code == 0


def test_two_files_in_one_folder_are_an_error(iqa, folders, tmp_path):
    (tmp_path / "iqa.toml").write_text("jnd = 1")
    (tmp_path / "pyproject.toml").write_text("[tool.iqa]\njnd = 2")
    assert "both have settings" in iqa("compare", "ref", "out").err


def test_an_override_cannot_make_a_check_vanish(iqa, folders, tmp_path):
    override = '[[overrides]]\nglob = "b.png"\nmetrics = "md"\n'
    (tmp_path / "iqa.toml").write_text(SETTINGS + override)
    assert "iqa.toml, min: psnr is not being scored for b.png" in iqa("compare", "ref", "out").err
    (tmp_path / "iqa.toml").write_text(SETTINGS + override + "max.md = 255")
    result = iqa("compare", "ref", "out")
    assert result.code == 0 and "Using the settings in iqa.toml" in result.err
    assert "--min: psnr is not being scored for b.png" in iqa("compare", "ref", "out", "--min", "psnr=1").err


@pytest.mark.parametrize("name", ["iqa-cli", "iqa_cli"])
def test_a_misnamed_table_is_not_passed_over(iqa, folders, tmp_path, name):
    (tmp_path / "pyproject.toml").write_text(f"[tool.{name}]\njnd = 1")
    assert "rename it to [tool.iqa]" in iqa("compare", "ref", "out").err
