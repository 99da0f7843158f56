"""The kernel that splits 8-bit RGB into all three of its planes."""

from iqa_cli.kernels.channels import twins
from iqa_cli.kernels.channels.native import Native
from iqa_cli.kernels.choice import compiled

_kernels = compiled(Native) or twins

split_channels = _kernels.split_channels
