"""`iqa approve`."""

import contextlib
import functools
import os
import sys
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

import click

from iqa_cli.approval import Proposal, Request, Step, carry_out, propose
from iqa_cli.cli import messages
from iqa_cli.cli.check_flags import CheckFlags, judging_flags
from iqa_cli.cli.check_setup import selection_of, set_up_check
from iqa_cli.cli.compare_setup import layers_of
from iqa_cli.cli.flags import OutputFlags, pass_flags, worker_flags
from iqa_cli.cli.outputs import Outputs
from iqa_cli.cli.scoring_flags import PATH
from iqa_cli.errors import InputError
from iqa_cli.pairing import is_pattern
from iqa_cli.reports.cells import printable
from iqa_cli.reports.terminal import Terminal
from iqa_cli.runs.workers import open_workers
from iqa_cli.scoring.rows import Row
from iqa_cli.settings.layers import Layer, masks_of, settings_of
from iqa_cli.settings.options import OPTIONS

MOST_ORPHANS = 10
_DONE = {"replace": "replaced", "add": "added", "delete": "deleted"}
_STYLES = {"replace": "yellow", "add": "green", "delete": "red"}


class ApproveFlags(NamedTuple):
    checking: CheckFlags
    yes: bool
    dry_run: bool
    prune: bool


@click.command(short_help="Accept changed and new test images as references.")
@click.argument("expected", type=PATH, metavar="REF")
@click.argument("actual", type=PATH, metavar="TEST")
@click.option("-y", "--yes", is_flag=True, help="Do not ask.")
@click.option("-n", "--dry-run", is_flag=True, help="List the changes, and make none.")
@click.option("--prune", is_flag=True, help="Also delete the references that have no test image.")
@click.option("--failed-only", is_flag=True, help="Leave alone the references that `iqa check` passes.")
@judging_flags("min", "max", "exclude", "max_pixels")
@worker_flags
@pass_flags(ApproveFlags)
def approve(flags: ApproveFlags) -> int:
    """Accept changed and new test images as references.

    Files pair by name. The changes are listed, and made once you agree. REF is created if it does not exist, and TEST
    is a folder or one image. With --failed-only, give the flags that you gave to `iqa check`.

    \b
      iqa approve expected/ actual/ --failed-only
      iqa approve expected/ actual/home.png --yes
    """
    progress = functools.partial(messages.with_progress, doing="Checking")
    proposal = propose(_request(flags), progress)
    _list(proposal)
    code = 2 if proposal.problems else 0
    if not proposal.steps:
        messages.say(f"Nothing to approve: {proposal.unchanged} unchanged")
        return code
    plan = ", ".join(f"{action} {count}" for action, count in _counts(proposal.steps).items())
    if flags.dry_run:
        messages.say(f"Would {plan}; nothing was changed")
        return code
    if not flags.yes and not _agrees(f"{plan.capitalize()} in {printable(flags.checking.expected)}?"):
        messages.say("Nothing was changed")
        return code or 1
    done = _carry_out(proposal.steps)
    counts = [f"{count} {_DONE[action]}" for action, count in _counts(done).items()]
    counts.append(f"{proposal.unchanged} unchanged")
    messages.say(f"References: {', '.join(counts)}")
    return code if len(done) == len(proposal.steps) else 2


def _request(flags: ApproveFlags) -> Request:
    checking = flags.checking
    if pattern := next(filter(is_pattern, [checking.expected, checking.actual]), None):
        raise InputError("`iqa approve` takes no patterns", "give two folders, or two files", subject=pattern)
    if checking.comparing.failed_only:
        layers = layers_of(checking.comparing)
        verdicts = _verdicts(checking, layers)
    else:
        _refuse_judging_flags(checking)
        layers = layers_of(checking.comparing, only=("exclude", "mask"))
        verdicts = {}
    options = settings_of([layer for layer in layers if not layer.is_override]).read
    selection = selection_of(layers)
    return Request(checking.expected, checking.actual, flags.prune, selection, options, masks_of(layers), verdicts)


def _refuse_judging_flags(flags: CheckFlags) -> None:
    typed = [OPTIONS[name].flags[0] for name in flags.comparing.scoring.given if name not in ("exclude", "max_pixels")]
    if flags.strict:
        typed.append("--strict")
    if typed:
        raise click.UsageError(f"{typed[0]} has no effect without --failed-only")


def _verdicts(flags: CheckFlags, layers: list[Layer]) -> dict[str, Row]:
    """The row that `iqa check` gives each test image; none if there are no references yet, or a side is a pipe."""
    if not os.path.lexists(flags.expected) or flags.has_a_pipe:
        return {}
    comparison = set_up_check(flags, layers).comparison
    for warning in comparison.warnings:
        messages.warn(warning)
    jobs, scheduler = flags.comparing.workers
    with open_workers(jobs, scheduler, comparison.columns) as workers:
        rows = messages.with_progress(comparison.run(workers), len(comparison.pairs))
        return {row.pair.test: row for row in rows}


def _list(proposal: Proposal) -> None:
    for message in proposal.messages:
        messages.say(message)
    with Outputs(OutputFlags(), inputs=()).standard_output() as stream:
        terminal = Terminal(stream)
        for step in proposal.steps:
            line = terminal.encodable(printable(_describe(step)))
            print(terminal.styled(f"{step.action:7}", _STYLES[step.action]), line, file=stream)
    for path in proposal.orphans[:MOST_ORPHANS]:
        messages.warn(f"{path} stays, though it has no test image of its own; --prune deletes it")
    if len(proposal.orphans) > MOST_ORPHANS:
        messages.warn(f"so do {len(proposal.orphans) - MOST_ORPHANS} more; --prune --dry-run lists them all")
    for problem in proposal.problems:
        messages.error(problem)


def _describe(step: Step) -> str:
    text = step.reference
    if step.test and os.path.basename(step.test) != os.path.basename(step.reference):
        text += f" with {step.test}"
    if os.path.islink(step.reference):
        text += " (the link itself)"
    return text


def _counts(steps: Iterable[Step]) -> dict[str, int]:
    counts = Counter[str](step.action for step in steps)
    return {action: counts[action] for action in _DONE if counts[action]}


def _agrees(question: str) -> bool:
    click.echo(f"{question} [y/N] ", nl=False, err=True)
    answer = b""
    with contextlib.suppress(OSError):
        answer = sys.stdin.buffer.readline(100) if sys.stdin else b""
    if not answer or not sys.stdin.isatty():
        click.echo(err=True)
    if not answer:
        raise InputError("there is nobody to ask, so nothing was changed", "add --yes to approve without asking")
    return answer.strip().lower() in (b"y", b"yes")


def _carry_out(steps: Iterable[Step]) -> list[Step]:
    """The steps that succeeded. After a failure nothing is deleted, since it may be what was to be superseded."""
    done = []
    has_failed = False
    for step in steps:
        if has_failed and step.action == "delete":
            messages.warn("no reference was deleted, since not every image could be approved")
            break
        try:
            carry_out(step)
            done.append(step)
        except InputError as error:
            messages.error(error.problem)
            if step.action != "delete":
                has_failed = True
    return done
