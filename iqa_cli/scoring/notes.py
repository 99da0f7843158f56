"""What a row has to say about its scores. Notes are data until they are shown."""

from collections.abc import Iterable
from typing import NamedTuple


class Note(NamedTuple):
    """A remark on some columns of a row or, with no columns, on the pair as a whole."""

    text: str
    columns: tuple[str, ...] = ()

    def __str__(self) -> str:
        return f"{', '.join(self.columns)}: {self.text}" if self.columns else self.text


def join_notes(notes: Iterable[Note]) -> str:
    """A row's notes as the one line of its `note` cell.

    >>> join_notes([Note("no pixel of the image is ignored"), Note("undefined (too small)", ("vif_l", "ifc_l"))])
    'no pixel of the image is ignored; vif_l, ifc_l: undefined (too small)'
    """
    return "; ".join(map(str, notes))
