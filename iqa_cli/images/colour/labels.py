"""What becomes of a picture's colour label when the picture is read by itself."""

from iqa_cli.arrays import Array
from iqa_cli.errors import InputError
from iqa_cli.images.colour.space import SRGB, ColourSpace, hdr
from iqa_cli.images.refusals import USE_NO_ICC


def read_label(profile: bytes | ColourSpace | None, pixels: Array) -> ColourSpace:
    """The space that a label declares, which is sRGB if there is none. One that cannot be followed is refused."""
    if not profile:
        return SRGB
    if isinstance(profile, ColourSpace) and profile.applied == SRGB:
        return profile

    # Most files never come this far, and need not load Little CMS.
    from iqa_cli.images.colour import icc, probes, transforms

    space = icc.from_icc(profile) if isinstance(profile, bytes) else profile
    if space.fault:
        raise InputError(space.fault, USE_NO_ICC)
    if not transforms.suits(space, pixels):  # Such as one that is left over from a CMYK original.
        return space._replace(name=f"{space.name}, a profile for other channels", is_hint=True)
    if probes.has_hdr_curve(space):
        raise InputError(hdr(f"by the curve of {space.name}").fault, USE_NO_ICC)
    return SRGB if probes.is_srgb(space) else space
