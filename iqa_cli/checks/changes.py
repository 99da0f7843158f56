"""How far a score has moved from an earlier one, leaving aside what is only rounding."""

import math


def change_in(new: float | None, old: float | None) -> float | None:
    """How far a score has moved from the baseline's: 0 if only by rounding, and None if either is undefined."""
    if new is None or old is None:
        return None
    return 0.0 if math.isclose(new, old, rel_tol=0, abs_tol=rounding_error(new, old)) else new - old


def rounding_error(new: float, old: float) -> float:
    """How far the last digits may differ between processors. This much is tolerated even with no `--tolerance`."""
    is_exact = isinstance(new, int) or not math.isfinite(old)  # An integer is a count, such as that of bytes.
    return 0 if is_exact else 1e-6 * max(abs(old), 0.1)
