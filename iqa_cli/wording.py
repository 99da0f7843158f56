"""Small pieces of English that many messages share."""

from collections.abc import Iterable, Sequence


def count(number: int, noun: str) -> str:
    """A number and its noun.

    >>> count(1, "pair"), count(3, "pair")
    ('1 pair', '3 pairs')
    """
    return f"{number} {noun}" if number == 1 else f"{number} {noun}s"


def listing(items: Sequence[str], most: int | None = None) -> str:
    """Some things in a sentence, with those beyond the `most` counted.

    >>> listing(["a"]), listing(["a", "b", "c"]), listing(["a", "b", "c", "d"], most=2)
    ('a', 'a, b and c', 'a, b and 2 more')
    """
    if most is not None and len(items) > most:
        items = [*items[:most], f"{len(items) - most} more"]
    return f"{', '.join(items[:-1])} and {items[-1]}" if len(items) > 1 else "".join(items)


def comma_separated(texts: Iterable[str]) -> list[str]:
    """The words of a flag that takes lists and may be repeated.

    >>> comma_separated(["psnr, ssim,", "vif"])
    ['psnr', 'ssim', 'vif']
    """
    return [word.strip() for text in texts for word in text.split(",") if word.strip()]


def size(shape: tuple[int, ...]) -> str:
    """An array's shape as an image's width and height.

    >>> size((1080, 1920, 3))
    '1920×1080'
    """
    return f"{shape[1]}×{shape[0]}"


def distinguishable(number: float, other: float) -> str:
    """A number with six digits, or as many more as it takes to tell it from another. A count keeps them all.

    >>> distinguishable(31.41592653, 40), distinguishable(0.99999999, 1)
    ('31.4159', '0.99999999')
    """
    if abs(number) < 1e15 and number == int(number):
        return str(int(number))
    for digits in range(6, 18):
        if f"{number:.{digits}g}" != f"{other:.{digits}g}":
            return f"{number:.{digits}g}"
    return f"{number:.6g}"


def shown_path(path: str) -> str:
    """A path as the subject of a message, where an empty one would be invisible."""
    return path or "''"


def suggestion(word: str, known: Iterable[str]) -> str:
    """The start of a remedy for a misspelt word; "" if nothing known is near it.

    >>> suggestion("sim", ["psnr", "ssim"])
    'did you mean ssim? '
    """
    import difflib

    nearest = difflib.get_close_matches(word, list(known), n=1, cutoff=0.5)
    return f"did you mean {nearest[0]}? " if nearest else ""


def describe_exception(error: BaseException) -> str:
    """Another library's exception, on one line."""
    return " ".join(f"{type(error).__name__}: {error}".split())
