"""Distorting one image by one step (a kind at one level), and scoring it. Threads and a cluster both run this."""

import os
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from iqa_cli.errors import InputError, Problem
from iqa_cli.parallel import reserve_pixels
from iqa_cli.scoring.notes import Note, join_notes
from iqa_cli.scoring.pictures import score_pictures
from iqa_cli.scoring.reference import Reference
from iqa_cli.settings.options import Settings
from iqa_cli.studies.sweep.kinds.registry import Family
from iqa_cli.studies.sweep.original import DistortionOptions, Original
from iqa_cli.studies.sweep.samples import as_picture, as_samples, save
from iqa_cli.studies.sweep.steps import Step

FREE_ALPHA: dict[Family, Note] = {
    "codec": Note("alpha is carried over unchanged, and is not counted in the bytes"),
    "quantizer": Note("alpha is carried over unchanged, and is not counted in the colours"),
    "degradation": Note("alpha is carried over unchanged"),
}
"""The note on a transparent image, whose scores owe something to a channel that was neither distorted nor paid for."""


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
        costs: A quantizer's `colours`, or a codec's `bytes` and `bpp`.
        notes: Remarks on the scores.
        error: Why the trial failed.
        target: How the scores stand to --target, if there is one.
        infinities: For a mean, by column name, its scores of ∞ less its scores of −∞.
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

    @property
    def is_mean(self) -> bool:
        return self.image is None

    @property
    def note(self) -> str:
        """The error or the notes, as text to show."""
        return str(self.error) if self.error else join_notes(self.notes)


def run_trial(settings: Settings, options: DistortionOptions, trial: Trial, reference: Reference) -> SweepRow:
    """Distort and score. Whatever is wrong with the image becomes the row's error."""
    try:
        with reserve_pixels(reference.file(settings).pixel_count):
            original = reference.cache.get(options, lambda: Original(reference.picture(settings), options))
            return _scored(trial, original, settings, reference)
    except InputError as error:
        return SweepRow(trial.reference, trial.step, error=error.problem)
    except MemoryError:
        problem = Problem("out of memory", "use fewer --jobs or metrics", trial.reference)
        return SweepRow(trial.reference, trial.step, error=problem)


def _scored(trial: Trial, original: Original, settings: Settings, reference: Reference) -> SweepRow:
    picture, step = original.picture, trial.step
    try:
        distorted = step.kind.apply(original, step.level)
    except InputError as error:
        raise error.about(trial.reference) from error
    samples = as_samples(distorted.pixels, picture)
    palette, size = distorted.palette, distorted.size
    del distorted  # Its pixels may be floats, which are better freed before the scoring.
    if trial.saved_as:
        save(os.path.join(settings.folder, trial.saved_as), samples)
    scores, notes = score_pictures(picture, as_picture(samples, picture), settings, reference)
    if picture.alpha is not None:
        notes += (FREE_ALPHA[step.kind.family],)
    costs: dict[str, float | None] = {"colours": len(palette)} if palette else {}
    if size is not None:
        costs |= {"bytes": size, "bpp": 8 * size / reference.pixel_count}
    return SweepRow(trial.reference, step, scores, costs, palette, notes)
