"""The columns that tell of the test file alone: `bytes`, `bpp` and `colours`."""

from collections.abc import Sequence

from iqa_cli.errors import UndefinedScore
from iqa_cli.images import Picture
from iqa_cli.metrics.file import FileFacts
from iqa_cli.scoring.outcomes import Outcome
from iqa_cli.scoring.rows import Miss
from iqa_cli.settings.options import Settings


def without_file_metrics(settings: Settings) -> Settings:
    """The settings with only those metrics that compare two pictures, of which there may be none."""
    return settings.of_likeness if settings.file_columns else settings


def facts_of(test: Picture) -> FileFacts:
    """The facts of a picture that is still as it was read."""
    height, width = test.shape
    return FileFacts(test.origin.file_size, height * width, test.origin.colour_count)


def file_outcomes(facts: FileFacts, settings: Settings) -> dict[str, Outcome]:
    """By name, the outcome of each column that tells of the file. Counts stay integers."""
    outcomes = {}
    for column in settings.file_columns:
        try:
            outcomes[column.name] = Outcome(column.metric.function(facts))
        except UndefinedScore as reason:
            outcomes[column.name] = Outcome(None, str(reason))
    return outcomes


def are_only_of_file(misses: Sequence[Miss], settings: Settings) -> bool:
    """Whether a pair fails for its test file alone. It then has no change to show, and no new reference would help."""
    of_file = {column.name for column in settings.file_columns}
    return bool(misses) and all(miss.column in of_file for miss in misses)
