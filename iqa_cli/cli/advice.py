"""What to do after a check has failed: the command that accepts the changes, and how to see them."""

import os
import shlex
from collections import Counter
from collections.abc import Sequence

from iqa_cli.cli.check_flags import CheckFlags
from iqa_cli.cli.compare_setup import Setup
from iqa_cli.cli.outputs import Outputs
from iqa_cli.images.contents import promised_format
from iqa_cli.lists.spool import spooled
from iqa_cli.pairing import Pair, is_pattern
from iqa_cli.runs.comparison import Comparison
from iqa_cli.scoring.file_scores import are_only_of_file
from iqa_cli.scoring.rows import Row
from iqa_cli.settings.options import OPTIONS
from iqa_cli.wording import count


def how_to_accept(flags: CheckFlags, setup: Setup) -> list[str]:
    """Some lines that end in the `iqa approve` after which this check passes, in every shard."""
    comparison = setup.comparison
    failures = spooled(row for row in comparison.rows if _is_acceptable(row, comparison))
    if not failures or (setup.dead_end and any(not pair.test for pair in setup.all_pairs)):
        return []  # With a wrong path, the command would delete every reference.
    if is_pattern(flags.expected) or is_pattern(flags.actual):
        return _file_by_file([row.pair for row in failures if row.status == "failed"], setup.all_pairs)
    if flags.has_a_pipe:
        return ["To accept the change, save the test image over its reference"]
    if not os.path.isdir(flags.expected) and _changes_format(failures[0].pair):
        return [f"To accept the change, convert {flags.actual} and save it as {flags.expected}"]

    words = ["iqa", "approve", _as_argument(flags.expected), _as_argument(flags.actual), "--failed-only"]
    words += _judging_words(flags)
    superseded = {row.pair.reference for row in failures if _changes_format(row.pair)}
    if superseded:
        in_use = (pair.reference for pair in setup.all_pairs if pair.test and not _changes_format(pair))
        superseded.difference_update(in_use)
    obsolete = sum(not pair.test for pair in setup.all_pairs) + len(superseded)
    purpose = "To accept the changes"
    if obsolete and os.path.isdir(flags.actual) and not comparison.checks.allow_missing:
        words.append("--prune")
        purpose += f", and delete {count(obsolete, 'reference')}"
    return [f"{purpose}:", "  " + " ".join(map(_quoted, [*words, "--yes"]))]


def how_to_see(comparison: Comparison, outputs: Outputs) -> list[str]:
    if not comparison.tally.failures:
        return []
    reports = [path for path, format in outputs.files.items() if format == "html"]
    return [f"To see them, open {reports[0]}" if reports else "To see them, run the check with -o report.html"]


def _is_acceptable(row: Row, comparison: Comparison) -> bool:
    """Whether a row has failed in a way that a new reference would mend."""
    return not row.passed and not row.error and not are_only_of_file(row.misses, comparison.settings.for_pair(row.pair))


def _file_by_file(failed: Sequence[Pair], all_pairs: Sequence[Pair]) -> list[str]:
    """`iqa approve` takes no patterns. It gets each test image that can replace a reference which no other needs."""
    uses = Counter(pair.reference for pair in all_pairs if pair.test)
    pairs = [pair for pair in failed if uses[pair.reference] == 1 and not _changes_format(pair)]
    commands = [["iqa", "approve", _as_argument(pair.reference), _as_argument(pair.test), "--yes"] for pair in pairs]
    lines = ["  " + " ".join(map(_quoted, words)) for words in commands]
    return [f"To replace {count(len(lines), 'reference')}:", *lines] if lines else []


def _changes_format(pair: Pair) -> bool:
    """Whether the test image cannot take its reference's name, as a.jpg cannot take that of a.png."""
    formats = {promised_format(pair.reference), promised_format(pair.test)}
    return len(formats - {None}) > 1


def _judging_words(flags: CheckFlags) -> list[str]:
    """The flags that decided what failed, as they were typed."""
    comparing = flags.comparing
    words = ["--strict"] if flags.strict else []
    if comparing.config:
        words += ["--config", comparing.config]
    if comparing.no_config:
        words.append("--no-config")
    for plugin in comparing.scoring.plugins:
        words += ["--plugin", plugin]
    for name, given in comparing.scoring.given.items():
        option = OPTIONS[name]
        if option.type.flag_type is bool:
            words.append(option.flags[0])
            continue
        for value in given if option.type.repeatable else [given]:
            words += [option.flags[0], str(value)]
    return words


def _as_argument(path: str) -> str:
    return os.path.join(os.curdir, path) if path.startswith("-") else path


def _quoted(word: str) -> str:
    r"""A word for the shell. What a terminal cannot show is spelt in bytes, which Bash and zsh understand.

    >>> print(_quoted("my shots"), _quoted("a\n"))
    'my shots' $'\x61\x0a'
    """
    if word.isprintable():
        return shlex.quote(word)
    return "$'" + "".join(f"\\x{byte:02x}" for byte in os.fsencode(word)) + "'"
