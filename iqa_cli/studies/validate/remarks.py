"""What a study's numbers do not say by themselves, in sentences."""

import numpy as np

from iqa_cli.studies.validate.agreement import REVERSED, Agreement, can_resample_by_reference
from iqa_cli.studies.validate.jnd import STATISTICS, Peak
from iqa_cli.studies.validate.ratings import ALL, ScoreTable
from iqa_cli.studies.validate.results import Results

FEW_REFERENCES = 5


def remarks_on(results: Results) -> list[str]:
    """The verdict, how it was reached, and every pair that had no part in it."""
    verdict = _best_jnds(results.peaks) if results.is_a_range else [_ties(results.ranking)]
    reversals = [_reversal(row.metric, results.groups_of(row)) for row in results.ranking]
    remarks = [*verdict, *reversals, _resampling(results.table)]
    for metric in results.table.columns:
        at_each_jnd = [row for row in results.rows if row.group == ALL and row.metric == metric]
        remarks.append(_left_out(min(at_each_jnd, key=lambda row: row.n), results.is_a_range))
    remarks.append(_failures(results.table))
    return [remark for remark in remarks if remark]


def _ties(ranking: list[Agreement]) -> str:
    best, *others = ranking
    if not any(row.verdict for row in others):
        return ""
    if tied := [row.metric for row in others if row.verdict == "tied"]:
        return f"The best is {best.metric}. These cannot be told from it (= in tables): {', '.join(tied)}."
    return f"The best is {best.metric}, and every other ranked metric can be told from it."


def _best_jnds(peaks: list[Peak]) -> list[str]:
    clauses: dict[str, list[str]] = {}
    for metric, statistic, jnd, value, gain in peaks:
        over = "" if gain is None else f", a gain of {gain:z.4f} over 0"
        clauses.setdefault(metric, []).append(f"{jnd:.15g} by {STATISTICS[statistic]} ({value:.4f}{over})")
    return [f"{metric}: the best JND is {' and '.join(said)}." for metric, said in clauses.items()]


def _reversal(metric: str, groups: list[Agreement]) -> str:
    kinds = [row.group for row in groups if row.is_reversed]
    return f"{metric} {REVERSED} in: {', '.join(kinds)}." if kinds else ""


def _resampling(table: ScoreTable) -> str:
    references = table.references[~table.failed]
    count = len(np.unique(references))
    if can_resample_by_reference(references):
        doubt = ": too few to trust them" if count < FEW_REFERENCES else ""
        return f"Confidence intervals resample by reference image, of which there are {count}{doubt}."
    if "" not in references:
        cause = "there is only one reference"
    elif count > 1:
        cause = "some rows name no reference"
    else:
        cause = "there is no reference column"
    return f"Confidence intervals resample by row, since {cause}; they may be too narrow."


def _left_out(row: Agreement, is_a_range: bool) -> str:
    """A metric's infinite and undefined scores, and its note."""
    counts = [f"{count} {kind}" for kind, count in (("infinite", row.infinite), ("undefined", row.undefined)) if count]
    if not counts:
        return f"{row.metric}: {row.note}." if row.note else ""
    where = f" at JND {row.jnd:.15g}, where it has the fewest pairs" if is_a_range else ""
    remark = f"{row.metric}{where}: {' and '.join(counts)} of {row.n + row.infinite + row.undefined} scores left out"
    return f"{remark}; {row.note}." if row.note else f"{remark}."


def _failures(table: ScoreTable) -> str:
    count = table.failed.sum()
    return f"Left out because they could not be scored: {count} of {len(table.failed)} pairs." if count else ""
