"""A pattern as it was typed: a folder, and a template for the paths below it."""

import os
from collections.abc import Collection, Iterable
from typing import NamedTuple

from iqa_cli.errors import InputError
from iqa_cli.pairing.fields import PATH_PART, start_of_fields
from iqa_cli.pairing.patterns.template import Template
from iqa_cli.spelling import caseless


class Pattern(NamedTuple):
    """Such as runs/{method}/renders/{name}.png.

    Attributes:
        root: The folder in which the fields begin, as typed; "" for the current one.
        template: The rest, with forward slashes.
    """

    text: str
    root: str
    template: Template

    @classmethod
    def parse(cls, text: str) -> "Pattern":
        """The quotes that a pattern needs keep the shell from expanding a ~, so that is done here."""
        start = start_of_fields(text) or 0
        root = text[:start] if os.path.lexists(text[:start]) else os.path.expanduser(text[:start])
        return cls(text, root, Template("/".join(PATH_PART.findall(text, start))))

    @property
    def fields(self) -> tuple[str, ...]:
        return self.template.fields

    @property
    def parts(self) -> list[str]:
        return self.template.text.split("/")

    @property
    def folder(self) -> str:
        """The root, as a path that is never empty."""
        return self.root or os.curdir

    def require_separators(self, shared: Collection[str] = ()) -> None:
        """Refuse fields that touch, unless the references' values show where one of them ends."""
        if touching := self.template.touching(shared):
            cause = f"it is ambiguous where {{{touching[0]}}} ends and {{{touching[1]}}} begins"
            raise InputError(
                cause, "put the text that separates them between them, or use one field", subject=self.text
            )

    def would_find(self, path: str) -> bool:
        """Whether a file that is yet to be written would fit, or lie in a folder that does."""
        parts = PATH_PART.findall(os.path.relpath(path, self.folder))[: len(self.parts)]
        is_hidden = any(part.startswith(".") for part in parts)
        return not is_hidden and self.template.read("/".join(parts)) is not None


def field_names(patterns: Iterable[Pattern]) -> tuple[str, ...]:
    """The fields of some patterns, each once. Columns are known in any letter case, so that must not tell two apart."""
    names: dict[str, str] = {}
    for pattern in patterns:
        for field in pattern.fields:
            other = names.setdefault(caseless(field), field)
            if other != field:
                cause = f"{{{field}}} and {{{other}}} differ only in letter case"
                raise InputError(cause, "spell them alike, or rename one", subject=pattern.text)
    return tuple(names.values())
