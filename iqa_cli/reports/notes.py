"""The notes of many rows, as a few lines below a table. Every command groups them here."""

from collections import Counter
from collections.abc import Iterable


def group_notes(
    notes: Iterable[tuple[str, str]],
    *,
    most: int = 20,
    commonest_first: bool = False,
    rest: str = "CSV and JSON have {} more notes.",
) -> list[str]:
    """A line for each distinct note, which names the first row that has it and counts the others.

    Args:
        notes: For each row that has a note, the row's name and the note.
        most: The most notes to show.
        rest: The last line if there are more, with a place for their number.

    >>> group_notes([("a.png", "too small"), ("b.png", "flat"), ("c.png", "too small")])
    ['a.png and 1 more: too small', 'b.png: flat']
    """
    row_counts: Counter[str] = Counter()
    first_row: dict[str, str] = {}
    for name, note in notes:
        row_counts[note] += 1
        first_row.setdefault(note, name)

    ordered = row_counts.most_common() if commonest_first else list(row_counts.items())
    lines = []
    for note, count in ordered[:most]:
        rows = first_row[note] if count == 1 else f"{first_row[note]} and {count - 1} more"
        lines.append(f"{rows}: {note}")
    if len(ordered) > most:
        lines.append(rest.format(len(ordered) - most))
    return lines
