"""The sentences that end a summary: which group leads, on how many images, and whether that could be chance."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from iqa_cli.studies.summary.groups import Groups
from iqa_cli.studies.summary.races import SIGNIFICANCE, Challenge, Race, Races
from iqa_cli.studies.summary.scores import Score
from iqa_cli.studies.summary.study import Summary
from iqa_cli.wording import count, listing

_LEAST_IMAGES = 6
"""With fewer, even a win on every image has a p above `SIGNIFICANCE`."""

_MOST_PLACES = 6
_MUCH_LARGER = 1.05


class Conclusion(NamedTuple):
    """The sentences, and the remarks that qualify them."""

    text: str
    caveats: Sequence[str] = ()


def conclusion_of(summary: Summary) -> Conclusion:
    """It rests on the first score of quality on which any groups compete."""
    groups = summary.curves.groups if summary.curves else summary.groups
    contested = [score for score in summary.qualities if score in summary.races and summary.races[score].all]
    if not contested:
        return Conclusion(_why_none_leads(summary, groups))
    score, *others = contested
    races = summary.races[score]
    names = _Names(groups, races.all)
    subject = f"at equal {score.name}" if summary.curves else f"on {score.name}"
    if len(races.all) == 1:
        text = _of_one_race(races, names, subject, _margin(summary, score, races.all[0], names))
    else:
        text = _of_several_races(races, names, subject)
    if summary.averaging.is_uneven:
        text += " But the groups average different settings, so do not trust this comparison."
    dissent = _dissent(score, {other: summary.races[other].all for other in others}, races.all, names)
    return Conclusion(text, [*dissent, *_cost_of_lead(summary, score, races.all)])


def p_text(p: float) -> str:
    """A p-value to read.

    >>> p_text(0.31), p_text(0.0312), p_text(1e-9)
    ('0.31', '0.031', '<0.001')
    """
    if p < 0.001:
        return "<0.001"
    return f"{p:.3f}" if p < 0.1 else f"{p:.2f}"


class _Names:
    """A race is called by the fields in which its groups agree, and a group by the rest."""

    def __init__(self, groups: Groups, races: Sequence[Race]) -> None:
        self._groups = groups
        self._own = [field for field in groups.fields if any(self._differ(race.groups, field) for race in races)]
        leaders = [race.leader for race in races]
        self.places = [field for field in groups.fields if field not in self._own and self._differ(leaders, field)]

    def group(self, group: int) -> str:
        return self._groups.name(group, self._own)

    def where(self, some: Sequence[Race], races: Sequence[Race]) -> str:
        """Such as "at k=4 and 16"."""
        if len(some) == len(races):
            return f"for every {self.places[0]}" if len(self.places) == 1 else f"in all {len(races)} cases"
        if len(some) > _MOST_PLACES or not self.places:
            return f"in {len(some)} of {len(races)} cases"
        if len(self.places) == 1:
            return f"at {self.places[0]}={listing([self._groups.value(race.leader, *self.places) for race in some])}"
        return f"at {listing([self._groups.name(race.leader, self.places) for race in some])}"

    def _differ(self, groups: Sequence[int], field: str) -> bool:
        return len({self._groups.value(group, field) for group in groups}) > 1


def _why_none_leads(summary: Summary, groups: Groups) -> str:
    if groups.count == 1:
        text = f"There is one group, of {count(int(summary.n.max()), 'image')}, so nothing is compared"
        return f"{text}; try --by {','.join(summary.averaging.fields)}." if summary.averaging.fields else f"{text}."
    if not any(score.column for score in summary.qualities):
        return "No group leads, since it is not known which way the scores are better."
    if summary.question.across and len(groups.values(*summary.question.across)) == groups.count:
        return f"Each column has one group, so nothing is compared; try --by {summary.question.across[0]}."
    if summary.curves:
        return "No group leads, since none has a BD-rate against another."
    return "No group leads, since none could be compared with another on the same images."


def _margin(summary: Summary, score: Score, race: Race, names: _Names) -> str:
    """How far ahead the leader is."""
    if summary.curves:
        mean, anchor = summary.rate_changes[score].samples.mean, int(summary.curves.anchors[race.leader])
        if race.leader == anchor:
            return f"with the others' files at least {mean[race.runner_up]:.1f}% larger"
        return f"with files {-mean[race.leader]:.1f}% smaller than those of {names.group(anchor)}"
    lead, next_best = score.badness(summary.samples[score].mean[[race.leader, race.runner_up]]).tolist()
    if not math.isfinite(next_best - lead):
        return "by an infinite margin"
    text = score.heading.text(next_best - lead)
    return f"by {text}" if float(text) else f"by {next_best - lead:.1g}"


def _of_one_race(races: Races, names: _Names, subject: str, margin: str) -> str:
    [race] = races.all
    leader, runner_up = names.group(race.leader), names.group(race.runner_up)
    if race.is_a_tie:
        images = count(int(races.samples.n[race.leader]), "image")
        return f"{leader} and {runner_up} tie {subject}, over {images}. No group leads."
    lead, challenge = f"{leader} leads {subject}, {margin}", races.challenge(race.runner_up)
    if images_compared := len(challenge.gains):
        rival = runner_up if len(race.groups) == 2 else f"the next best, {runner_up},"
        lead += f", and is better than {rival} on {challenge.wins} of {count(images_compared, 'image')}"
        if images_compared < races.samples.n[race.leader]:
            lead += " where their curves overlap"
    if ties := images_compared - challenge.wins - challenge.losses:
        lead += f", with {count(ties, 'tie')}"
    return f"{lead}. {_chance(race, races.hardest_challenge(race), names)}."


def _chance(race: Race, challenge: Challenge, names: _Names) -> str:
    rival, no_winner = names.group(challenge.rival), "so there is no clear winner"
    p = "p<0.001" if challenge.p < 0.001 else f"p={p_text(challenge.p)}"
    if challenge.is_won:
        bound = p if len(race.groups) == 2 else f"{p.replace('=', '≤')} against each rival"
        return f"That is unlikely to be chance ({bound})"
    if not len(challenge.gains):
        return f"But its curves do not overlap those of {rival}, {no_winner}"
    if challenge.p < SIGNIFICANCE:
        return f"But image by image {rival} is better, and not by chance ({p}), {no_winner}"
    doubt = "That could be chance" if challenge.rival == race.runner_up else f"Its lead over {rival} could be chance"
    if len(challenge.gains) < _LEAST_IMAGES:
        return f"{doubt} ({p}): it takes at least {_LEAST_IMAGES} images to tell"
    return f"{doubt} ({p}), {no_winner}"


def _of_several_races(column: Races, names: _Names, subject: str) -> str:
    races = column.all
    led = [race for race in races if not race.is_a_tie]
    if not led:
        return f"The best groups tie {subject} {names.where(races, races)}. No group leads."
    by_leader = defaultdict(list)
    for race in led:
        by_leader[names.group(race.leader)].append(race)
    first, *others = sorted(by_leader, key=lambda leader: -len(by_leader[leader]))
    parts = [f"{first} leads {names.where(by_leader[first], races)}"]
    parts += [f"{leader} {names.where(by_leader[leader], races)}" for leader in others[:_MOST_PLACES]]
    if len(others) > _MOST_PLACES:
        parts.append("others in the rest")
    challenges = [column.challenge(race.runner_up) for race in led]
    sizes = [len(challenge.gains) for challenge in challenges]
    wins = f"{_span([challenge.wins for challenge in challenges])} of the {_span(sizes)} images"
    lead = f"{subject[0].upper()}{subject[1:]}, {', and '.join(parts)}, better than the next best on {wins}."

    if max(sizes) < _LEAST_IMAGES:
        return f"{lead} That could be chance: it takes at least {_LEAST_IMAGES} images to tell."
    unclear = [race for race in led if not column.hardest_challenge(race).is_won]
    if not unclear:
        return f"{lead} That is unlikely to be chance (each p<{SIGNIFICANCE})."
    if len(unclear) < len(led):
        return f"{lead} That could be chance {names.where(unclear, races)}, but is unlikely to be in the rest."
    return f"{lead} Each of those leads could be chance."


def _span(numbers: Sequence[int]) -> str:
    return str(numbers[0]) if min(numbers) == max(numbers) else f"{min(numbers)}–{max(numbers)}"


def _dissent(score: Score, others: Mapping[Score, Sequence[Race]], races: Sequence[Race], names: _Names) -> list[str]:
    """A remark if other scores have other leaders."""
    leaders = {race.leader for race in races}
    scores_by_rival = defaultdict(list)
    for other, its_races in others.items():
        rivals = [race.leader for race in its_races if race.leader not in leaders and not race.is_a_tie]
        for rival in dict.fromkeys(map(names.group, rivals)):
            scores_by_rival[rival].append(other.name)
    if not scores_by_rival:
        return []
    parts = [f"{rival} on {listing(scores, most=3)}" for rival, scores in scores_by_rival.items()]
    where = " in places" if len(races) > 1 else ""
    return [f"Not every score agrees with {score.name}. Ahead{where} instead: {'; '.join(parts[:_MOST_PLACES])}."]


def _cost_of_lead(summary: Summary, score: Score, races: Sequence[Race]) -> Iterator[str]:
    """A remark if the leader owes its quality to larger files."""
    if summary.curves or not summary.rate or score.is_cost:
        return
    sizes = summary.samples_of(summary.rate, summary.groups)
    ratios = [sizes.mean[race.leader] / sizes.mean[race.runner_up] for race in races if sizes.mean[race.runner_up] > 0]
    if larger := [ratio for ratio in ratios if ratio > _MUCH_LARGER]:
        amount = f"{max(larger) - 1:.0%}" if len(races) == 1 else f"up to {max(larger) - 1:.0%}"
        yield f"The leader's files are {amount} larger than the next best's; --curve compares sizes at equal quality."
