"""The numbers of a summary's rows, by the names of their columns."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from iqa_cli.studies.summary.remarks import by_score
from iqa_cli.studies.summary.samples import Samples
from iqa_cli.studies.summary.scores import Score
from iqa_cli.studies.summary.stats.wilcoxon import wilcoxon_p
from iqa_cli.studies.summary.study import Summary
from iqa_cli.wording import count

Numbers = dict[str, float | int | None]


class Figures(NamedTuple):
    """Those of one group. None stands for a number that does not exist."""

    numbers: Numbers
    note: str


def figures_of(summary: Summary, group: int) -> Figures:
    """Every group has the same columns, in the same order."""
    numbers: Numbers = {"n": int(summary.n[group])}
    for score in summary.scores:
        numbers |= _mean(score.name, summary.samples[score], group)
        if summary.question.against:
            numbers |= _against_anchor(summary, score, group)
        if summary.has_bd_rates and score in summary.rate_changes:
            numbers |= _bd_rate(summary, score, group)
    return Figures(numbers, "; ".join(by_score(summary.scores, lambda score: _notes(summary, score, group))))


def defined(number: float) -> float | None:
    return None if math.isnan(number) else float(number)


def _mean(name: str, samples: Samples, group: int) -> Numbers:
    mean, margin = float(samples.mean[group]), float(samples.margin[group])
    return {name: defined(mean), f"{name}_low": defined(mean - margin), f"{name}_high": defined(mean + margin)}


def _against_anchor(summary: Summary, score: Score, group: int) -> Numbers:
    duels = summary.duels[score]
    numbers = {
        f"{score.name}_diff": defined(duels.mean_differences[group]),
        f"{score.name}_wins": int(duels.wins[group]) if score.column else None,
        f"{score.name}_p": wilcoxon_p(duels.differences[summary.samples[score].of(group)]),
    }
    return numbers if duels.is_held[group] else dict.fromkeys(numbers)


def _bd_rate(summary: Summary, score: Score, group: int) -> Numbers:
    name, samples = f"{score.name}_bdrate", summary.rate_changes[score].samples
    changes = samples.values[samples.of(group)]
    numbers = _mean(name, samples, group) | {
        f"{name}_n": len(changes),
        f"{name}_wins": int(np.count_nonzero(changes < 0)),
        f"{name}_p": wilcoxon_p(changes),
    }
    return numbers if len(changes) and not summary.is_anchor(group) else dict.fromkeys(numbers)


def _notes(summary: Summary, score: Score, group: int) -> Iterator[str]:
    samples = summary.samples[score]
    if not samples.takes_part[group]:
        yield "no score"
    elif samples.n[group] != summary.n[group]:
        yield f"the mean is of {count(int(samples.n[group]), 'image')}"
    if samples.takes_part[group] and not samples.is_compared[group] and summary.groups.count > 1:
        yield "not of the same images as the other groups"
    if summary.has_bd_rates and score in summary.rate_changes:
        findings, anchor = summary.rate_changes[score].findings, int(summary.anchors[group])
        yield from findings.get(group, ())
        if anchor != group:
            yield from (f"the anchor has {finding}" for finding in findings.get(anchor, ()))
