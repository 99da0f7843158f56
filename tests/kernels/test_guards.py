"""The C trusts its arguments, so its wrappers must refuse whatever would take it outside an array."""

import numpy as np
import pytest

from iqa_cli.kernels import cell_twins, twins
from iqa_cli.kernels.choice import CHOICES
from iqa_cli.kernels.library import find_library, instruction_sets
from iqa_cli.metrics.signal.pyramid import BFILT, LOFILT
from iqa_cli.metrics.signal.windows import box, gaussian

BYTES, DOUBLES = np.zeros((20, 20), np.uint8), np.zeros((20, 20))
EVERY_OTHER = range(0, 20, 2)

MISUSES = {
    "different sizes": ("error_sums", BYTES, BYTES.reshape(10, 40)),
    "another type": ("error_sums", BYTES, DOUBLES),
    "another byte order": ("halve", BYTES.astype(np.dtype(np.float32).newbyteorder())),
    "gaps in a row": ("halve", BYTES[:, ::2]),
    "four channels": ("rounded_luma", np.zeros((4, 4, 4), np.uint8)),
    "a small output": ("lab", np.zeros((4, 4, 3), np.uint8), [np.zeros((4, 3), np.float32), None, None]),
    "a window with no loop": ("ssim_loss", BYTES, BYTES, np.array(box(9)), 1, 1),
    "a narrow window": ("ssim_loss", BYTES, BYTES, np.array(gaussian(11, 0.5)), 1, 1),
    "a window beyond the plane": ("window_statistics", BYTES, BYTES, np.array(box(21))),
    "rows beyond the plane": ("gradient_loss", BYTES, BYTES, 1, 1, 1, range(11)),
    "another step": ("correlate", BYTES, LOFILT, range(20), range(20)),
    "an odd kernel": ("correlate", BYTES, BFILT, EVERY_OTHER, EVERY_OTHER),
    "a large kernel": ("correlate", BYTES, np.ones((15, 15)), EVERY_OTHER, EVERY_OTHER),
    "columns beyond the plane": ("correlate", BYTES, LOFILT, range(0, 20, 2), range(0, 21, 2)),
    "a tile beyond the plane": ("pyramid_level", BYTES, None, BFILT, LOFILT, range(20), range(22), np.empty((10, 11))),
    "too little room": ("pyramid_level", BYTES, None, BFILT, LOFILT, range(20), range(20), np.empty((10, 9))),
    "a narrow band": ("patch_sums", DOUBLES[:, :3]),
    "too few eigenvalues": ("block_information", DOUBLES, DOUBLES, 3, np.eye(9), np.ones(8), np.ones(2)),
}


@pytest.mark.parametrize("misuse", MISUSES)
def test_arguments_that_the_c_cannot_take_are_refused(native, misuse):
    name, *arguments = MISUSES[misuse]
    with pytest.raises(ValueError, match="does not take"):
        getattr(native, name)(*arguments)


def test_every_kernel_has_a_twin_with_its_signature(native):
    public_names = [name for name in dir(native) if not name.startswith("_")]
    for name in public_names:
        assert getattr(native, name).__annotations__ == (vars(twins) | vars(cell_twins))[name].__annotations__


@pytest.mark.skipif(not find_library(), reason="the C kernels are not built")
@pytest.mark.parametrize("wanted", CHOICES)
def test_the_environment_caps_the_instruction_set(iqa, wanted):
    available = instruction_sets(find_library())
    if wanted == "numpy":
        expected = "NumPy"
    elif wanted in available:
        expected = f"C, {wanted}"
    else:
        expected = f"C, {available[-1]}"
    assert f"kernels: {expected}" in iqa("--version", env={"IQA_KERNELS": wanted}).out
