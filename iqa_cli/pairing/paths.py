"""Pairs from the files and folders that are given as REF and TEST."""

import os
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import get_args

from iqa_cli.errors import InputError, Problem
from iqa_cli.identity import identity_of, location_of
from iqa_cli.lists.spool import spooled
from iqa_cli.pairing.fields import advice_on_braces
from iqa_cli.pairing.pair import NOTHING_PAIRS, Pair, Pairing, has_a_pair
from iqa_cli.pairing.rules import Match, RuleChoice
from iqa_cli.pairing.selection import ALL_IMAGES, Selection
from iqa_cli.pairing.trees import in_order, merged, pair_file, pair_trees, unreadable_references, unreadable_tests
from iqa_cli.pairing.walk import Tree, count_extensions, passed_over, walk
from iqa_cli.wording import shown_path

COLOUR = re.compile("#(?:[0-9a-fA-F]{3}){1,2}")

Part = Pair | Iterable[Pair]
"""A pair that is in no test folder, or the pairs of a test folder, which are made as they are read."""


def is_colour(reference: str) -> bool:
    """Whether a reference is a colour such as "#ffab0e" or "#fff". A file of that name comes first."""
    return COLOUR.fullmatch(reference) is not None and not os.path.lexists(reference)


def pair_paths(
    reference: str, tests: Sequence[str], match: Match = "auto", selection: Selection = ALL_IMAGES
) -> Pairing:
    """Pair a reference file, colour or folder with test files and folders.

    Pairs come in the order of `tests`, and in natural order within a folder. A file with no partner has one side empty.
    Trouble that concerns only some pairs is their `problem`.

    Raises:
        InputError: The reference is missing, or there is no test image.
    """
    require_match(match)
    require_reference(reference)
    sources = sources_of(tests, [reference, os.path.realpath(reference)], selection)
    require_test_images([lack_of_images(source) for source in sources])
    if os.path.isdir(reference):
        return against_tree(reference_tree(reference, tests, selection), sources, match)
    return against_one(reference, sources)


def require_match(match: Match) -> None:
    if match not in get_args(Match):
        raise InputError(f"unknown way to match {match!r}", f"choose from {', '.join(get_args(Match))}")


def require_reference(reference: str) -> None:
    if not is_colour(reference) and (problem := _absence(reference)):
        if reference.startswith("#"):
            problem = problem._replace(remedy=f"{problem.remedy}, or write a colour like '#ffab0e'")
        raise InputError(problem)


def sources_of(tests: Sequence[str], references: Sequence[str], selection: Selection) -> list[Tree | str]:
    """Each test file as it is, and the images of each test folder, without the references that lie there."""
    return [walk(test, references, selection) if os.path.isdir(test) else test for test in tests]


def reference_tree(folder: str, tests: Sequence[str], selection: Selection) -> Tree:
    """The images of a reference folder, without the test files and folders that lie there."""
    references = walk(folder, tests, selection)
    if problem := references.unreadable.get(""):
        raise InputError(problem)
    return references


def _absence(path: str) -> Problem | None:
    """Why nothing can be found at a path; None if something is there, be it a broken link."""
    try:
        os.lstat(path)
    except (FileNotFoundError, ValueError):
        return Problem("no such file or folder", advice_on_braces(path) or "check the path", shown_path(path))
    except OSError as error:
        return Problem(f"cannot be reached ({error.strerror})", "check the path", path)
    return None


def _absent_test(path: str) -> Pair | None:
    """A pair with a problem, if there is no such test file."""
    problem = _absence(path)
    return Pair("", path, os.path.basename(path) or path, problem=problem) if problem else None


def _no_images(tree: Tree) -> Problem:
    cause = "nothing to compare, the folder has no test images"
    if tree.skipped:
        cause += f", only {count_extensions(tree.skipped)}"
    remedy = "check the path, and what --exclude leaves out" if tree.is_filtered else "check the path"
    return tree.first_problem or Problem(cause, remedy, tree.root)


def lack_of_images(source: Tree | str) -> Problem | None:
    """Why a TEST has no image; None if it has."""
    if isinstance(source, Tree):
        return None if source.images else _no_images(source)
    return _absence(source)


def require_test_images(lacks: Sequence[Problem | None]) -> None:
    """Refuse a run in which every TEST lacks images, with the problem of the first."""
    if all(lacks):
        raise InputError(lacks[0] if lacks else Problem("nothing to compare", "give a test image or folder"))


def against_one(reference: str, sources: Sequence[Tree | str]) -> Pairing:
    """A reference file or colour against test files and folders."""
    pairs = spooled(_joined([_pairs_with(reference, source) for source in sources]))
    return Pairing(pairs, _passed_over(sources))


def _pairs_with(reference: str, source: Tree | str) -> Part:
    """One reference against a test file, or every image of a test folder."""
    if isinstance(source, str):
        pair = _absent_test(source) or Pair("", source, os.path.basename(source))
        return replace(pair, reference=reference)
    if not source.images and not source.unreadable:
        return [Pair(reference, source.root, source.root, source.root, _no_images(source))]
    pairs = (Pair(reference, source.path(name), name, source.root) for name in source.images)
    return merged(pairs, in_order(unreadable_tests(source)))


def against_tree(references: Tree, sources: Sequence[Tree | str], match: Match) -> Pairing:
    """A tree of references against test files and folders."""
    present = [source for source in sources if isinstance(source, Tree) or not _absence(source)]
    rules = RuleChoice(references, present, match)
    parts: list[Part] = [*unreadable_references(references)]
    for source in sources:
        if isinstance(source, Tree):
            parts.append(pair_trees(references, source, rules.for_source(source)))
        else:
            parts.append(_absent_test(source) or pair_file(references, source, rules.for_source(source)))
    pairs = spooled(_joined(parts))
    messages = [*_passed_over([references, *sources]), *_about_references(references, present), *rules.messages]
    dead_end = None if has_a_pair(pairs) else _dead_end(references, present, pairs, rules)
    return Pairing(pairs, messages, dead_end)


def _about_references(references: Tree, sources: Sequence[Tree | str]) -> list[str]:
    """The messages on a reference folder that is empty, or holds test images."""
    messages = []
    if not references.images and not references.excluded:
        messages.append(f"{references.root} has no reference images")
    whole_folders = [source.root for source in sources if isinstance(source, Tree) and not source.excluded]
    if identity_of(references.root) in map(identity_of, whole_folders):
        messages.append(f"{references.root} is also a test folder, so its images are compared with themselves")
    if inside := _files_inside(references, sources):
        files = inside[0] if len(inside) == 1 else f"{inside[0]} and {len(inside) - 1} more"
        messages.append(f"Taken as a test image and not as a reference, though inside {references.root}: {files}")
    return messages


def _files_inside(references: Tree, sources: Sequence[Tree | str]) -> list[str]:
    """The single test files that lie among the references."""
    return [source for source in sources if isinstance(source, str) and location_of(source) in references.excluded]


def _dead_end(references: Tree, sources: Sequence[Tree | str], pairs: Sequence[Pair], rules: RuleChoice) -> Problem:
    """Why nothing pairs. Approving is never the advice: the references may be somebody's ground truth."""
    if rules.prefixes_would_pair():
        return Problem(NOTHING_PAIRS, "no names are equal, but some begin alike, so give --match prefix")
    if inside := _files_inside(references, sources):
        cause = f"nothing to compare: it is inside the reference folder {references.root}, and is not its own reference"
        return Problem(cause, "give a test image from another folder, or two files", inside[0])
    if not references.images:
        return Problem(NOTHING_PAIRS, f"check the path {references.root}, or put the reference images there")
    test = next(pair.test for pair in pairs if pair.test)
    cause = f"{NOTHING_PAIRS} ({test} is not named like {references.path(references.images[0])} or any other)"
    return Problem(cause, "check the paths, give both sides the same names and subfolders, or list them for --pairs")


def _joined(parts: Sequence[Part]) -> Iterator[Pair]:
    """Single files are named by their whole paths where they would share a name, as a/out.png and b/out.png would."""
    uses = Counter(part.name for part in parts if isinstance(part, Pair))
    for part in parts:
        if not isinstance(part, Pair):
            yield from part
        elif part.test and uses[part.name] > 1:
            yield replace(part, name=part.test.replace(os.sep, "/"))
        else:
            yield part


def _passed_over(sources: Sequence[Tree | str]) -> list[str]:
    """The messages on everything in the folders that will get no row. A folder that is given twice counts once."""
    return passed_over({source.root: source for source in sources if isinstance(source, Tree)}.values())
