"""The order of the columns of `-m all`, which scripts rely on."""

import pytest

from .test_plugins import plugin

RELEASED = (
    "de76,de2000,essim,eiqa,fsim,fsimc,gmsd,gmsm,haarpsi,vif,ifc,vifp,mdsi,nqm,psnr,mse,rmse,mae,ad,md,pmse,nk,sc,"
    "rfsim,ssim,ssim_ds,wssim,msssim,uqi,vsi,vsnr"
)


@pytest.fixture
def all_with(iqa, files, tmp_path):
    """The metrics of `-m all`, in order, with a plug-in that defines some names."""

    def names_with(*own):
        (tmp_path / "mine.py").write_text("".join(plugin(name=name) for name in own), "utf-8")
        [row] = iqa("compare", *files, "--plugin", "mine.py", "-m", "all", "-c", "gray", "-f", "csv").rows
        return [column.removesuffix("_gray") for column in list(row)[3:-1]]

    return names_with


def test_later_metrics_follow_the_released_ones_and_those_of_plugins(all_with):
    names = all_with("zzz", "aaa")
    assert names[:33] == [*RELEASED.split(","), "zzz", "aaa"]
    assert "spot" in names[33:]


def test_a_plugin_with_the_name_of_a_later_metric_keeps_its_place(all_with):
    names = all_with("zzz", "spot", "aaa")
    assert names[31:34] == ["zzz", "spot", "aaa"] and names.count("spot") == 1
