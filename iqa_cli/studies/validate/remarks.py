"""What a study's numbers do not say by themselves, in sentences."""

import numpy as np

from iqa_cli.studies.validate.agreement import Agreement, by_reference
from iqa_cli.studies.validate.jnd import STATISTICS, Peak
from iqa_cli.studies.validate.ratings import ALL, Evidence
from iqa_cli.studies.validate.results import Results

FEW_REFERENCES = 5


def remarks_on(results: Results) -> list[str]:
    """The verdict, how it was reached, and every pair that had no part in it."""
    verdict = _best_jnds(results.peaks) if results.is_a_range else [_ties(results.ranking)]
    whole = [row for row in results.rows if row.group == ALL]
    fewest = [
        min((row for row in whole if row.metric == metric), key=lambda row: row.n)
        for metric in results.evidence.columns
    ]
    gaps = [_gaps(row, results.is_a_range) for row in fewest]
    return list(filter(None, [*verdict, _resampling(results.evidence), *gaps, _failures(results.evidence)]))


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


def _resampling(evidence: Evidence) -> str:
    references = evidence.references[~evidence.failed]
    count = len(np.unique(references))
    if by_reference(references):
        doubt = ": too few to trust them" * (count < FEW_REFERENCES)
        return f"Confidence intervals resample by reference image, of which there are {count}{doubt}."
    if "" not in references:
        cause = "there is only one reference"
    else:
        cause = "some rows name no reference" if count > 1 else "there is no reference column"
    return f"Confidence intervals resample by row, since {cause}; they may be too narrow."


def _gaps(row: Agreement, is_a_range: bool) -> str:
    counts = [f"{count} {kind}" for kind, count in (("infinite", row.infinite), ("undefined", row.undefined)) if count]
    left_out = f"{' and '.join(counts)} of {row.n + row.infinite + row.undefined} scores left out" if counts else ""
    said = "; ".join(filter(None, [left_out, row.note]))
    where = f" at JND {row.jnd:.15g}, where it has the fewest pairs" if is_a_range and counts else ""
    return said and f"{row.metric}{where}: {said}."


def _failures(evidence: Evidence) -> str:
    count = evidence.failed.sum()
    return f"Left out because they could not be scored: {count} of {len(evidence.failed)} pairs." if count else ""
