"""What a stream can show: its width, its colours and its letters."""

import os
import textwrap
from typing import TextIO

SWATCH_WIDTH = 2

_STYLES = {"bold": "1", "dim": "2", "red": "31", "green": "1;32", "yellow": "33"}
_IN_ASCII = str.maketrans(
    {"━": "=", "─": "-", "↑": "^", "↓": "v", "→": ">", "×": "x", "−": "-", "–": "-", "█": "#", "…": "~"}
    | {"∞": "inf", "²": "^2", "√": "sqrt", "·": "*", "Δ": "d", "Σ": "sum ", "≥": ">=", "≤": "<=", "±": "+-"}
)


class Terminal:
    """Colour is for terminals, unless NO_COLOR or FORCE_COLOR is set. COLUMNS sets the width."""

    def __init__(self, stream: TextIO) -> None:
        self._encoding = stream.encoding or "utf-8"
        self.has_colour = _has_colour(stream)
        self.width = _width(stream)

    def styled(self, text: str, style: str) -> str:
        return f"\x1b[{_STYLES[style]}m{text}\x1b[0m" if self.has_colour and style and text.strip() else text

    def swatch(self, colour: str) -> str:
        """A patch of a colour given as "#rrggbb"."""
        red, green, blue = bytes.fromhex(colour[1:])
        return f"\x1b[48;2;{red};{green};{blue}m{' ' * SWATCH_WIDTH}\x1b[0m"

    def encodable(self, text: str) -> str:
        if text.isascii() or self._encoding.lower().startswith("utf"):
            return text
        return text.translate(_IN_ASCII).encode(self._encoding, "backslashreplace").decode(self._encoding)

    def wrapped(self, text: str, indent: str = "  ") -> list[str]:
        return textwrap.wrap(self.encodable(text), self.width, subsequent_indent=indent, break_on_hyphens=False)


def cell_width(text: str) -> int:
    """The columns that text takes: two for a Chinese character, none for a combining accent."""
    if text.isascii() or all(letter.isascii() or letter in "↑↓→±" for letter in text):
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)


def folded(text: str, width: int) -> list[str]:
    """Text in lines of at most `width` columns, with nothing left out. It breaks after a slash or a space if it can.

    >>> folded("photos/summer/beach.png", 16)
    ['photos/summer/', 'beach.png']
    """
    lines = []
    while cell_width(text) > width:
        end = min(len(text), 2 * width)
        while end > 1 and cell_width(text[:end]) > width:
            end -= 1
        last_break = max(text.rfind(letter, width // 3, end) for letter in "/ ")
        if last_break >= 0:
            end = last_break + 1
        lines.append(text[:end].rstrip(" "))
        text = text[end:]
    return [*lines, text]


def _has_colour(stream: TextIO) -> bool:
    if os.environ.get("NO_COLOR") or not _is_standard(stream):
        return False
    is_forced = os.environ.get("FORCE_COLOR", "0") != "0"
    return is_forced or (stream.isatty() and os.environ.get("TERM") != "dumb")


def _is_standard(stream: TextIO) -> bool:
    """Whether it is standard output or standard error, and not a file of `-o`."""
    try:
        return stream.fileno() in (1, 2)
    except (OSError, ValueError):
        return False


def _width(stream: TextIO) -> int:
    if not _is_standard(stream):
        return 80
    if os.environ.get("COLUMNS", "").isdecimal():
        return max(int(os.environ["COLUMNS"]), 20)
    for descriptor in (stream.fileno(), 2):  # Through a pipe such as `| less`, it is still read on the terminal.
        try:
            return max(os.get_terminal_size(descriptor).columns or 80, 20)
        except OSError:
            continue
    return 80
