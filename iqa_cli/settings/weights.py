"""The networks that a run's columns need, so that it can stop before any work if their weights are missing."""

from collections.abc import Iterable

from iqa_cli.settings.columns import Column
from iqa_cli.settings.options import Settings
from iqa_cli.settings.plan import Plan


def backbones_of(columns: Iterable[Column]) -> list[str]:
    return Plan(list(columns)).backbones


def require_weights(*settings: Settings) -> None:
    """Load the networks of some settings, unless they are for a cluster, whose workers load their own.

    Only a cluster's settings have a `folder`.
    """
    if names := [name for each in settings if not each.folder for name in each.plan.backbones]:
        from iqa_cli.weights.store import require_backbones

        require_backbones(sorted(set(names)))
