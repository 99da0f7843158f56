"""Files that fit the patterns of both sides, as cat_8.png fits both {name}.png and {name}_{k}.png."""

from collections.abc import Sequence

from iqa_cli.identity import identity_of
from iqa_cli.pairing.patterns.index import ReferenceIndex
from iqa_cli.pairing.patterns.search import Found, Place
from iqa_cli.pairing.patterns.template import Reading


def separate(references: Found, searches: Sequence[Found]) -> dict[str, Reading]:
    """Leave each file on one side alone: it is a test image if another file is its reference, and else a reference.

    Returns:
        What was taken from the references.
    """
    names = {place: name for name, place in references.places.items()}
    shared = [(tests, _in_both(tests, names)) for tests in searches if not are_the_same(references, tests)]
    taken = set()
    for tests, in_both in shared:
        if in_both:
            templates = references.pattern.template, tests.pattern.template
            index = ReferenceIndex(*templates, references.files, references.excluded.values())
            taken |= {itself for name, itself in in_both.items() if index.best_fits(name, itself)}
    for tests, in_both in shared:
        for name, itself in in_both.items():
            if itself not in taken:
                tests.files.pop(name, None)
    for name in taken:
        references.excluded.pop(name, None)
    return {name: references.files.pop(name) for name in sorted(taken) if name in references.files}


def are_the_same(references: Found, tests: Found) -> bool:
    one, other = references.pattern, tests.pattern
    return one.template.text == other.template.text and identity_of(one.folder) == identity_of(other.folder)


def _in_both(tests: Found, references: dict[Place, str]) -> dict[str, str]:
    """The names that some test files have among the references."""
    return {name: references[place] for name, place in tests.places.items() if place in references}
