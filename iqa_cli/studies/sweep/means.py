"""A sweep's rows of means, which are all of the same images."""

from collections import defaultdict
from collections.abc import Sequence

from iqa_cli.reports.means import Means
from iqa_cli.reports.rival_means import Entry, RivalMeans
from iqa_cli.scoring.notes import Note
from iqa_cli.studies.sweep.copies import FREE_ALPHA, NO_PALETTE
from iqa_cli.studies.sweep.steps import Step
from iqa_cli.studies.sweep.trials import SweepRow


def mean_rows(rows: Sequence[SweepRow]) -> list[SweepRow]:
    """A row for each step, given those of the images."""
    images = shared_images(rows)
    by_step = defaultdict(list)
    for row in rows:
        by_step[row.step].append(row)
    rivals = RivalMeans([Entry(row.step, row.image, row.scores) for row in rows if row.image in images])
    return [_mean(step, members, images, rivals) for step, members in by_step.items()]


def shared_images(rows: Sequence[SweepRow]) -> set[str]:
    """The images that were scored at every step. A step at which none was scored does not count."""
    by_step = defaultdict(set)
    for row in rows:
        if row.image and row.is_scored:
            by_step[row.step].add(row.image)
    return set.intersection(*by_step.values()) if by_step else set()


def _mean(step: Step, rows: Sequence[SweepRow], images: set[str], rivals: RivalMeans) -> SweepRow:
    counted = [row for row in rows if row.is_scored and row.image in images]
    scores, costs = rivals.of(step), Means()
    for row in counted:
        costs.add(row.costs)
    notes = []
    if len(counted) < len(rows):
        notes.append(Note(f"of {len(counted)} of the {len(rows)} images"))
    if scores.left_out:
        notes.append(Note(f"infinite and undefined scores left out: {scores.left_out}"))
    notes += [note for note in (*FREE_ALPHA.values(), NO_PALETTE) if any(note in row.notes for row in counted)]
    if counted:
        notes += rivals.notes("level")
    columns = dict.fromkeys(name for row in counted for name in row.scores)
    return SweepRow(
        None,
        step,
        columns | scores.values,
        costs.values,
        notes=tuple(notes),
        infinities=rivals.infinities(step),
        is_scored=bool(counted),
    )
