"""A whole summary: the groups, their samples in each column, and how they compare."""

from collections.abc import Sequence
from functools import cache, cached_property

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.errors import InputError, Problem
from iqa_cli.studies.summary.averaging import Averaging, averaging_of
from iqa_cli.studies.summary.curves import Curves, RateChanges
from iqa_cli.studies.summary.duels import Duels
from iqa_cli.studies.summary.groups import Groups
from iqa_cli.studies.summary.question import Question
from iqa_cli.studies.summary.races import CurveRaces, Races
from iqa_cli.studies.summary.reading.results import Results, Source
from iqa_cli.studies.summary.samples import Samples
from iqa_cli.studies.summary.scores import Score

_RATES = ("bpp", "bytes")
"""The first of these that the results have. Within one image they differ by a factor, and give the same BD-rate."""


class Summary:
    """The answer to a question, as data.

    Attributes:
        scores: Those to show.
        rate: The column of sizes, if there is one.
        groups: One for each row of the output, or each of its cells with `across`. A curve is one group if it is
            compared with another, and otherwise each of its points is.
        anchors: For each group, the one that it is compared with, or −1.

    Raises:
        InputError: A source cannot be read, or cannot answer the question.
    """

    def __init__(self, sources: Sequence[Source], question: Question) -> None:
        self.results = results = Results(sources, question.roles)
        self.question = question = question.with_defaults(results)
        self.scores = question.chosen_scores(results)
        if not results.is_scored.any():
            raise InputError("no row has a score", "see its notes, and score the images again", subject=results.name)
        self.rate = next((score for key in _RATES for score in results.scores if score.key == key), None)
        if question.curve and self.rate:
            self.scores = list(dict.fromkeys([*self.scores, self.rate]))
        if self.has_bd_rates and not self.rate:
            cause = "a BD-rate needs the files' sizes, and there is no column bpp"
            raise InputError(Problem(cause, "score again with bpp in -m", results.name, "score again with 'bpp'"))
        if self.has_bd_rates and all(score.is_cost for score in self.scores):
            raise InputError("a BD-rate needs a score of quality", "add one such as psnr", subject=results.name)

        self.groups = self.groups_by(question.across, [] if question.against else question.curve)
        self.anchors = self.groups.anchors(question.against) if question.against else np.full(self.groups.count, -1)
        self.samples_of = cache(self._samples_of)
        self.samples = {score: self.samples_of(score, self.groups) for score in self.scores}

    @property
    def has_bd_rates(self) -> bool:
        return bool(self.question.curve and self.question.against)

    @property
    def qualities(self) -> list[Score]:
        """The scores that are not costs, if there are any; otherwise all."""
        return [score for score in self.scores if not score.is_cost] or self.scores

    @cached_property
    def n(self) -> Array:
        """For each group, the most images that any of its qualities rests on."""
        return np.max([self.samples[score].n for score in self.qualities], axis=0)

    @cached_property
    def averaging(self) -> Averaging:
        return averaging_of(self.results, self.groups, self.question.curve if self.has_bd_rates else [])

    def groups_by(self, *more: Sequence[str]) -> Groups:
        """Groups by the fields of the lines, and some more."""
        fields = [*self.question.by, *(field for fields in more for field in fields)]
        return Groups(self.results, list(dict.fromkeys(fields)))

    def _samples_of(self, score: Score, groups: Groups) -> Samples:
        return Samples(groups, groups.cell_of_row, self.results.values(score)[groups.rows])

    def is_anchor(self, group: int) -> bool:
        return bool(self.anchors[group] == group)

    @cached_property
    def duels(self) -> dict[Score, Duels]:
        """Each group against its anchor."""
        columns = self.samples.items()
        return {score: Duels(each, self.anchors, score.badness if score.column else None) for score, each in columns}

    @cached_property
    def races(self) -> dict[Score, Races]:
        """Who competes: on the BD-rates if there are curves, since equal settings do not make equal sizes."""
        if self.curves:
            heats = self.heats(self.curves.groups)
            return {score: CurveRaces(each, heats) for score, each in self.rate_changes.items()}
        heats = self.heats(self.groups)
        return {score: Races(each, heats, score.badness) for score, each in self.samples.items() if score.column}

    @cached_property
    def curves(self) -> Curves | None:
        """With no anchor named, the first curve serves, so that there is still an answer."""
        question = self.question
        if not question.curve or not self.rate:
            return None
        if question.against:
            groups, anchors = self.groups, self.anchors
        else:
            groups = self.groups_by([field for field in question.across if field not in question.curve])
            anchors = groups.anchors({field: groups.value(0, field) for field in question.by})
        levels = self.results.field(question.curve[0]).codes
        return Curves(groups, anchors, levels[groups.rows], self.results.values(self.rate)[groups.rows])

    @cached_property
    def rate_changes(self) -> dict[Score, RateChanges]:
        if not (curves := self.curves):
            return {}
        known = [score for score in self.scores if score.column and not score.is_cost]
        return {
            score: RateChanges(curves, -score.badness(self.results.values(score)[curves.groups.rows]))
            for score in known
        }

    def heats(self, groups: Groups) -> Array:
        """For each group, a number that it shares with its rivals: those of a table's column, or with one anchor."""
        question = self.question
        if question.against:
            alike_in = [field for field in groups.fields if field not in question.against]
        else:
            alike_in = [field for field in groups.fields if field not in question.by]
        return groups.numbered_by(alike_in) * groups.contest_count + groups.contest_of_group
