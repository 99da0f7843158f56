"""What becomes of a picture's colour label when the picture is read by itself."""

from typing import NamedTuple

from iqa_cli.arrays import Array
from iqa_cli.errors import InputError
from iqa_cli.images.colour.space import SRGB, ColourSpace
from iqa_cli.images.refusals import USE_NO_ICC


class Label(NamedTuple):
    """The space that a file declares, and the one that its pixels are converted from. Both are sRGB if it has none."""

    declared: ColourSpace = SRGB
    applied: ColourSpace = SRGB


UNLABELLED = Label()


def read_label(profile: bytes | ColourSpace | None, pixels: Array) -> Label:
    """Decide how far to follow a label, and refuse one that cannot be followed."""
    if not profile or profile == SRGB:
        return UNLABELLED
    if isinstance(profile, ColourSpace) and profile.applied == SRGB:
        return Label(declared=profile)

    # Most files never come this far, and need not load Little CMS.
    from iqa_cli.images.colour import icc, probes, transforms

    space = icc.from_icc(profile) if isinstance(profile, bytes) else profile
    if space.fault:
        raise InputError(space.fault, USE_NO_ICC)
    if not transforms.suits(space, pixels):  # Such as one that is left over from a CMYK original.
        return Label(space._replace(name=f"{space.name}, a profile for other channels", is_hint=True))
    if probes.has_hdr_curve(space):
        raise InputError(f"it is an HDR image (by the curve of {space.name}), which sRGB cannot hold", USE_NO_ICC)
    if probes.is_srgb(space):
        return UNLABELLED
    return Label(space, space.applied)
