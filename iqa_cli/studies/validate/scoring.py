"""Rated pairs to a table of scores: each pair is decoded once, and scored at every JND value."""

import os
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, partial

import numpy as np

from iqa_cli.errors import Problem
from iqa_cli.runs.order import in_order, map_by_reference
from iqa_cli.runs.workers import Workers
from iqa_cli.scoring.pair import score_pair_at_jnds
from iqa_cli.scoring.rows import Row
from iqa_cli.settings.options import Settings
from iqa_cli.studies.validate.ratings import RatedPairs, ScoreTable


def score_pairs(
    rated: RatedPairs, settings: Settings, jnds: Sequence[float], workers: Workers
) -> Iterator[tuple[int, list[Row]]]:
    """The position of each pair as it is scored, and a row per JND value."""
    pairs = enumerate(rating.pair for rating in rated.ratings)
    return map_by_reference(workers, partial(score_pair_at_jnds, settings=settings, jnds=jnds), pairs)


def gather(
    rated: RatedPairs, settings: Settings, jnds: Sequence[float], scored: Iterable[tuple[int, list[Row]]]
) -> ScoreTable:
    """Collect the results of `score_pairs` as they come, keeping only their numbers and what there is to say."""
    names = [column.name for column in settings.columns]
    scores = np.empty((len(jnds), len(names), len(rated.ratings)))
    errors: list[Problem | None] = []
    notes: list[tuple[str, str]] = []
    for position, rows in enumerate(in_order(scored)):
        scores[..., position] = np.array([[row.scores.get(name) for name in names] for row in rows], float)
        errors.append(rows[0].error)
        distinct_notes = dict.fromkeys(row.note for row in rows if row.scores and row.notes)
        notes += [(rows[0].path, note) for note in distinct_notes]
    real_path = cache(os.path.realpath)
    return ScoreTable(
        name=rated.name,
        opinions=np.array([rating.opinion for rating in rated.ratings]),
        references=np.array([real_path(rating.pair.reference) for rating in rated.ratings]),
        distortions=np.array([rating.distortion for rating in rated.ratings]),
        failed=np.array([error is not None for error in errors]),
        scores={jnd: dict(zip(names, block, strict=True)) for jnd, block in zip(jnds, scores, strict=True)},
        notes=notes,
        problems=list(dict.fromkeys(error for error in errors if error)),
    )
