"""The order of the columns of `-m all`, which scripts rely on."""

from .test_plugins import plugin

RELEASED = (
    "de76,de2000,essim,eiqa,fsim,fsimc,gmsd,gmsm,haarpsi,vif,ifc,vifp,mdsi,nqm,psnr,mse,rmse,mae,ad,md,pmse,nk,sc,"
    "rfsim,ssim,ssim_ds,wssim,msssim,uqi,vsi,vsnr"
)


def test_all_begins_with_the_released_metrics_in_their_released_order(iqa, files, tmp_path):
    (tmp_path / "mine.py").write_text(plugin(name="aaa"), "utf-8")
    [row] = iqa("compare", *files, "--plugin", "mine.py", "-m", "all", "-c", "gray", "-f", "csv").rows
    names = [column.removesuffix("_gray") for column in list(row)[3:-1]]
    assert names[:31] == RELEASED.split(",")
    assert "aaa" in names[31:]
