"""What was done to make a summary fair, and what its reader should know before trusting it."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np

from iqa_cli.scoring.notes import Note
from iqa_cli.studies.summary.averaging import Averaging
from iqa_cli.studies.summary.groups import Groups
from iqa_cli.studies.summary.samples import Samples
from iqa_cli.studies.summary.scores import Score
from iqa_cli.studies.summary.stats.codes import any_by
from iqa_cli.studies.summary.study import Summary
from iqa_cli.wording import count, listing

_MOST_REMARKS = 20


def remarks_of(summary: Summary) -> list[str]:
    remarks = list(_on_rows(summary))
    if not summary.has_bd_rates:
        remarks += by_score(summary.scores, lambda score: _on_means(summary, summary.samples[score]))
    if summary.curves and summary.curves.groups.count > 1:
        remarks += by_score(list(summary.rate_changes), lambda score: _on_bd_rates(summary, score))
    if len(remarks) > _MOST_REMARKS:
        remarks[_MOST_REMARKS:] = [f"There are {len(remarks) - _MOST_REMARKS} more remarks; -m picks fewer scores"]
    return [f"{remark}." for remark in remarks]


def by_score(scores: Sequence[Score], texts_of: Callable[[Score], Iterable[str]]) -> list[str]:
    """Each text once, after the names of the scores that have it unless all do."""
    names = defaultdict(list)
    for score in scores:
        for text in texts_of(score):
            names[text].append(score.name)
    return [str(Note(text, tuple(some) if len(some) < len(scores) else ())) for text, some in names.items()]


def _on_rows(summary: Summary) -> Iterator[str]:
    results, groups = summary.results, summary.groups
    if results.lacking_references:
        yield f"Left out {count(results.lacking_references, 'test image')} with no reference"
    is_seen = any_by(results.images.codes, results.is_scored, len(groups.images))
    if unseen := [image for image, seen in zip(groups.images, is_seen, strict=True) if image and not seen]:
        yield f"Left out {count(len(unseen), 'image')} that no group has a score for: {listing(unseen, most=3)}"
    yield from _on_averaging(summary.averaging)
    if unknown := [score.name for score in summary.scores if not score.column]:
        yield f"No group is called better on {listing(unknown)} until --plugin says which way is better"
    if summary.question.against and (lone := np.flatnonzero(summary.anchors < 0).tolist()):
        anchor = " ".join(summary.question.against.values())
        yield f"There is no like group of {anchor} to compare with {_names(groups, lone)}"


def _on_averaging(averaging: Averaging) -> Iterator[str]:
    if averaging.repeats:
        cause = f"The rows repeat {count(averaging.repeats, 'pair')}, whose scores are averaged"
        yield f"{cause}; remove the repeats, or add file to --by to compare two runs"
    if averaging.fields:
        yield f"Each image counts once, as the mean of its rows over {listing(averaging.fields)}"
    if uneven := averaging.uneven_fields:
        cause = f"The groups differ in their values of {listing(uneven)}, so like is not compared with like"
        yield f"{cause}; add {','.join(uneven)} to --by"
    elif averaging.has_uneven_counts:
        cause = "An image has more rows in one group than in another, so like may not be compared with like"
        yield f"{cause}; a pattern such as {{name}}_{{k}}.png makes the setting a field"


def _on_means(summary: Summary, samples: Samples) -> Iterator[str]:
    if len(samples.gaps):
        images = count(len(samples.gaps), "image")
        yield f"Left out {images} that not every group has a score for: {'; '.join(_causes(summary, samples))}"
    yield from _on_rivals(summary.groups, samples)
    if idle := np.flatnonzero(~samples.takes_part).tolist():
        yield f"No score at all for {_names(summary.groups, idle)}"
    if samples.stand_ins:
        yield (
            "An infinite score counts as the furthest finite one that its group reached or passed, "
            "and no mean is marked best over one with more exact copies"
        )
    if samples.dropped:
        yield f"The means leave out {count(samples.dropped, 'row')} with no finite score"


def _on_bd_rates(summary: Summary, score: Score) -> Iterator[str]:
    assert summary.curves
    groups, changes = summary.curves.groups, summary.rate_changes[score]
    for group, findings in sorted(changes.findings.items()):
        yield from (f"{groups.name(group)} has {finding}" for finding in findings)
    samples = changes.samples
    had = groups.image_of_cell[samples.is_compared[groups.group_of_cell]]
    if images := [groups.images[image] for image in np.setdiff1d(had, groups.image_of_cell[samples.cells])]:
        yield f"Left out {count(len(images), 'image')} on which not every group has a BD-rate: {listing(images, 3)}"
    if np.count_nonzero(changes.samples.takes_part) > 1:
        yield from _on_rivals(groups, changes.samples)


def _on_rivals(groups: Groups, samples: Samples) -> Iterator[str]:
    loners = np.flatnonzero(samples.takes_part & ~samples.is_compared).tolist()
    if loners and np.count_nonzero(samples.takes_part) > 1:
        loners.sort(key=lambda group: samples.n[group])
        smallest = f"{groups.name(loners[0])}, with {count(int(samples.n[loners[0]]), 'image')}"
        if len(loners) == 1:
            yield f"Not compared, since no other group has its images: {smallest}"
        else:
            cause = f"No image is in all of {len(loners)} groups, so they keep their own images and are not compared"
            yield f"{cause}; the smallest is {smallest}. An image is known by the path of its reference"
    if len(np.unique(groups.contest_of_group[samples.is_compared])) > 1:
        yield "Only the groups that have the same images are compared with each other"


def _names(groups: Groups, some: Sequence[int]) -> str:
    return listing([groups.name(group) for group in some], most=3)


def _causes(summary: Summary, samples: Samples) -> Iterator[str]:
    """Why images are left out. Each counts under the first cause that it has."""
    groups, results = summary.groups, summary.results
    is_blamed = samples.is_compared[groups.group_of_cell] & ~samples.is_complete
    unexplained = samples.gaps
    has_error, lacks_file = results.is_in_error[groups.rows], ~results.is_paired[groups.rows]
    cells_by_cause = {
        "in error": is_blamed & groups.cells_with(has_error),
        "undefined": is_blamed & ~groups.cells_with(has_error | lacks_file),
    }
    for cause, has_cause in cells_by_cause.items():
        cells = np.flatnonzero(has_cause & np.isin(groups.image_of_cell, unexplained))
        if len(cells):
            images = np.unique(groups.image_of_cell[cells])
            yield _cause(groups, cause, len(images), groups.image_of_cell[cells[0]], groups.group_of_cell[cells[0]])
            unexplained = np.setdiff1d(unexplained, images)
    if len(unexplained):
        image = unexplained[0]
        rivals = np.flatnonzero(samples.is_compared & (groups.contest_of_group == groups.contest_of_image[image]))
        holders = groups.group_of_cell[samples.is_complete & (groups.image_of_cell == image)]
        yield _cause(groups, "missing", len(unexplained), image, np.setdiff1d(rivals, holders)[0])


def _cause(groups: Groups, cause: str, number: int, image: int, group: int) -> str:
    example = f"{groups.images[image]} for {groups.name(group)}"
    return f"{number} {cause} ({example})" if number == 1 else f"{number} {cause} (such as {example})"
