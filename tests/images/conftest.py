import pytest


@pytest.fixture
def compare(iqa, tmp_path):
    """The one row for two files' contents, with the exit code and with PSNR as a number."""

    def run(reference, test, *flags):
        (tmp_path / "a.png").write_bytes(reference)
        (tmp_path / "b.png").write_bytes(test)
        result = iqa("compare", "a.png", "b.png", "-m", "psnr", "-c", "rgb", "-f", "csv", *flags)
        (row,) = result.rows
        return row | {"code": result.code, "psnr": float(row["psnr_rgb"] or "nan")}

    return run
