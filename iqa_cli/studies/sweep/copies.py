"""An image's distorted copy, whether one of our kinds makes it or a program does."""

from typing import NamedTuple

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.errors import InputError
from iqa_cli.images import Picture
from iqa_cli.scoring.notes import Note
from iqa_cli.settings.options import Settings
from iqa_cli.studies.sweep.kinds import Kind
from iqa_cli.studies.sweep.original import Original
from iqa_cli.studies.sweep.palette_png import palette_png, plain_png
from iqa_cli.studies.sweep.programs.commands import Program
from iqa_cli.studies.sweep.programs.results import palette_of, read_result
from iqa_cli.studies.sweep.programs.running import run_program
from iqa_cli.studies.sweep.samples import as_picture, as_samples
from iqa_cli.studies.sweep.steps import Step

FREE_ALPHA = {
    "codec": Note("alpha is carried over unchanged, and is not counted in the bytes"),
    "quantizer": Note("alpha is carried over unchanged, and is not counted in the colours"),
    "degradation": Note("alpha is carried over unchanged"),
}
"""The note on a transparent image, whose scores owe something to a channel that was neither distorted nor paid for."""

NO_PALETTE = Note("no PNG palette holds its colours and opacities, so the bytes are those of a PNG without one")


class Copy(NamedTuple):
    """A distorted image.

    Attributes:
        content: What --save keeps: a whole file, or else samples for a PNG.
        size: The bytes of its file, if it has one.
    """

    picture: Picture
    content: bytes | Array
    size: int | None
    palette: tuple[str, ...]
    notes: tuple[Note, ...] = ()


def make_copy(original: Original, step: Step, settings: Settings, weighs_palettes: bool) -> Copy:
    """Distort an image. With `weighs_palettes`, a quantizer's result is also made into a file."""
    if isinstance(step.kind, Program):
        try:
            return _by_program(original, step.kind, step.level, settings)
        except InputError as error:
            raise error.about(str(step)) from None
    return _by_kind(original, step.kind, step.level, weighs_palettes)


def _by_program(original: Original, program: Program, level: object, settings: Settings) -> Copy:
    typed = np.format_float_positional(level, trim="-") if isinstance(level, float) else str(level)  # not 1e-05
    data = run_program(program, original.as_png(), typed, settings.folder)
    picture = read_result(data, original.picture, settings.read)
    return Copy(picture, data, len(data), palette_of(picture, data))


def _by_kind(original: Original, kind: Kind, level: object, weighs_palettes: bool) -> Copy:
    distorted = kind.apply(original, level)
    samples = as_samples(distorted.pixels, original.picture)
    palette, size = distorted.palette, distorted.size
    del distorted  # Its pixels may be floats, which are better freed before more are made.
    notes: tuple[Note, ...] = () if original.picture.alpha is None else (FREE_ALPHA[kind.family],)
    if not (palette and weighs_palettes):
        return Copy(as_picture(samples), samples, size, palette, notes)
    file = palette_png(samples)
    if file is None:
        file = plain_png(samples)
        notes += (NO_PALETTE,)
    return Copy(as_picture(samples), file, len(file), palette, notes)
