"""One image at one step to one row. Threads and a cluster's workers run this same function."""

import os
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from iqa_cli.errors import InputError
from iqa_cli.parallel import reserve_pixels
from iqa_cli.scoring.pictures import score_pictures
from iqa_cli.scoring.references import Reference
from iqa_cli.settings.options import Settings
from iqa_cli.studies.sweep.original import Method, Original
from iqa_cli.studies.sweep.samples import as_picture, as_samples, save
from iqa_cli.studies.sweep.steps import Step


class Trial(NamedTuple):
    """An image's path, what to do to it, and where to save the result, if anywhere."""

    reference: str
    step: Step
    saved_as: str | None = None


@dataclass(frozen=True, slots=True)
class Row:
    """The outcome of a trial, or the mean of a step's trials.

    Attributes:
        image: The path; None for a mean.
        scores: By column name, None where undefined; empty if the trial failed.
        costs: A quantizer's `colours`, or a codec's `bytes` and `bpp`.
        note: Why the trial failed, or remarks on the scores.
        target: How the scores stand to --target, if there is one.
    """

    image: str | None
    step: Step
    scores: dict[str, float | None] = field(default_factory=dict)
    costs: dict[str, float | None] = field(default_factory=dict)
    palette: tuple[str, ...] = ()
    note: str = ""
    target: Literal["cheapest", "reached", "missed"] | None = None


def run_trial(settings: Settings, method: Method, trial: Trial, reference: Reference) -> Row:
    """Distort and score. Whatever is wrong with the image becomes the row's note."""
    try:
        with reserve_pixels(reference.file(settings).pixel_count):
            original = reference.made.get(method, lambda: Original(reference.picture(settings), method))
            return _scored(trial, original, settings, reference)
    except InputError as error:
        return Row(trial.reference, trial.step, note=str(error))
    except MemoryError:
        return Row(trial.reference, trial.step, note=f"{trial.reference}: out of memory; use fewer --jobs or metrics")


def _scored(trial: Trial, original: Original, settings: Settings, reference: Reference) -> Row:
    picture, step = original.picture, trial.step
    try:
        distorted = step.kind.apply(original, step.level)
    except InputError as error:
        raise InputError(error, subject=trial.reference) from error
    samples, palette, size = as_samples(distorted.pixels, picture), distorted.palette, distorted.size
    del distorted
    if trial.saved_as:
        save(os.path.join(settings.folder, trial.saved_as), samples)
    scores, note = score_pictures(picture, as_picture(samples, picture), settings, reference)
    costs: dict[str, float | None] = {"colours": len(palette)} if palette else {}
    if size is not None:
        costs |= {"bytes": size, "bpp": 8 * size / reference.pixel_count}
    return Row(trial.reference, step, scores, costs, palette, note)
