"""Looking names up by a spelling, among more of them than a dict should hold."""

from collections.abc import Callable, Sequence

from iqa_cli.lists.index import Index

_FEW = 10
"""More names of one spelling than this are looked up only once."""


class NameIndex:
    """The names that share each spelling. By default, a name's spelling is the name itself.

    >>> NameIndex(["a.png", "b.png", "A.png"], str.lower).get("a.png")
    ['a.png', 'A.png']
    """

    def __init__(self, names: Sequence[str], spelling_of: Callable[[str], str] = str) -> None:
        self._names = names
        self._spelling_of = spelling_of
        self._index = Index(map(spelling_of, names))
        self._ties: dict[str, list[str]] = {}

    def get(self, spelling: str) -> list[str]:
        """The names, in their order."""
        if spelling in self._ties:
            return self._ties[spelling]
        names = [self._names[position] for position in self.positions(spelling)]
        if len(names) > _FEW:  # Thousands of tests can share thousands of references.
            self._ties[spelling] = names
        return names

    def positions(self, spelling: str) -> list[int]:
        positions = []
        for position in self._index.candidates(spelling):
            if self._spelling_of(self._names[position]) == spelling:
                positions.append(position)
        return positions[::-1]
