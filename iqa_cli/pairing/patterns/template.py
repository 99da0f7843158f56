"""Text with fields, and the ways in which a name can be read as that text."""

from collections.abc import Collection, Container, Iterator, Mapping
from types import MappingProxyType

from iqa_cli.pairing.fields import FIELD
from iqa_cli.spelling import canonical

Reading = dict[str, str]
"""A value for each field."""


class Template:
    """A value is never empty and has no slash. A field that comes twice has one value.

    Attributes:
        fields: Their names, each once.
    """

    def __init__(self, text: str) -> None:
        self.text = canonical(text)
        pieces = FIELD.split(self.text)
        self._literals, self._slots = pieces[::2], pieces[1::2]
        self.fields = tuple(dict.fromkeys(self._slots))
        self._repeated = [field for field in self.fields if self._slots.count(field) > 1]

    def read(self, name: str) -> Reading | None:
        """The reading in which earlier fields take the most; None if the name does not fit.

        >>> Template("{tool}_{k}.png").read("median_cut_8.png")
        {'tool': 'median_cut', 'k': '8'}
        """
        return next(self.readings(name), None)

    def certain(self, name: str) -> Reading:
        """The values that every reading has.

        >>> Template("{set}/{tool}_{k}.png").certain("day/median_cut_8.png")
        {'set': 'day'}
        """
        greediest = self.read(name) or {}
        thriftiest = next(self.readings(name, longest_first=False), {})
        return {field: value for field, value in greediest.items() if value == thriftiest[field]}

    def readings(
        self, name: str, known: Mapping[str, Container[str]] = MappingProxyType({}), longest_first: bool = True
    ) -> Iterator[Reading]:
        """One reading for each way to give some fields values that are known. Of the others, the earlier take most.

        No place in the name is reached twice with the same known values. A regular expression would go back over them,
        and try every way to split a name with many separators.

        >>> [each["tool"] for each in Template("{name}_{tool}").readings("a_2_x_y", {"name": {"a", "a_2"}})]
        ['x_y', '2_x_y']
        """
        name = canonical(name)
        if not name.startswith(self._literals[0]) or not name.endswith(self._literals[-1]):
            return
        decisive = [*known, *self._repeated]
        reached = set()
        pending: list[tuple[int, int, Reading]] = [(0, len(self._literals[0]), {})]
        while pending:
            slot, start, reading = pending.pop()
            state = (slot, start, *map(reading.get, decisive))
            if state in reached:
                continue
            reached.add(state)
            if slot == len(self._slots):
                if start == len(name):
                    yield reading
                continue
            field, literal = self._slots[slot], self._literals[slot + 1]
            values = _values_before(literal, name, start)
            for value in values if longest_first else reversed(values):
                if reading.get(field, value) == value and (field not in known or value in known[field]):
                    pending.append((slot + 1, start + len(value) + len(literal), {**reading, field: value}))

    def filled(self, values: Mapping[str, str]) -> str:
        """The text with these values in it. Other fields stay as they are."""
        return FIELD.sub(lambda field: values.get(field[1], field[0]), self.text)

    def touching(self, settled: Collection[str]) -> tuple[str, str] | None:
        """Two fields with nothing between them, neither of which is settled by other means or by coming twice."""
        for left, between, right in zip(self._slots, self._literals[1:], self._slots[1:], strict=False):
            if not between and {left, right}.isdisjoint([*settled, *self._repeated]):
                return left, right
        return None

    @property
    def has_extension(self) -> bool:
        """Whether it spells out the extension of its files."""
        return "." in self._literals[-1].rpartition("/")[2]


def _values_before(literal: str, name: str, start: int) -> list[str]:
    """The values that begin at a place in a name and that some text follows, shortest first."""
    slash = name.find("/", start)
    limit = len(name) if slash < 0 else slash
    values = []
    end = name.find(literal, start + 1)
    while 0 <= end <= limit:
        values.append(name[start:end])
        end = name.find(literal, end + 1)
    return values
