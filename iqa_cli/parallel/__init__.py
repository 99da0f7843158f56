"""Threads across the cores: whole pairs first, and the parts of one pair when threads are spare."""

from iqa_cli.parallel.limits import usable_cores, usable_memory
from iqa_cli.parallel.once import Once
from iqa_cli.parallel.team import Team, holding, spread, strips, together

__all__ = ["Once", "Team", "holding", "spread", "strips", "together", "usable_cores", "usable_memory"]
