"""Checking `bytes`, `bpp` and `colours`, which tell of the whole test file, whatever it holds."""

from collections.abc import Sequence
from dataclasses import replace

from iqa_cli.checks.thresholds import Threshold, misses_of
from iqa_cli.images.contents import BytesOnly, Content, as_animation
from iqa_cli.metrics.file import FileFacts, bpp, colours
from iqa_cli.parallel import reserve_pixels
from iqa_cli.scoring.file_scores import facts_of, file_outcomes
from iqa_cli.scoring.outcomes import scores_of
from iqa_cli.scoring.rows import Row
from iqa_cli.settings.options import Settings


def with_file_limits(row: Row, facts: FileFacts, settings: Settings, thresholds: Sequence[Threshold]) -> Row:
    """The row of a pair's pictures, with the scores of its test file and their verdict."""
    scores, notes = scores_of(file_outcomes(facts, settings), row.notes)
    misses = (*row.misses, *misses_of(scores, [each for each in thresholds if each.column.metric.is_of_file]))
    return replace(row, status="failed" if misses else "ok", scores=row.scores | scores, notes=notes, misses=misses)


def facts_of_content(test: Content, settings: Settings) -> FileFacts:
    """An animation has the pixels of all its frames, and the colours of the frame that has the most."""
    needs_pixels = any(choice.metric.function in (bpp, colours) for choice in settings.metrics)
    if isinstance(test, BytesOnly) or not needs_pixels:
        return FileFacts(len(test.data))
    animation = replace(as_animation(test), options=settings.read_test)
    with reserve_pixels(animation.frames.pixel_count):
        frames = [facts_of(frame.picture) for frame in animation.decode()]
    pixel_count = sum(frame.pixel_count or 0 for frame in frames)
    return FileFacts(len(test.data), pixel_count, max(frame.colour_count or 0 for frame in frames))
