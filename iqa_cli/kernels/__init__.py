"""The hot loops: in C for the best instruction set at hand, else their NumPy twins.

IQA_KERNELS=numpy forces the twins; baseline, avx2 or avx512 caps the instruction set.
"""

import os

from iqa_cli.kernels import native, twins


def _choose(wanted: str) -> tuple[native.Native | None, str]:
    if wanted == "numpy":
        return None, "NumPy, as IQA_KERNELS asks"
    library = native.find_library()
    if library is None:
        return None, NOT_BUILT
    available = native.instruction_sets(library)
    chosen = wanted if wanted in available else available[-1]
    return native.Native(library, chosen), f"C, {chosen}"


NOT_BUILT = "NumPy, many times slower than C: install a C compiler, then install iqa again"
CHOICES = ("numpy", *native.INSTRUCTION_SETS)
WANTED = os.environ.get("IQA_KERNELS", "").lower()

_native, IN_USE = _choose(WANTED)
_kernels = _native or twins

SSIM_SIZES = twins.SSIM_SIZES

block_information = _kernels.block_information
channel = _kernels.channel
correlate = _kernels.correlate
error_sums = _kernels.error_sums
gradient_loss = _kernels.gradient_loss
halve = _kernels.halve
lab = _kernels.lab
patch_sums = _kernels.patch_sums
rounded_luma = _kernels.rounded_luma
smooth = _kernels.smooth
ssim_loss = _kernels.ssim_loss
