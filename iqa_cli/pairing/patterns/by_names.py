"""Test files and folders in a run with patterns. They pair as they do in any run, and gain the patterns' fields."""

import os
import posixpath
from collections.abc import Sequence
from dataclasses import replace

from iqa_cli.identity import identity_of
from iqa_cli.pairing.pair import Pair, Pairing, Side
from iqa_cli.pairing.paths import against_one, against_tree, sources_of
from iqa_cli.pairing.patterns.references import References
from iqa_cli.pairing.patterns.search import Found
from iqa_cli.pairing.rules import Match
from iqa_cli.pairing.selection import Selection
from iqa_cli.pairing.walk import Tree


def sources_beside(references: References, tests: Sequence[str], selection: Selection) -> list[Tree | str]:
    """Test files and folders, without the references that lie there."""
    if references.found and not os.path.isdir(references.path):
        return sources_of(tests, [references.found.tree.path(name) for name in references.found.files], selection)
    return sources_of(tests, [references.path, os.path.realpath(references.path)], selection)


def folders_of(found: Found, reference: str) -> dict[str, str]:
    """The path and the name of each folder that fits a test pattern, but for the references' own."""
    own = identity_of(reference)
    return {path: name for name in found.folders if identity_of(path := found.tree.path(name)) != own}


def pair_sources(references: References, sources: Sequence[Tree | str], match: Match) -> Pairing:
    if references.tree is None:
        return against_one(references.path, sources)
    pairing = against_tree(references.tree, sources, match)
    if references.found is None:
        return pairing
    fields = {references.tree.path(name): tuple(reading.items()) for name, reading in references.found.files.items()}
    return pairing._replace(pairs=[replace(pair, fields=fields.get(pair.reference, ())) for pair in pairing.pairs])


def within_pattern(pair: Pair, found: Found, folder: str) -> Pair:
    """A pair of one of a pattern's test folders, as a pair of the pattern."""
    values = tuple(found.folders[folder].items())
    is_the_folder = pair.name == pair.group
    return replace(
        pair,
        name=folder if is_the_folder else posixpath.join(folder, pair.name),
        group=found.pattern.folder,
        name_in_tree=pair.name,
        fields=pair.fields + values,
        combination=Side(found.pattern.text, values, is_a_folder=True),
    )
