"""From the flags of `iqa check` to a comparison that is ready to run. `iqa approve --failed-only` runs the same."""

import os
from dataclasses import replace
from functools import partial

from iqa_cli.checks.regression.defaults import DEFAULT_THRESHOLD, for_a_check
from iqa_cli.checks.regression.pair import check_pair
from iqa_cli.cli.check_flags import CheckFlags
from iqa_cli.cli.compare_setup import Setup, assemble
from iqa_cli.errors import InputError
from iqa_cli.pairing import Selection, is_pattern, pair_arguments
from iqa_cli.settings.layers import Layer, pairing_options_of
from iqa_cli.wording import shown_path


def set_up_check(flags: CheckFlags, given: list[Layer]) -> Setup:
    """Read the folders, and refuse whatever is wrong with them or with the layers of settings that were given."""
    _require_alike(flags.expected, flags.actual)
    layers = for_a_check(given)
    pairing = pair_arguments(flags.expected, [flags.actual], "name", selection_of(layers))
    if os.path.isfile(flags.actual) and os.path.realpath(flags.expected) == os.path.realpath(flags.actual):
        pairing.messages.append(f"{flags.actual} is its own reference, so it is compared with itself")
    setup = assemble(flags.comparing, layers, pairing, DEFAULT_THRESHOLD)
    comparison = setup.comparison
    thresholds = comparison.checks.thresholds
    scorer = partial(check_pair, comparison.settings, thresholds, flags.strict)
    return setup._replace(comparison=replace(comparison, scorer=scorer))


def selection_of(layers: list[Layer]) -> Selection:
    """The files of a folder that are checked and approved."""
    return Selection(pairing_options_of(layers).exclude, with_vectors=True)


def _require_alike(expected: str, actual: str) -> None:
    if is_pattern(expected):
        return
    if not os.path.lexists(expected):
        remedy = "check the path, or create the references with `iqa approve`"
        raise InputError("no such file or folder", remedy, subject=shown_path(expected))
    if os.path.isdir(actual) and not os.path.isdir(expected):
        raise InputError(f"it is not a folder, but {actual} is", "give two files or two folders", subject=expected)
