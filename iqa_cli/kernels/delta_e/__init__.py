"""The kernels of `de76` and `de2000`."""

from iqa_cli.kernels.choice import compiled
from iqa_cli.kernels.delta_e import twins
from iqa_cli.kernels.delta_e.native import Native

_kernels = compiled(Native) or twins

cie76 = _kernels.cie76
ciede2000 = _kernels.ciede2000
