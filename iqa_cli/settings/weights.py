"""The networks that a run's columns need, so that it can stop before any work if their weights are missing."""

from collections.abc import Iterable

from iqa_cli.metrics.registry.backbones import backbone_of
from iqa_cli.settings.columns import Column
from iqa_cli.settings.options import Settings


def backbones_of(columns: Iterable[Column]) -> list[str]:
    names = (backbone_of(column.metric, **dict(column.choice.options)) for column in columns)
    return sorted({name for name in names if name})


def require_weights(*settings: Settings) -> None:
    """Load the networks of some settings, unless they are for a cluster, whose workers load their own.

    Only a cluster's settings have a `folder`.
    """
    if names := backbones_of(column for each in settings if not each.folder for column in each.columns):
        from iqa_cli.weights.store import require_backbones

        require_backbones(names)
