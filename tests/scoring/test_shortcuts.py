"""What is skipped for speed changes no score."""

import numpy as np
import pytest

import iqa_cli
from iqa_cli.metrics.registry.record import PLUGGED_IN


@pytest.mark.parametrize("mode", ["rgb", "gray", "l", "y", "y8"])
@pytest.mark.parametrize("channels", [[0, 1, 2], [1]])
def test_the_squared_error_is_the_same_alone_as_among_all_the_sums(save_file, photo, noisy, channels, mode):
    x, y = (np.ascontiguousarray(pixels[..., channels].squeeze()) for pixels in (photo, noisy(3)))
    (row,) = iqa_cli.compare(save_file("a.bmp", x), save_file("b.bmp", y), "psnr,mse,rmse,md", mode).to_dict("records")
    for metric in ("psnr", "mse", "rmse"):
        assert iqa_cli.score(x, y, metric, mode) == row[f"{metric}_{mode}"]


@pytest.mark.parametrize("metric", ["ssim", "vif", "gmsd", "msssim", "essim"])
@pytest.mark.parametrize(("channels", "mode"), [([0, 1, 2], "rgb"), ([1], "rgb"), ([1], "gray")])
def test_one_metric_has_the_score_and_the_notes_that_it_has_beside_others(save_file, photo, channels, mode, metric):
    x = photo[:80, :80].copy()
    x[..., 2] = 9  # VIF leaves this flat plane out, and MS-SSIM needs a larger image.
    files = [
        save_file(name, pixels[..., channels].squeeze()) for name, pixels in {"a.bmp": x, "b.bmp": x & 248}.items()
    ]
    alone, beside = (iqa_cli.compare(*files, f"psnr,{metric}{more}", mode) for more in ("", ",md"))
    assert alone.equals(beside[alone.columns])


def test_each_call_has_its_own_options():
    x, y = np.zeros((2, 4, 4), np.uint8)
    y[0, 0] = 16
    assert iqa_cli.score(x, y, "mse") == 16
    assert iqa_cli.score(x, y, "mse", shave=1) == iqa_cli.score(x, y, "mse", jnd=50) == 0
    assert iqa_cli.score(x, y, "mse", data_range=127.5) == 64
    with pytest.raises(iqa_cli.InputError, match="not a number"):
        iqa_cli.score(x, y, "mse", shave=True)
    white = np.array(255.0)
    assert iqa_cli.score(x, y, ["mse"], data_range=white) == 16
    white /= 2
    assert iqa_cli.score(x, y, "mse", data_range=white) == 64


def test_a_plugin_that_is_defined_anew_is_used_and_gets_every_sum(monkeypatch):
    monkeypatch.setitem(PLUGGED_IN, "one_sum", None)
    x, y = np.full((4, 4), 3, np.uint8), np.full((4, 4), 1, np.uint8)
    for name, expected in {"dd": 64, "xy": 48}.items():

        @iqa_cli.metric(better="lower", takes="errors")
        def one_sum(errors, name=name):
            return getattr(errors, name)

        assert iqa_cli.score(x, y, "one_sum") == expected
