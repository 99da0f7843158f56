"""How far a score has moved from an earlier one, leaving aside what is only rounding."""

import math


def change_in(new: float | None, old: float | None) -> float | None:
    """How far a score has moved from the baseline's: 0 if only by rounding, and None if either is undefined."""
    if new is None or old is None:
        return None
    return 0.0 if math.isclose(new, old, rel_tol=0, abs_tol=rounding_error(old)) else new - old


def rounding_error(score: float) -> float:
    """How far the last digits may differ between processors. This much is tolerated even with no `--tolerance`."""
    return 1e-6 * max(abs(score), 0.1) if math.isfinite(score) else 0
