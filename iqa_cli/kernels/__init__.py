"""The hot loops, in C for the best instruction set that the processor has.

Each has a twin in NumPy, in twins.py or cell_twins.py, which defines it and runs in its place where the C was not
built. Each subfolder has a family of further kernels in the same form, which loads only when a metric needs it.
"""

from iqa_cli.kernels import cell_twins, twins
from iqa_cli.kernels.choice import compiled
from iqa_cli.kernels.native import Native

_kernels = compiled(Native) or twins
_cell_kernels = compiled(Native) or cell_twins

block_information = _kernels.block_information
channel = _kernels.channel
correlate = _kernels.correlate
error_sums = _kernels.error_sums
gradient_loss = _kernels.gradient_loss
halve = _kernels.halve
lab = _kernels.lab
patch_sums = _kernels.patch_sums
pixel_information = _kernels.pixel_information
pyramid_level = _kernels.pyramid_level
rounded_luma = _kernels.rounded_luma
split_channels = _kernels.split_channels
squared_error = _kernels.squared_error
ssim_loss = _kernels.ssim_loss
ssim_takes = twins.ssim_takes
studio_luma = _kernels.studio_luma
window_statistics = _kernels.window_statistics

block_offsets = _cell_kernels.block_offsets
cell_colours = _cell_kernels.cell_colours
cell_differences = _cell_kernels.cell_differences
cell_edges = _cell_kernels.cell_edges
cell_ink = _cell_kernels.cell_ink
cell_misfit = _cell_kernels.cell_misfit
mirrored_planes = _cell_kernels.mirrored_planes
