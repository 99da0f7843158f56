"""Distorting one image by one step (a kind at one level), and scoring it. Threads and a cluster both run this."""

import os
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from iqa_cli.errors import InputError, Problem
from iqa_cli.images.colour_count import count_colours
from iqa_cli.parallel import reserve_pixels
from iqa_cli.scoring.notes import Note, join_notes
from iqa_cli.scoring.pictures import score_pictures
from iqa_cli.scoring.reference import Reference
from iqa_cli.settings.options import Settings
from iqa_cli.studies.sweep.copies import make_copy
from iqa_cli.studies.sweep.original import DistortionOptions, Original
from iqa_cli.studies.sweep.samples import save
from iqa_cli.studies.sweep.steps import Step

PALETTE_LENGTH = "palette length"
"""The cost by which --target ranks a quantizer's levels. It is no column."""


class ExtraCosts(NamedTuple):
    """The costs that are measured only where they are wanted: the file of a quantizer, and every copy's colours."""

    palette_bytes: bool
    colours: bool


class Trial(NamedTuple):
    """What to do to one image.

    Attributes:
        reference: The image's path. It is named as in `Pair`, since the same workers run both.
        saved_as: Where to save the distorted image, if anywhere.
    """

    reference: str
    step: Step
    saved_as: str | None = None


@dataclass(frozen=True, slots=True)
class SweepRow:
    """The outcome of a trial, or the mean of a step's trials.

    Attributes:
        image: The path; None for a mean.
        scores: By column name, None where undefined; empty if the trial failed.
        costs: Those that it has of `bytes`, `bpp`, `colours` and `PALETTE_LENGTH`.
        notes: Remarks on the scores.
        error: Why the trial failed.
        target: How the scores stand to --target, if there is one.
        infinities: For a mean, by column name, its scores of ∞ less its scores of −∞.
        is_scored: False if the trial failed, or the mean is of no image.
    """

    image: str | None
    step: Step
    scores: dict[str, float | None] = field(default_factory=dict)
    costs: dict[str, float | None] = field(default_factory=dict)
    palette: tuple[str, ...] = ()
    notes: tuple[Note, ...] = ()
    error: Problem | None = None
    target: Literal["cheapest", "reached", "missed"] | None = None
    infinities: dict[str, int] = field(default_factory=dict)
    is_scored: bool = False

    @property
    def values(self) -> dict[str, float | None]:
        """The scores and the costs."""
        return self.scores | self.costs

    @property
    def is_mean(self) -> bool:
        return self.image is None

    @property
    def note(self) -> str:
        """The error or the notes, as text to show."""
        return str(self.error) if self.error else join_notes(self.notes)


def run_trial(
    settings: Settings, options: DistortionOptions, extras: ExtraCosts, trial: Trial, reference: Reference
) -> SweepRow:
    """Distort and score. Whatever is wrong with the image becomes the row's error."""
    try:
        with reserve_pixels(reference.file(settings).pixel_count):
            original = reference.cache.get(options, lambda: Original(reference.picture(settings), options))
            return _scored(trial, original, settings, extras, reference)
    except InputError as error:
        return SweepRow(trial.reference, trial.step, error=error.problem)
    except MemoryError:
        problem = Problem("out of memory", "use fewer --jobs or metrics", trial.reference)
        return SweepRow(trial.reference, trial.step, error=problem)


def _scored(trial: Trial, original: Original, settings: Settings, extras: ExtraCosts, reference: Reference) -> SweepRow:
    try:
        copy = make_copy(original, trial.step, settings, extras.palette_bytes)
    except InputError as error:
        raise error.about(trial.reference) from error
    if trial.saved_as:
        save(os.path.join(settings.folder, trial.saved_as), copy.content)
    test = replace(copy.picture, origin=original.picture.origin)  # It was made from pixels that were read that way.
    try:
        scores, notes = score_pictures(original.picture, test, settings, reference)
    except InputError as error:
        raise error.about(trial.reference) from error
    costs: dict[str, float | None] = {PALETTE_LENGTH: len(copy.palette)} if copy.palette else {}
    if copy.size is not None:
        costs |= {"bytes": copy.size, "bpp": 8 * copy.size / reference.pixel_count}
    if extras.colours:
        costs["colours"] = count_colours(copy.picture)
    return SweepRow(trial.reference, trial.step, scores, costs, copy.palette, notes + copy.notes, is_scored=True)
