"""From the flags of `iqa compare` to a comparison that is ready to run."""

import contextlib
import os
from collections.abc import Collection, Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

import click

from iqa_cli.checks.thresholds import Threshold, Thresholds
from iqa_cli.checks.verdicts import Checks
from iqa_cli.cli.compare_flags import CompareFlags
from iqa_cli.errors import Problem
from iqa_cli.lists.spool import spooled
from iqa_cli.pairing import Pair, Pairing, Selection, pair_arguments
from iqa_cli.runs.comparison import Comparison
from iqa_cli.runs.shards import Shard
from iqa_cli.settings.file import find_settings_file, read_settings_file
from iqa_cli.settings.later_metrics import as_when_saved, yielding_to_fields
from iqa_cli.settings.layers import Layer, masks_of, pairing_options_of
from iqa_cli.settings.options import PairingOptions
from iqa_cli.settings.overrides import LayeredSettings

if TYPE_CHECKING:
    from iqa_cli.checks.earlier_results import EarlierResults


class Setup(NamedTuple):
    """A comparison, the pairs of all its shards, and the files other than images that it reads.

    Attributes:
        dead_end: If no test image has a reference, why not and what would help.
    """

    comparison: Comparison
    all_pairs: Sequence[Pair]
    other_inputs: list[str]
    dead_end: Problem | None

    def inputs(self) -> Iterator[str]:
        """Every file that the run reads."""
        yield from self.other_inputs
        for pair in self.all_pairs:
            yield from (path for path in (pair.reference, pair.test) if path)


def set_up(flags: CompareFlags) -> Setup:
    """Read the settings, the folders and the baseline, and refuse whatever is wrong with them."""
    layers = layers_of(flags)
    return assemble(flags, layers, _pairing(flags, pairing_options_of(layers)))


def layers_of(flags: CompareFlags, only: Collection[str] | None = None) -> list[Layer]:
    """The settings file's layers, with all of its keys or only some, and then the layer of the flags."""
    from_flags = _layer_of_flags(flags)  # First, since it loads the plug-ins whose metrics the file may name.
    return [*_layers_of_file(flags, only), from_flags]


def assemble(flags: CompareFlags, layers: list[Layer], pairing: Pairing, default: Threshold | None = None) -> Setup:
    """The comparison of some pairs, with a default threshold for those that have no other."""
    settings_file = next((layer.file for layer in layers if layer.is_from_file), None)
    options = pairing_options_of(layers)
    layers, left_out = yielding_to_fields(layers, pairing.fields)
    messages = [*pairing.messages, *left_out]
    earlier = None
    if flags.baseline is not None:
        from iqa_cli.checks.earlier_results import read_earlier_results

        earlier = read_earlier_results(flags.baseline, pairing.fields)
    for path, columns in _saved_columns(flags, earlier):
        layers, left_out = as_when_saved(layers, path, columns)
        messages += left_out
    settings = LayeredSettings(layers, pairing.pairs)
    thresholds = Thresholds(settings, default)
    for mask in settings.masks:
        settings.common.open_mask(mask).decode()  # A bad mask stops the run, and is not an error in every row.
    pairs = _without_masks(pairing.pairs, masks_of(layers))

    baseline = None
    if earlier is not None:
        from iqa_cli.checks.baseline import Baseline

        baseline = Baseline(earlier, pairs, settings)
    elif "tolerance" in flags.scoring.given:
        raise click.UsageError("--tolerance has no effect without --baseline")
    checks = Checks(thresholds, baseline, options.allow_new, options.allow_missing)

    shard = Shard() if flags.shard is None else Shard.parse(flags.shard)
    if settings_file and not flags.config:
        messages = [f"Using the settings in {settings_file}", *messages]
    others = [flags.pairs, flags.baseline, *flags.scoring.plugins, *settings.masks, settings_file]
    comparison = Comparison(shard.part_of(pairs), settings, checks, shard, messages, pairing.fields)
    return Setup(comparison, pairs, [path for path in others if path], pairing.dead_end)


def _saved_columns(flags: CompareFlags, baseline: "EarlierResults | None") -> Iterator[tuple[str, list[str]]]:
    """The files whose columns this run must have, and those columns: the baseline, and a CSV that it resumes."""
    if baseline is not None:
        yield baseline.path, baseline.columns
    for path in flags.output.outputs if flags.resume else ():
        if path.lower().endswith(".csv") and os.path.isfile(path):
            with contextlib.suppress(OSError), open(path, encoding="utf-8", errors="replace") as file:
                header = file.readline()
                if header.endswith("\n"):
                    yield path, header.rstrip().split(",")


def _layer_of_flags(flags: CompareFlags) -> Layer:
    layer = flags.scoring.layer()
    if flags.by == "exposure":
        return Layer({**layer.values, "exposure": True, "per_channel": True})
    return layer


def _layers_of_file(flags: CompareFlags, only: Collection[str] | None) -> list[Layer]:
    if flags.no_config and flags.config:
        raise click.UsageError("--config and --no-config contradict each other")
    if flags.no_config:
        return []
    return read_settings_file(flags.config, only) if flags.config else find_settings_file(only)


def _pairing(flags: CompareFlags, options: PairingOptions) -> Pairing:
    if flags.pairs is not None and not flags.paths:
        from iqa_cli.pairing.pair_list import read_pairs

        if "exclude" in flags.scoring.given:
            raise click.UsageError("--exclude has no effect on the list of --pairs")
        return read_pairs(flags.pairs, flags.keep)
    if flags.pairs is not None or len(flags.paths) < 2:
        raise click.UsageError("give a reference and at least one test image or folder, or else --pairs FILE")
    if flags.keep:
        raise click.UsageError("--keep has no effect without --pairs; every field of a pattern is a column already")
    reference, *tests = flags.paths
    return pair_arguments(reference, tests, options.match, Selection(options.exclude))


def _without_masks(pairs: Sequence[Pair], masks: Sequence[str]) -> Sequence[Pair]:
    """A mask that is kept among the references needs no test image."""
    if not masks:
        return pairs
    real_masks = {os.path.realpath(mask) for mask in masks}
    return spooled(pair for pair in pairs if pair.test or os.path.realpath(pair.reference) not in real_masks)
