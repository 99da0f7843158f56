"""Refusing flat images, for which several metrics have no value."""

from iqa_cli.arrays import Array
from iqa_cli.errors import UndefinedScore


def require_detail(image: Array, role: str) -> None:
    """Declare the score undefined if a plane, or H×W×3 pixels, is the same everywhere. `role` names the image."""
    first_row = image[0]
    if (first_row == first_row[0]).all() and (image == first_row).all():  # One row settles it for most images.
        raise UndefinedScore(f"the {role} is flat")
