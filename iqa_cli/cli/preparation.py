"""From the arguments of `iqa compare` to a comparison that is ready to run."""

import itertools
import os
import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import click

from iqa_cli.checks.baseline import Baseline
from iqa_cli.checks.earlier_results import read_saved
from iqa_cli.checks.thresholds import by_column
from iqa_cli.cli.options import Flags, layer_from
from iqa_cli.errors import InputError
from iqa_cli.pairing import Pair, Pairing, pair_paths, read_pairs
from iqa_cli.runs.comparison import Comparison
from iqa_cli.settings.file import find_config, read_config
from iqa_cli.settings.overrides import Layer, Plan


class Prepared(NamedTuple):
    """A comparison, and what the command needs to know of the pairs of every shard and of the other files."""

    comparison: Comparison
    all_pairs: list[Pair]
    other_inputs: list[str]
    warnings: list[str]

    @property
    def has_a_pair(self) -> bool:
        return any((pair.reference and pair.test) or pair.problem for pair in self.all_pairs)

    def inputs(self) -> Iterator[str]:
        """Every file that the run reads."""
        images = (path for pair in self.all_pairs for path in (pair.reference, pair.test) if path)
        return itertools.chain(self.other_inputs, images)


def prepare(paths: Sequence[str], flags: Flags) -> Prepared:
    """Read the settings, the folders and the baseline, and refuse whatever is wrong with them."""
    layer = layer_from(flags)
    file = _config(flags)
    run = {**(file[0].values if file else {}), **layer.values}
    pairing = _pairing(paths, flags["pairs"], run.get("match", "auto"))
    plan = Plan(layer, file, pairing.pairs)
    for mask in plan.masks:
        plan.settings.open(mask).decode()
    pairs = _without_masks(pairing.pairs, plan.masks)
    baseline = _baseline(flags, [*file[:1], layer], pairs, plan)
    part, count = _shard(flags["shard"])
    origins = [first.origin for first in file[:1]]
    comparison = Comparison(
        pairs[len(pairs) * (part - 1) // count : len(pairs) * part // count],
        plan,
        baseline,
        allow_new=run.get("allow_new", False),
        allow_missing=run.get("allow_missing", False),
        shard=(part, count),
        messages=[f"Using the settings in {origin}" for origin in origins if not flags["config"]] + pairing.messages,
    )
    others = filter(None, [flags["pairs"], flags["baseline"], *flags["plugins"], *plan.masks, *origins])
    warnings = plan.warnings + (baseline.warnings(plan.recorded()) if baseline else [])
    return Prepared(comparison, pairs, list(others), warnings)


def _config(flags: Flags) -> list[Layer]:
    if flags["no_config"] and flags["config"]:
        raise click.UsageError("--config and --no-config contradict each other")
    return [] if flags["no_config"] else read_config(flags["config"]) if flags["config"] else find_config()


def _pairing(paths: Sequence[str], listing: str | None, match: Any) -> Pairing:
    if listing is not None and not paths:
        return read_pairs(listing)
    if listing is not None or len(paths) < 2:
        raise click.UsageError("give a reference and at least one test image or folder, or else --pairs FILE")
    return pair_paths(paths[0], paths[1:], match)


def _without_masks(pairs: list[Pair], masks: Sequence[str]) -> list[Pair]:
    """A mask that is kept among the references needs no test image."""
    places = set(map(os.path.realpath, masks))
    return [pair for pair in pairs if pair.test or os.path.realpath(pair.reference) not in places] if places else pairs


def _baseline(flags: Flags, layers: Sequence[Layer], pairs: Sequence[Pair], plan: Plan) -> Baseline | None:
    if flags["baseline"] is None:
        if flags["tolerance"]:
            raise click.UsageError("--tolerance has no effect without --baseline")
        return None
    given = [by_column(layer.values.get("tolerance", {}), plan.columns) for layer in layers]
    tolerances = {column: value for values in given for column, value in values.items()}
    return Baseline(read_saved(flags["baseline"]), pairs, plan.columns, tolerances)


def _shard(text: str | None) -> tuple[int, int]:
    if text is None:
        return 1, 1
    part, count = map(int, text.split("/")) if re.fullmatch("[0-9]+/[0-9]+", text) else (0, 0)
    if not 1 <= part <= count:
        raise InputError(
            "this is not I/N with I from 1 to N", "give 1/4 for the first of four", subject=f"--shard {text}"
        )
    return part, count
