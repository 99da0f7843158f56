"""Notes on how a pair was read, where its labels, its scale or its bands may make the scores mislead."""

from collections.abc import Callable, Iterator

from iqa_cli.images import Picture
from iqa_cli.images.picture import PLAIN_8_BIT
from iqa_cli.images.sample_range import Scale
from iqa_cli.scoring.colours import shared_space
from iqa_cli.scoring.notes import Note, caution

_SIDES = "the reference", "the test image"
_USUAL_DEPTHS = 8, 10, 12, 14
_DARK = 255 / 4


def notes_on_reading(x: Picture, y: Picture) -> list[Note]:
    """The notes on the reference x and the test image y, as they were read."""
    if was_read_plainly(x) and was_read_plainly(y):
        return []
    return [*_on_labels(x, y), *_on_depth(x, y), *_on_ranges(x, y), *_on_bands(x, y)]


def was_read_plainly(picture: Picture) -> bool:
    """Whether its samples were 8-bit sRGB, with no other bands."""
    origin = picture.origin
    return origin.scale == PLAIN_8_BIT.scale and origin.label == PLAIN_8_BIT.label and origin.other_bands is None


def _on_labels(x: Picture, y: Picture) -> Iterator[Note]:
    ignored = [picture.origin.label.ignored_part for picture in (x, y)]
    is_one_sided = bool(x.profile) != bool(y.profile)
    if not (is_one_sided or any(ignored)) or shared_space(x, y):
        return
    for side, picture, ignored_part in zip(_SIDES, (x, y), ignored, strict=True):
        if is_one_sided and picture.profile:
            label = "an ICC profile" if picture.origin.label.applied.icc else "a colour space"
            finding = f"only {side} has {label} other than sRGB ({picture.profile})"
            yield caution(finding, "--no-icc compares the stored values", "icc=False compares the stored values")
        if ignored_part and ignored[0] != ignored[1]:
            yield caution(f"only {side} declares {ignored_part}, which is ignored")


def _on_depth(x: Picture, y: Picture) -> Iterator[Note]:
    if x.origin.scale.kept_own_range or y.origin.scale.kept_own_range:
        finding = "--data-range does not apply to a 16-bit file, which is scaled by its own depth"
        yield caution(finding, "--bits sets that", "give bits=, or pass its samples as an array")
    else:
        yield from _on_unused_bits(x, y)


def _on_unused_bits(x: Picture, y: Picture) -> Iterator[Note]:
    """Beside a 16-bit partner that fills its range, or an 8-bit one that is dark too, an image is simply dark."""
    scales = [picture.origin.scale for picture in (x, y) if _is_16_bit(picture.origin.scale)]
    least = min((scale.least for scale in scales), default=0)
    greatest = max((scale.greatest for scale in scales), default=0)
    bits = next((bits for bits in _USUAL_DEPTHS if greatest < 2**bits), None)
    if not bits or greatest - least <= 1:  # One flat level says nothing of a depth.
        return
    if len(scales) == 1 and max(x.pixels.max(), y.pixels.max()) < _DARK:
        return
    subject = _those(x, y, _is_16_bit, "uses", "use")
    remedy = f"if white is {2**bits - 1}, give"
    yield caution(f"{subject} only {bits} of 16 bits", f"{remedy} --bits {bits}", f"{remedy} bits={bits}")


def _is_16_bit(scale: Scale) -> bool:
    return scale.set_by == "file" and scale.white == 65535


def _on_ranges(x: Picture, y: Picture) -> Iterator[Note]:
    if subject := _those(x, y, _is_far_below_its_range, "uses", "use"):
        yield caution(
            f"{subject} only the very bottom of the data range, as data in 0..1 would of 255",
            "correct --data-range, or leave it out",
            "correct data_range=, or leave it out",
        )
    if subject := _those(x, y, lambda scale: scale.is_far_exceeded, "was", "were"):
        finding = f"{subject} clipped from far outside the range"
        if "bits" in (x.origin.scale.set_by, y.origin.scale.set_by):
            yield caution(finding, "check --bits", "check bits=")
        else:
            yield caution(finding, "check --data-range", "check data_range=")


def _is_far_below_its_range(scale: Scale) -> bool:
    return scale.set_by == "data_range" and scale.white >= 4 and 0 < scale.greatest <= max(1, scale.white / 64)


def _those(x: Picture, y: Picture, is_meant: Callable[[Scale], bool], singular: str, plural: str) -> str:
    """The start of a sentence, with its verb, about the images whose scales are meant; "" if neither is."""
    sides = [side for side, picture in zip(_SIDES, (x, y), strict=True) if is_meant(picture.origin.scale)]
    if len(sides) == 2:
        return f"both images {plural}"
    return f"{sides[0]} {singular}" if sides else ""


def _on_bands(x: Picture, y: Picture) -> Iterator[Note]:
    """A flat band that only one image has is padding."""
    bands = x.origin.other_bands, y.origin.other_bands
    if all(bands):
        if bands[0] != bands[1]:
            yield caution("the images differ in a band that is neither colour nor alpha, and is not scored")
        return
    for side, own in zip(_SIDES, bands, strict=True):
        if own and not own.are_flat:
            yield caution(f"only {side} has a band that is neither colour nor alpha, and it is not scored")
