"""What scoring needs to know of the columns. It is worked out once, since for a small pair it is much of the work."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from iqa_cli.images.planes import Channel, gray_equivalent
from iqa_cli.metrics import MetricChoice
from iqa_cli.metrics.pixel import NEED_ONLY_SQUARES
from iqa_cli.metrics.registry.backbones import backbone_of
from iqa_cli.settings.columns import Column


class Step:
    """A chosen metric, looked up and ready to call."""

    def __init__(self, choice: MetricChoice) -> None:
        self.label = choice.label
        self.metric = choice.metric
        self.options = dict(choice.options)
        self.needs_only_squares = self.metric.function in NEED_ONLY_SQUARES
        # A built-in metric without decimals is a count. As an integer, it is written and compared exactly.
        self.is_a_count = self.metric.is_built_in and not self.metric.decimals

    @cached_property
    def shortest_side(self) -> int:
        return self.metric.shortest_side(**self.options)


class PlaneWork:
    """What to measure on one channel: some metrics of planes, and perhaps the sums of the pixel errors."""

    def __init__(self, steps: Sequence[Step]) -> None:
        self.on_planes = [step for step in steps if step.metric.takes == "plane"]
        on_sums = [step for step in steps if step.metric.takes == "errors"]
        self.needs_sums = bool(on_sums)
        self.needs_only_squares = all(step.needs_only_squares for step in on_sums)


class Work(NamedTuple):
    """What to measure on a pair.

    Attributes:
        equivalents: For every channel that is needed, the one of `by_channel` that has the same planes.
    """

    by_channel: dict[Channel, PlaneWork]
    equivalents: dict[Channel, Channel]
    needs_only_sums: bool


class Plan:
    """The work behind some columns.

    Attributes:
        columns: The step and the channels of each.
        beyond_squares: The steps that need more than the sum of squared errors.
        backbones: The networks whose weights they need.
    """

    def __init__(self, columns: Sequence[Column]) -> None:
        steps = {column.choice: Step(column.choice) for column in columns}
        self.columns = [(steps[column.choice], column.channels) for column in columns]
        needed = {backbone_of(step.metric, **step.options) for step in steps.values()}
        self.backbones = sorted(name for name in needed if name)
        self.beyond_squares = [step for step in steps.values() if not step.needs_only_squares]
        self._works: dict[tuple[bool, bool], Work] = {}

    def work(self, are_gray: bool, are_identical: bool) -> Work:
        """The work for a pair of this kind."""
        kind = are_gray, are_identical
        if kind not in self._works:
            self._works[kind] = self._new_work(*kind)
        return self._works[kind]

    def _new_work(self, are_gray: bool, are_identical: bool) -> Work:
        equivalents: dict[Channel, Channel] = {}
        steps: dict[Channel, list[Step]] = {}
        for step, channels in self.columns:
            if are_identical and step.metric.identical is not None:
                continue
            for channel in channels:
                equivalents[channel] = gray_equivalent(channel) if are_gray else channel
                on_channel = steps.setdefault(equivalents[channel], [])
                if step not in on_channel:
                    on_channel.append(step)
        by_channel = {channel: PlaneWork(on_channel) for channel, on_channel in steps.items()}
        return Work(by_channel, equivalents, needs_only_sums=not any(work.on_planes for work in by_channel.values()))
