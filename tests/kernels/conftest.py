import ctypes
import os

import pytest

from iqa_cli.kernels.library import find_library, instruction_sets
from iqa_cli.kernels.native import Native

# test_sanitizers.py runs these tests again on a build of its own.
LIBRARY = ctypes.CDLL(os.environ["IQA_TEST_LIBRARY"]) if "IQA_TEST_LIBRARY" in os.environ else find_library()


@pytest.fixture(scope="session", params=instruction_sets(LIBRARY) if LIBRARY else [])
def compiled(request):
    """Makes a family of C kernels from its class, once for each instruction set that this machine can run."""
    return lambda family: family(LIBRARY, request.param)


@pytest.fixture(scope="session")
def native(compiled):
    return compiled(Native)
