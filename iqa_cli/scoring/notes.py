"""What a row has to say about its scores. Notes are data until they are shown."""

import warnings
from collections.abc import Iterable
from typing import NamedTuple


class Note(NamedTuple):
    """A remark on some columns of a row or, with no columns, on the pair as a whole.

    Attributes:
        warning: What a Python function that has no row to put it in warns with; "" if it need not warn.
    """

    text: str
    columns: tuple[str, ...] = ()
    warning: str = ""

    def __str__(self) -> str:
        return f"{', '.join(self.columns)}: {self.text}" if self.columns else self.text


def caution(finding: str, remedy: str = "", python_remedy: str = "") -> Note:
    """A note on something that may make the scores mislead, with its remedy as a flag and as a keyword.

    >>> caution("it is dark", "give --bits", "give bits=")
    Note(text='it is dark; give --bits', columns=(), warning='it is dark; give bits=')
    """
    if not remedy:
        return Note(finding, warning=finding)
    return Note(f"{finding}; {remedy}", warning=f"{finding}; {python_remedy}")


def warn_of(notes: Iterable[Note]) -> None:
    """Give the notes' warnings, at the line of the program that called the caller."""
    for note in notes:
        if note.warning:
            warnings.warn(note.warning, stacklevel=3)


def join_notes(notes: Iterable[Note]) -> str:
    """A row's notes as the one line of its `note` cell.

    >>> join_notes([Note("no pixel of the image is ignored"), Note("undefined (too small)", ("vif_l", "ifc_l"))])
    'no pixel of the image is ignored; vif_l, ifc_l: undefined (too small)'
    """
    return "; ".join(map(str, notes))
