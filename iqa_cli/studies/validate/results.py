"""A finished study."""

import os
from dataclasses import dataclass
from typing import Self

from iqa_cli.studies.validate.agreement import Agreement, study
from iqa_cli.studies.validate.jnd import Peak, peaks
from iqa_cli.studies.validate.ratings import ALL, ScoreTable


@dataclass(frozen=True)
class Results:
    """The rows at the JND values that were asked for and, if those are several, the best of them."""

    table: ScoreTable
    jnds: list[float]
    seed: int
    rows: list[Agreement]
    peaks: list[Peak]

    @classmethod
    def of(cls, table: ScoreTable, jnds: list[float], seed: int) -> Self:
        """Study a table that has scores at each of `jnds_to_score(jnds)`."""
        rows = study(table, seed)
        best = peaks(rows, jnds) if len(jnds) > 1 else []
        return cls(table, jnds, seed, [row for row in rows if row.jnd in jnds], best)

    @property
    def is_a_range(self) -> bool:
        return len(self.jnds) > 1

    @property
    def ranking(self) -> list[Agreement]:
        """Each metric's row for the whole set, best first by SROCC; in a range, at the metric's best JND value."""
        whole = (row for row in self.rows if row.group == ALL)
        best: dict[str, Agreement] = {}
        for row in sorted(whole, key=lambda row: 1 if row.srocc is None else -round(row.srocc, 12)):
            best.setdefault(row.metric, row)
        return list(best.values())

    def groups_of(self, whole: Agreement) -> list[Agreement]:
        """The rows for each type of distortion that go with a row for the whole set."""
        return [row for row in self.rows if (row.metric, row.jnd) == (whole.metric, whole.jnd) and row.group != ALL]

    @property
    def title(self) -> str:
        masking = f", JND {self.jnds[0]:.15g}" if not self.is_a_range and self.jnds[0] else ""
        return f"{os.path.basename(self.table.name)}: {(~self.table.failed).sum()} pairs{masking}"


def jnds_to_score(jnds: list[float]) -> list[float]:
    """A range is measured against JND 0, even if it starts later."""
    return sorted({0.0, *jnds}) if len(jnds) > 1 else jnds
