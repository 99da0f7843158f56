"""Finding metrics by name, among the built-in ones and those of plug-ins."""

from iqa_cli.errors import InputError
from iqa_cli.metrics.registry.plugins import load_installed_plugins, thread_metrics
from iqa_cli.metrics.registry.record import REGISTRY, Metric
from iqa_cli.wording import suggestion

# fmt: off
RELEASED_ORDER = (
    "de76", "de2000", "essim", "eiqa", "fsim", "fsimc", "gmsd", "gmsm", "haarpsi", "vif", "ifc", "vifp", "mdsi", "nqm",
    "psnr", "mse", "rmse", "mae", "ad", "md", "pmse", "nk", "sc", "rfsim", "ssim", "ssim_ds", "wssim", "msssim", "uqi",
    "vsi", "vsnr",
)
"""The first columns of `-m all`, whose order scripts rely on. A new metric follows these without being listed."""
# fmt: on


def find_metric(name: str) -> Metric:
    """The metric of a name. Installed packages are searched, which is slow, only for a name that is not known yet."""
    for_this_thread = thread_metrics.get()
    if name in for_this_thread:
        return for_this_thread[name]
    if name not in REGISTRY:
        load_installed_plugins()
    if name not in REGISTRY:
        raise InputError(f"unknown metric {name!r}", f"{suggestion(name, REGISTRY)}`iqa metrics` lists them all")
    return REGISTRY[name]


def all_metrics() -> dict[str, Metric]:
    """Every metric by name: those of `RELEASED_ORDER`, then the others in the order in which they were registered."""
    load_installed_plugins()
    released = {name: REGISTRY[name] for name in RELEASED_ORDER}
    return released | REGISTRY
