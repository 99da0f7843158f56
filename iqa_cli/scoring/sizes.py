"""Two pictures of different sizes: the ways to fit them, and what to say of each."""

from iqa_cli.errors import InputError, Problem
from iqa_cli.images import Picture, fit
from iqa_cli.images.fitting import padded
from iqa_cli.scoring.notes import Note, caution
from iqa_cli.settings.options import Fit, Settings
from iqa_cli.wording import size

Shape = tuple[int, int]

_MOST_TRIMMED = 31  # pixels, by a network that takes multiples of 32


class SizesDiffer(InputError):
    """The test image is not the size of its reference, and no way to fit it was chosen."""

    def __init__(self, reference_shape: Shape, test_shape: Shape) -> None:
        super().__init__(_with_advice(both_sizes(reference_shape, test_shape), reference_shape, test_shape))


def can_be_fitted(reference: Shape, test: Shape, how: Fit | None) -> bool:
    """Whether `fitted` can give the two one size."""
    if how == "crop":
        return _common(reference, test) == reference
    return how is not None or reference == test


def fitted(x: Picture, y: Picture, settings: Settings) -> tuple[Picture, Picture]:
    """The reference x and the test image y at one size, as `--fit` asks."""
    if x.shape == y.shape:
        return x, y
    if not settings.fit:
        raise SizesDiffer(x.shape, y.shape)
    if settings.fit == "resize":
        return x, fit(y, x.shape, "resize")
    if settings.fit == "pad":
        return padded(x, y, settings.background)
    common = _common(x.shape, y.shape)
    if not can_be_fitted(x.shape, y.shape, settings.fit):
        cause = f"an image of size {size(y.shape)} is too small to crop to {size(x.shape)}"
        raise InputError(_with_advice(cause, x.shape, y.shape))
    return fit(x, common, "crop"), fit(y, common, "crop")


def notes_on_fitting(reference: Shape, test: Shape, how: Fit | None) -> list[Note]:
    if reference == test:
        return []
    sizes = both_sizes(reference, test)
    if how == "pad":
        return [Note(f"{sizes}, and what only one has counts as changed")]
    if how != "resize":
        finding = f"{sizes}, so only the top left {size(_common(reference, test))} is scored"
        return [Note(f"{finding}; --fit pad counts the rest as changed")]
    if _is_trimmed(reference, test):
        remedy = "if it is only cut short, use"
        return [caution(f"{sizes}, and resizing may misalign it", f"{remedy} --fit common", f"{remedy} fit='common'")]
    return []


def both_sizes(reference: Shape, test: Shape) -> str:
    return f"its size is {size(test)} but the reference's is {size(reference)}"


def _common(one: Shape, other: Shape) -> Shape:
    return min(one[0], other[0]), min(one[1], other[1])


def _is_trimmed(reference: Shape, test: Shape) -> bool:
    """Whether the sizes differ by just a few pixels, as those of an upscaler's output and its ground truth do."""
    return all(abs(a - b) <= min(_MOST_TRIMMED, max(a, b) / 4) for a, b in zip(reference, test, strict=True))


def _with_advice(cause: str, reference: Shape, test: Shape) -> Problem:
    """The problem, with only those ways to fit that suit the two sizes."""
    if _is_trimmed(reference, test) or reference[0] == test[0] or reference[1] == test[1]:
        ways = {"common": "to score the top left corner that both have", "pad": "to count the rest as changed"}
    else:
        ways = {"resize": "to rescale it", "pad": "to count what only one has as changed"}
    flags = ", or ".join(f"--fit {way} {purpose}" for way, purpose in ways.items())
    keywords = ", or ".join(f"fit={way!r} {purpose}" for way, purpose in ways.items())
    return Problem(cause, f"make them alike, or use {flags}", python_remedy=f"make them alike, or use {keywords}")
