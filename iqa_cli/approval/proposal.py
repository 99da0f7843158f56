"""What an approval would do. Nothing here changes a file."""

import contextlib
import os
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from iqa_cli.approval.candidates import Candidate, survey
from iqa_cli.approval.steps import Step, digest_of
from iqa_cli.errors import InputError, Problem
from iqa_cli.files import is_pipe_or_device
from iqa_cli.identity import Location, location_of
from iqa_cli.images import ImageFile, ReadOptions, is_image_name, read_image
from iqa_cli.images.contents import Animation, Content, confirmed, open_content, promised_format
from iqa_cli.images.planes import are_equal
from iqa_cli.images.refusals import decoding_errors
from iqa_cli.pairing import Selection
from iqa_cli.scoring.colours import converted_alike
from iqa_cli.scoring.rows import Row


class Request(NamedTuple):
    """What is to be approved.

    Attributes:
        masks: They are never pruned, should they lie among the references.
        verdicts: The rows of a check, by test image, if only what it fails is to be replaced.
    """

    reference: str
    test: str
    prune: bool = False
    selection: Selection = Selection(with_vectors=True)
    options: ReadOptions = ReadOptions()
    masks: Sequence[str] = ()
    verdicts: Mapping[str, Row] = MappingProxyType({})


@dataclass
class Proposal:
    """The steps of an approval, deletions last, and what it leaves alone.

    Attributes:
        unchanged: How many test images their references already match, or pass.
        orphans: The references that stay although they have no test image.
        problems: Why some test images cannot be approved. Their references stay as they are.
        messages: What was passed over.
    """

    steps: list[Step] = field(default_factory=list)
    unchanged: int = 0
    orphans: list[str] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    messages: list[str] = field(default_factory=list)


def propose(request: Request, progress: Callable[[Iterable[Candidate], int], Iterable[Candidate]]) -> Proposal:
    """Check every test image, and decide what becomes of each reference.

    Raises:
        InputError: REF or TEST as a whole cannot be used.
    """
    if request.prune and os.path.isfile(request.test):
        cause = "--prune needs the whole folder of test images"
        raise InputError(cause, "give the folder, or leave it out", subject=request.test)
    found = survey(request.reference, request.test, request.selection)
    proposal = Proposal(problems=found.problems, messages=found.messages)
    claims = Counter(partner for candidate in found.candidates for partner in candidate.partners)
    steps: list[Step] = []
    matching: list[Step] = []  # Steps that would change nothing.
    kept = set(request.masks)
    for candidate in progress(found.candidates, len(found.candidates)):
        try:
            step, is_needed = _step(candidate, claims, request)
        except InputError as error:
            proposal.problems.append(error.problem)
            kept.update(candidate.partners)
            continue
        if is_needed:
            steps.append(step)
        else:
            matching.append(step)
        kept.add(step.reference)

    kept_locations = {location_of(path) for path in kept}
    orphans = [path for path in found.references if location_of(path) not in kept_locations]
    if not request.verdicts:  # Only a check takes a lone SVG or PDF file for a reference. It may be a document.
        orphans = list(filter(is_image_name, orphans))
    if request.prune:
        steps += [Step("delete", path) for path in orphans]
    else:
        proposal.orphans = orphans
    linked = _matching_through_links(matching, steps)
    proposal.unchanged = len(matching) - len(linked)
    proposal.steps = [*linked, *steps]
    _require_harmless(proposal.steps, [step for step in matching if step not in linked], found.candidates)
    return proposal


def _step(candidate: Candidate, claims: Counter[str], request: Request) -> tuple[Step, bool]:
    """The step that would make a test image its own reference, and whether it would change anything."""
    if is_pipe_or_device(candidate.test):
        raise InputError("not a regular file", "save the image as a file first", subject=candidate.test)
    verdict = request.verdicts.get(candidate.test)
    if verdict and verdict.error:
        raise InputError(verdict.error.or_else("--failed-only approves nothing that cannot be judged"))
    file = open_content(candidate.test, request.options)
    partner = candidate.partners[0] if len(candidate.partners) == 1 else None
    if partner and claims[partner] > 1:
        partner = None  # It is the reference of other test images too.
    has_same_format = partner is not None and promised_format(partner) == promised_format(candidate.own_path)
    target = partner if partner and has_same_format else candidate.own_path
    step = Step("replace" if os.path.lexists(target) else "add", target, file.path, digest_of(file.data))
    if verdict and verdict.status == "ok":
        return step._replace(reference=verdict.pair.reference), False
    if partner and not has_same_format and not os.path.islink(partner) and _has_same_pixels(partner, file):
        return step._replace(reference=partner), False
    if _has_same_bytes(target, file):
        return step, False
    if not _is_named_alike(verdict, target):
        _require_format(file, target)
    _require_regular(file, target)
    _require_sound(file)
    return step, True


def _has_same_bytes(path: str, file: Content) -> bool:
    with contextlib.suppress(OSError):
        return os.path.isfile(path) and Path(path).read_bytes() == file.data
    return False


def _has_same_pixels(path: str, file: Content) -> bool:
    if not isinstance(file, ImageFile):
        return False
    with contextlib.suppress(InputError):
        x, y = converted_alike(read_image(path, file.options), file.decode())
        x_alpha = 1 if x.alpha is None else x.alpha
        y_alpha = 1 if y.alpha is None else y.alpha
        return x.shape == y.shape and are_equal(x.pixels, y.pixels) and np.array_equal(x_alpha, y_alpha)
    return False


def _is_named_alike(verdict: Row | None, target: str) -> bool:
    """Whether a check has read the test image under the target's own extension, be that the wrong one for its data."""
    return verdict is not None and promised_format(verdict.pair.test) == promised_format(target)


def _require_format(file: Content, target: str) -> None:
    if promised_format(target) != file.format:
        cause = f"it holds {file.format.upper()} data, which does not belong under the name {target}"
        raise InputError(cause, "convert it, or give it and its reference the right extension", subject=file.path)


def _require_regular(file: Content, target: str) -> None:
    if is_pipe_or_device(target):
        cause = f"it is not a regular file, so {file.path} cannot take its place"
        raise InputError(cause, "move it away", subject=target)


def _require_sound(file: Content) -> None:
    """Decode whatever can be, so that a damaged file never becomes a reference."""
    file = confirmed(file)
    if isinstance(file, Animation):
        with decoding_errors(file.path, file.format.upper()):
            for _ in file.frames.decode():
                pass


def _matching_through_links(matching: Iterable[Step], steps: Iterable[Step]) -> list[Step]:
    """The references that match only through a link to one that is about to change."""
    changing = {location_of(step.reference) for step in steps}
    return [step for step in matching if os.path.islink(step.reference) and changing & _link_chain(step.reference)]


def _require_harmless(steps: Iterable[Step], matching: Iterable[Step], candidates: Iterable[Candidate]) -> None:
    """Refuse steps that, through links or nested folders, would change a test image or undo each other."""
    tests = {location: candidate.test for candidate in candidates for location in _link_chain(candidate.test)}
    settled = {location_of(step.reference): step for step in matching}
    for step in steps:
        location = location_of(step.reference)
        other = settled.setdefault(location, step)
        if location in tests:
            reason = f"it is also the test image {tests[location]}"
        elif other.digest != step.digest:
            reason = f"it is also {other.reference}, whose test image differs"
        else:
            continue
        cause = f"cannot {step.action} it, since {reason}"
        raise InputError(cause, "keep them in separate files", subject=step.reference)


def _link_chain(path: str) -> set[Location]:
    """The locations of a name and of every link that it leads through."""
    chain = set[Location]()
    while (location := location_of(path)) not in chain:
        chain.add(location)
        if os.path.islink(path):
            path = os.path.join(os.path.realpath(os.path.dirname(path)), os.readlink(path))
    return chain
