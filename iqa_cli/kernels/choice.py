"""Which kernels run. IQA_KERNELS=numpy forces the twins; baseline, avx2 or avx512 caps the instruction set."""

import os
from typing import TypeVar

from iqa_cli.kernels.library import INSTRUCTION_SETS, Loops, find_library, instruction_sets

Family = TypeVar("Family", bound=Loops)

NOT_BUILT = "NumPy, many times slower than C: install a C compiler, then install iqa again"
CHOICES = ("numpy", *INSTRUCTION_SETS)
WANTED = os.environ.get("IQA_KERNELS", "").lower()

_library = None if WANTED == "numpy" else find_library()
_available = instruction_sets(_library) if _library else INSTRUCTION_SETS
_instruction_set = WANTED if WANTED in _available else _available[-1]

if _library:
    IN_USE = f"C, {_instruction_set}"
elif WANTED == "numpy":
    IN_USE = "NumPy, as IQA_KERNELS asks"
else:
    IN_USE = NOT_BUILT


def compiled(family: type[Family]) -> Family | None:
    """A family of C kernels for the chosen instruction set, or None if their twins must serve."""
    return family(_library, _instruction_set) if _library else None
