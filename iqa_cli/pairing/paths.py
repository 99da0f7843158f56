"""Pairs from the REF and TEST arguments."""

import os
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

from iqa_cli.errors import InputError
from iqa_cli.pairing.matching import ByName, ByPrefix, Rule
from iqa_cli.pairing.pair import Pair, Pairing
from iqa_cli.pairing.trees import in_order, pair_file, pair_trees, unreadable_references, unreadable_tests
from iqa_cli.pairing.walk import Tree, place, walk
from iqa_cli.wording import shown_path

Match = Literal["auto", "name", "prefix"]

COLOUR = re.compile("#(?:[0-9a-fA-F]{3}){1,2}")
_RULES: dict[str, type[ByName | ByPrefix]] = {"auto": ByName, "name": ByName, "prefix": ByPrefix}


def is_colour(reference: str) -> bool:
    """Whether a reference is a colour such as "#ffab0e" or "#fff". A file of that name comes first."""
    return COLOUR.fullmatch(reference) is not None and not os.path.lexists(reference)


def pair_paths(reference: str, tests: Sequence[str], match: Match = "auto") -> Pairing:
    """Pair a reference file, colour or folder with test files and folders.

    Pairs come in the order of `tests`, and in natural order within a folder. A file with no partner has one side empty.
    Trouble that concerns only some pairs is their `problem`.

    Raises:
        InputError: The reference is missing, or there is no test image.
    """
    if match not in _RULES:
        raise InputError(f"unknown way to match {match!r}", f"choose from {', '.join(_RULES)}")
    if not is_colour(reference) and (problem := _absence(reference)):
        hint = ", or write a colour like '#ffab0e'" if reference.startswith("#") else ""
        raise InputError(problem + hint)
    exclude = {os.path.realpath(reference), place(reference)}
    sources = [walk(test, exclude) if os.path.isdir(test) else test for test in tests]
    _require_test_images(sources)
    if os.path.isdir(reference):
        return _against_folder(reference, sources, match)
    pairs = [pair for source in sources for pair in _against_one(reference, source)]
    return Pairing(_tell_apart(pairs), _passed_over(sources))


def _absence(path: str) -> str:
    """Why nothing can be found at a path; "" if something is there, be it a broken link."""
    try:
        os.lstat(path)
    except (FileNotFoundError, ValueError):
        return f"{shown_path(path)}: no such file or folder; check the path"
    except OSError as error:
        return f"{path}: cannot be reached ({error.strerror}); check the path"
    return ""


def _absent_test(path: str) -> list[Pair]:
    problem = _absence(path)
    return [Pair("", path, os.path.basename(path) or path, problem=problem)] if problem else []


def _no_images(tree: Tree) -> str:
    skipped = f", only {_count_extensions(tree.skipped)}" if tree.skipped else ""
    reason = next(iter(tree.unreadable.values()), "")
    return reason or f"{tree.root}: nothing to compare, the folder has no test images{skipped}; check the path"


def _require_test_images(sources: Sequence[Tree | str]) -> None:
    if any(source.images if isinstance(source, Tree) else not _absence(source) for source in sources):
        return
    if not sources:
        raise InputError("nothing to compare", "give a test image or folder")
    first = sources[0]
    raise InputError(_no_images(first) if isinstance(first, Tree) else _absence(first))


def _against_one(reference: str, source: Tree | str) -> list[Pair]:
    """One reference against a test file, or every image of a test folder."""
    if isinstance(source, str):
        pairs = _absent_test(source) or [Pair("", source, os.path.basename(source))]
        return [replace(pair, reference=reference) for pair in pairs]
    pairs = [Pair(reference, source.path(name), name, source.root) for name in source.images]
    pairs += unreadable_tests(source)
    return in_order(pairs) or [Pair(reference, source.root, source.root, source.root, _no_images(source))]


def _against_folder(reference: str, sources: Sequence[Tree | str], match: Match) -> Pairing:
    exclude = {os.path.realpath(source.root) if isinstance(source, Tree) else place(source) for source in sources}
    references = walk(reference, exclude)
    if problem := references.unreadable.get(""):
        raise InputError(problem)
    messages = _passed_over([references, *sources])
    if not references.images:
        messages.append(f"{reference} has no reference images")
    if os.path.realpath(reference) in exclude:
        messages.append(f"{reference} is also a test folder, so its images are compared with themselves")
    rule: Rule = _RULES[match](references.images)
    if match == "auto" and not _pairs_any(rule, sources):
        by_prefix = ByPrefix(references.images)
        if _pairs_any(by_prefix, sources):
            rule = by_prefix
            messages.append("No names match, so images were paired by prefix; --match name turns this off")
    pairs = unreadable_references(references)
    for source in sources:
        if isinstance(source, Tree):
            pairs += pair_trees(references, source, rule)
        else:
            pairs += _absent_test(source) or [pair_file(references, source, rule)]
    return Pairing(_tell_apart(pairs), messages)


def _pairs_any(rule: Rule, sources: Sequence[Tree | str]) -> bool:
    """Whether a rule finds a reference for any test image."""
    return any(
        any(rule.in_folder(source.root, name) for name in source.images)
        if isinstance(source, Tree)
        else not _absence(source) and rule.alone(source)[1]
        for source in sources
    )


def _tell_apart(pairs: list[Pair]) -> list[Pair]:
    """Name single files by their whole paths where they would share a name, as a/out.png and b/out.png would."""
    uses = Counter(pair.name for pair in pairs if not pair.group)
    return [
        replace(pair, name=pair.test.replace(os.sep, "/"))
        if pair.test and not pair.group and uses[pair.name] > 1
        else pair
        for pair in pairs
    ]


def _passed_over(sources: Sequence[Tree | str]) -> list[str]:
    """The messages on everything in the folders that will get no row."""
    trees = {source.root: source for source in sources if isinstance(source, Tree)}.values()
    messages = [message for tree in trees for message in tree.messages]
    if skipped := sum((tree.skipped for tree in trees), Counter[str]()):
        messages.append(f"Skipped files that are not in a known image format: {_count_extensions(skipped)}")
    return messages


def _count_extensions(counts: Counter[str]) -> str:
    return ", ".join(f"{count} {extension or 'without extension'}" for extension, count in sorted(counts.items()))
