"""The hot loops, in C for the best instruction set that the processor has.

Each has a twin in NumPy, in twins.py or cell_twins.py, which defines it and runs in its place where the C was not
built. IQA_KERNELS=numpy forces the twins; baseline, avx2 or avx512 caps the instruction set.
"""

import os

from iqa_cli.kernels import cell_twins, twins
from iqa_cli.kernels.library import INSTRUCTION_SETS, find_library, instruction_sets
from iqa_cli.kernels.native import Native

NOT_BUILT = "NumPy, many times slower than C: install a C compiler, then install iqa again"
CHOICES = ("numpy", *INSTRUCTION_SETS)
WANTED = os.environ.get("IQA_KERNELS", "").lower()


def _choose(wanted: str) -> tuple[Native | None, str]:
    """The C kernels, or None if the twins must serve, and the description that `iqa --version` prints."""
    if wanted == "numpy":
        return None, "NumPy, as IQA_KERNELS asks"
    library = find_library()
    if library is None:
        return None, NOT_BUILT
    available = instruction_sets(library)
    chosen = wanted if wanted in available else available[-1]
    return Native(library, chosen), f"C, {chosen}"


_native, IN_USE = _choose(WANTED)
_kernels = twins if _native is None else _native
_cell_kernels = cell_twins if _native is None else _native

block_information = _kernels.block_information
channel = _kernels.channel
correlate = _kernels.correlate
error_sums = _kernels.error_sums
gradient_loss = _kernels.gradient_loss
halve = _kernels.halve
lab = _kernels.lab
patch_sums = _kernels.patch_sums
pixel_information = _kernels.pixel_information
rounded_luma = _kernels.rounded_luma
ssim_loss = _kernels.ssim_loss
ssim_takes = twins.ssim_takes
subbands = _kernels.subbands
window_statistics = _kernels.window_statistics

block_offsets = _cell_kernels.block_offsets
cell_colours = _cell_kernels.cell_colours
cell_differences = _cell_kernels.cell_differences
cell_edges = _cell_kernels.cell_edges
cell_ink = _cell_kernels.cell_ink
cell_misfit = _cell_kernels.cell_misfit
mirrored_planes = _cell_kernels.mirrored_planes
