"""The kernel of `pixelmatch`."""

from iqa_cli.kernels.choice import compiled
from iqa_cli.kernels.pixelmatch import twins
from iqa_cli.kernels.pixelmatch.native import Native

_kernels = compiled(Native) or twins

pixel_verdicts = _kernels.pixel_verdicts
