"""Checking two animations frame by frame. The pages of a TIFF file count as frames."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from iqa_cli.checks.regression.defaults import SPOT
from iqa_cli.checks.regression.pictures import Rules, check_pictures
from iqa_cli.errors import InputError
from iqa_cli.images.contents import Animation
from iqa_cli.pairing import Pair
from iqa_cli.parallel import reserve_pixels
from iqa_cli.scoring.notes import Note
from iqa_cli.scoring.rows import Miss, Row
from iqa_cli.wording import count

_SAME_DURATION = 0.5  # milliseconds; formats have different units of time


def check_animations(pair: Pair, x: Animation, y: Animation, rules: Rules) -> Row:
    """The row of the worst frame that both have. It also fails if they do not play alike."""
    rows = []
    durations = []
    with reserve_pixels(max(x.frames.pixel_count, y.frames.pixel_count)):
        for index, (old, new) in enumerate(zip(x.decode(), y.decode(), strict=False)):
            try:
                row = check_pictures(pair, old.picture, new.picture, rules)
            except InputError as error:
                raise error.about(pair.test) from error
            rows.append(replace(row, frame=index))
            durations.append((old.milliseconds, new.milliseconds))

    noun = "page" if y.format == "tiff" else "frame"
    worst = max(rows, key=_badness)
    which = f"{noun} {rows.index(worst) + 1} of {y.frames.length}"
    failures = sum(row.status == "failed" for row in rows)
    if failures > 1:
        which += f", the worst of {failures} that fail"
    misses = [Miss("", difference) for difference in _differences_in_playing(x, y, durations, noun)]
    misses += [miss._replace(message=f"{which}: {miss.message}") for miss in worst.misses]
    notes = worst.notes if misses else (*worst.notes, Note(f"checked {noun} by {noun}"))
    return replace(worst, status="failed" if misses else "ok", misses=tuple(misses), notes=notes)


def _badness(row: Row) -> tuple[bool, float]:
    return row.status == "failed", row.scores.get(SPOT.name) or 0


def _differences_in_playing(
    x: Animation, y: Animation, durations: Sequence[tuple[float, float]], noun: str
) -> Iterator[str]:
    if x.frames.length != y.frames.length:
        yield f"it has {count(y.frames.length, noun)} but the reference has {x.frames.length}"
        return
    if x.frames.plays is not None and y.frames.plays is not None and x.frames.plays != y.frames.plays:
        yield f"it plays {_how_often(y.frames.plays)} but the reference plays {_how_often(x.frames.plays)}"
    for number, (old, new) in enumerate(durations, 1):
        if abs(new - old) > _SAME_DURATION:
            yield f"{noun} {number} lasts {new:g} ms but the reference's lasts {old:g} ms"
            return


def _how_often(plays: int) -> str:
    return count(plays, "time") if plays else "for ever"
