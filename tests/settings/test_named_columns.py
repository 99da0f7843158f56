"""Telling the columns of scores from fields, by their names."""

PSNR = "-m", "psnr", "-c", "y,y8"

PLUGIN = '''
from iqa_cli import metric

@metric(better="lower", identical=0.0)
def shift_y(x, y):
    """The mean difference."""
    return abs(x - y).mean()
'''


def test_a_field_that_ends_like_the_mode_y_is_no_score(iqa, save, photo, noisy):
    save("ref/a.png", photo)
    for offset in (1, 2):
        save(f"out/a_{offset}.png", noisy(offset))
    assert iqa("compare", "ref/{name}.png", "out/{name}_{offset_y}.png", *PSNR, "-o", "s.csv").code == 0
    assert iqa("compare", "ref", "out", *PSNR, "--baseline", "s.csv").code == 0
    [row] = iqa("summary", "s.csv", "-f", "csv").rows
    assert [name for name in row if name.endswith(("_y", "_y8"))] == ["psnr_y", "psnr_y8"]


def test_a_plug_in_may_have_such_a_name(iqa, folders, tmp_path):
    (tmp_path / "mine.py").write_text(PLUGIN)
    for column in ("shift_y_l", "shift_y_y"):
        result = iqa("compare", "ref", "out", "--plugin", "mine.py", "--max", f"{column}=5", "-f", "csv")
        assert [row["status"] for row in result.rows] == ["ok", "failed", "ok"] and column in result.rows[0]
