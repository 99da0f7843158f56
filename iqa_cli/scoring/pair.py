"""One pair of files to one row. Threads and a cluster's workers run this same function."""

from collections.abc import Sequence

from iqa_cli.errors import InputError
from iqa_cli.pairing import Pair
from iqa_cli.scoring.loading import load_pair
from iqa_cli.scoring.notes import Note
from iqa_cli.scoring.pictures import score_at_jnds
from iqa_cli.scoring.reference import Reference
from iqa_cli.scoring.rows import Row
from iqa_cli.settings.options import Settings


def score_pair(pair: Pair, reference: Reference, settings: Settings) -> Row:
    """Score a pair. Whatever is wrong with its files becomes the row's status and error."""
    return score_pair_at_jnds(pair, reference, settings, [settings.jnd])[0]


def score_pair_at_jnds(pair: Pair, reference: Reference, settings: Settings, jnds: Sequence[float]) -> list[Row]:
    """A row for each JND value, decoding and converting the pair once."""
    if pair.problem:
        return [Row(pair, "error", error=pair.problem) for _ in jnds]
    if not pair.reference or not pair.test:
        lack = Note("no test image" if pair.reference else "no reference")
        return [Row(pair, "unmatched", notes=(lack,)) for _ in jnds]
    try:
        with load_pair(pair, reference, settings) as loaded:
            scores = score_at_jnds(loaded.x, loaded.y, settings, jnds, loaded.reference)
    except InputError as error:
        return [Row(pair, "error", error=error.problem) for _ in jnds]
    file_notes = []
    if settings.exposure and loaded.exposure is None:
        file_notes.append(Note("its EXIF data has no exposure time"))
    return [Row(pair, "ok", values, (*file_notes, *notes), exposure=loaded.exposure) for values, notes in scores]
