import ctypes
import os

import pytest

from iqa_cli.kernels.library import find_library, instruction_sets
from iqa_cli.kernels.native import Native

# test_sanitizers.py runs these tests again on a build of its own.
LIBRARY = ctypes.CDLL(os.environ["IQA_TEST_LIBRARY"]) if "IQA_TEST_LIBRARY" in os.environ else find_library()


@pytest.fixture(scope="session", params=instruction_sets(LIBRARY) if LIBRARY else [])
def native(request):
    """The C kernels, once for each instruction set that this machine can run."""
    return Native(LIBRARY, request.param)
