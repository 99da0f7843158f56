"""`iqa weights`."""

import contextlib
import os
import sys
import textwrap
from collections.abc import Callable, Iterator

import click

from iqa_cli.cli import messages
from iqa_cli.cli.flags import OutputFlags
from iqa_cli.cli.outputs import Outputs
from iqa_cli.cli.scoring_flags import PATH
from iqa_cli.errors import InputError
from iqa_cli.metrics.registry.backbones import backbones_by_label
from iqa_cli.metrics.registry.record import BUILT_IN
from iqa_cli.reports.terminal import Terminal
from iqa_cli.weights import getting, store
from iqa_cli.weights.backbones import BACKBONES, TERMS, Backbone, Source
from iqa_cli.weights.getting import UnusableSource
from iqa_cli.wording import listing

_WIDEST = 100


@click.group(invoke_without_command=True, short_help="List or get the networks that lpips and dists need.")
@click.pass_context
def weights(context: click.Context) -> None:
    """List the networks that lpips and dists need: their source, size and terms, and whether they are at hand.

    They are kept in the user's cache folder, or in the folder that IQA_WEIGHTS names. Scoring never downloads.

    \b
      iqa weights
      iqa weights get alex
      iqa weights get vgg --from vgg16-397923af.pth
    """
    if context.invoked_subcommand is None:
        _list()


@weights.command(short_help="Download a network, or take it from a file.")
@click.argument("name", type=click.Choice(list(BACKBONES), case_sensitive=False))
@click.option("--from", "path", type=PATH, metavar="FILE", help="Take it from a .pth or .safetensors file.")
def get(name: str, path: str | None) -> None:
    """Store the weights of AlexNet (for lpips) or VGG-16 (for dists and lpips:net=vgg).

    They come from torch's cache if it has them, and are otherwise downloaded. They are checked against a known hash,
    and only the convolutions are kept. `iqa weights` gives their source and terms.
    """
    backbone = BACKBONES[name]
    if path is not None:
        _take_file(backbone, path)
    elif store.is_stored(backbone):
        messages.say(f"{backbone.title} is already in {store.path_of(backbone)}")
        return
    elif not _take_from_torch(backbone):
        _download(backbone)
    messages.say(f"Stored {backbone.title} in {store.path_of(backbone)}")


def _take_file(backbone: Backbone, path: str) -> None:
    try:
        getting.store_from_file(backbone, path)
    except UnusableSource as error:
        remedy = f"give torchvision's {backbone.torch_file}, or leave out --from to download the weights"
        raise InputError(error.problem.or_else(remedy)) from None


def _take_from_torch(backbone: Backbone) -> bool:
    """Whether torch's cache had the weights."""
    path = getting.in_torch_cache(backbone)
    if path is None:
        return False
    messages.say(f"Reading {path}")
    try:
        getting.store_from_file(backbone, path)
    except UnusableSource as error:
        messages.warn(str(error))
        return False
    return True


def _download(backbone: Backbone) -> None:
    """Try each source in turn, those with a mirror first."""
    sources = sorted(backbone.sources, key=lambda source: not source.host.mirror)
    messages.note(TERMS)
    for source in sources:
        messages.say(f"Downloading {backbone.title} ({_megabytes(source.size)}) from {source.url}")
        try:
            with _progress_bar(source.size) as advance:
                getting.store_from_address(backbone, source, advance)
            return
        except UnusableSource as error:
            if source is sources[-1]:
                raise InputError(error.problem.or_else(_after_failure(backbone, source))) from None
            messages.warn(str(error))


def _after_failure(backbone: Backbone, source: Source) -> str:
    first = f"check {source.host.variable}" if source.host.mirror else "try again"
    return f"{first}, or fetch {backbone.torch_file} another way and run `{backbone.command} --from FILE`"


@contextlib.contextmanager
def _progress_bar(total_bytes: int) -> Iterator[Callable[[int], None]]:
    """A bar that appears on a terminal and is gone at the end, and the function that advances it."""
    from rich import progress
    from rich.console import Console

    is_terminal = sys.stderr is not None and sys.stderr.isatty()
    speed_and_time = progress.TransferSpeedColumn(), progress.TimeRemainingColumn()
    columns = progress.BarColumn(), progress.DownloadColumn(), *speed_and_time
    with progress.Progress(*columns, console=Console(stderr=True), transient=True, disable=not is_terminal) as bar:
        task = bar.add_task("", total=total_bytes)
        yield lambda count: bar.advance(task, count)


def _list() -> None:
    with Outputs(OutputFlags(), inputs=()).standard_output() as stream:
        terminal = Terminal(stream)
        for backbone in BACKBONES.values():
            print(terminal.styled(backbone.name, "bold"), file=stream)
            for label, fact in _facts(backbone):
                print(messages.line_for(stream, f"  {label:9}{fact}"), file=stream)
            print(file=stream)
        print(textwrap.fill(TERMS, min(terminal.width, _WIDEST)), file=stream)


def _facts(backbone: Backbone) -> list[tuple[str, str]]:
    uses = [use for metric in BUILT_IN.values() for use in backbones_by_label(metric).items()]
    labels = [label for label, name in uses if name == backbone.name]
    download, stored = _megabytes(backbone.sources[0].size), _megabytes(backbone.stored_size)
    return [
        ("Network", f"{backbone.title}, for {listing(labels)}"),
        ("Status", _status(backbone)),
        ("File", str(store.path_of(backbone))),
        ("Size", f"{download} to download, of which {stored} is kept"),
        *(("Source", source.url) for source in backbone.sources),
    ]


def _status(backbone: Backbone) -> str:
    if store.is_stored(backbone):
        return "at hand"
    state = "damaged or unreadable" if os.path.exists(store.path_of(backbone)) else "missing"
    if getting.in_torch_cache(backbone):
        return f"{state}; `{backbone.command}` takes it from torch's cache, with no download"
    return f"{state}; `{backbone.command}` downloads it"


def _megabytes(size: int) -> str:
    return f"{size / 1e6:.0f} MB"
