"""The two ways in which a score can fail to exist."""

from collections.abc import Iterable


class InputError(ValueError):
    """Something given cannot be used. The message is one line that names it, the cause and the remedy."""


class UndefinedScore(ValueError):
    """The metric has no value for these images. The message is the reason, such as "the reference is flat"."""


def suggestion(word: str, known: Iterable[str]) -> str:
    """The start of a remedy for a misspelt word; "" if nothing known is near it.

    >>> suggestion("sim", ["psnr", "ssim"])
    'did you mean ssim? '
    """
    import difflib

    return "".join(f"did you mean {near}? " for near in difflib.get_close_matches(word, list(known), 1, cutoff=0.5))
