"""Rated pairs to evidence: each pair is decoded once, and scored at every JND value."""

import os
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, partial

import numpy as np

from iqa_cli.runs.workers import Workers
from iqa_cli.scoring.pair import score_pair_at_jnds
from iqa_cli.scoring.rows import Row
from iqa_cli.settings.options import Settings
from iqa_cli.studies.validate.ratings import Evidence, RatedPairs

MOST_NOTES = 5


def score_pairs(rated: RatedPairs, settings: Settings, jnds: Sequence[float], workers: Workers) -> Iterator[list[Row]]:
    """For each pair in turn, a row per JND value."""
    pairs = [rating.pair for rating in rated.ratings]
    return workers.map(partial(score_pair_at_jnds, settings=settings, jnds=jnds), pairs)


def gather(rated: RatedPairs, settings: Settings, jnds: Sequence[float], scored: Iterable[list[Row]]) -> Evidence:
    """Collect the results of `score_pairs` as they come, keeping only their numbers and what there is to say."""
    names = [column.name for column in settings.columns]
    scores = np.empty((len(jnds), len(names), len(rated.ratings)))
    problems, notes = [], []
    for position, rows in enumerate(scored):
        scores[..., position] = np.array([[row.scores.get(name) for name in names] for row in rows], float)
        first = rows[0]
        problems.append("" if first.status == "ok" else first.note)
        notes += [(note, first.path) for note in dict.fromkeys(row.note for row in rows if row.scores and row.note)]
    identify = cache(os.path.realpath)
    return Evidence(
        name=rated.name,
        opinions=np.array([rating.opinion for rating in rated.ratings]),
        references=np.array([identify(rating.pair.reference) for rating in rated.ratings]),
        distortions=np.array([rating.distortion for rating in rated.ratings]),
        failed=np.array([bool(problem) for problem in problems]),
        scores={jnd: dict(zip(names, block, strict=True)) for jnd, block in zip(jnds, scores, strict=True)},
        messages=_commonest(notes),
        problems=list(dict.fromkeys(filter(None, problems))),
    )


def _commonest(notes: Sequence[tuple[str, str]]) -> list[str]:
    """The notes on most pairs, each with the first image that it concerns."""
    counts, first = Counter(note for note, _ in notes), dict(reversed(notes))
    said = [f"{first[note]}{f' and {n - 1} more' * (n > 1)}: {note}" for note, n in counts.most_common(MOST_NOTES)]
    return said + [f"`iqa compare` shows {len(counts) - MOST_NOTES} more notes"] * (len(counts) > MOST_NOTES)
