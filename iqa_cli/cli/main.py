"""The group of commands, and the one place where errors become messages and exit codes."""

import contextlib
import gc
import importlib
import os
import sys

import click

from iqa_cli.cli import messages
from iqa_cli.errors import InputError
from iqa_cli.version import VERSION

COMMANDS = ("check", "compare", "approve", "sweep", "summary", "validate", "metrics", "weights")
"""Each is the Click command of that name in the module of that name, imported only when it is needed."""

COULD_NOT_JUDGE = 2
INTERRUPTED = 130


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        return getattr(importlib.import_module(f"iqa_cli.cli.{cmd_name}"), cmd_name)


def _show_version(context: click.Context, _: click.Parameter, wanted: bool) -> None:
    if wanted and not context.resilient_parsing:
        from iqa_cli.kernels.choice import IN_USE

        _check_kernels()
        click.echo(f"iqa {VERSION} (kernels: {IN_USE})")
        context.exit()


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.option(
    "--version",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_show_version,
    help="Show the version and the kernels in use.",
)
def iqa() -> None:
    """Check screenshots and plots for changes, and score test images against reference images.

    \b
      iqa check expected/ actual/ -o report.html
      iqa compare photo.png photo.jpg

    The exit code is 0 if all is well, 1 if a check failed or a file has no partner, and 2 if something could not
    be judged.
    """
    from iqa_cli.kernels.choice import IN_USE, NOT_BUILT

    _check_kernels()
    if IN_USE == NOT_BUILT:
        messages.warn(f"the kernels are {NOT_BUILT}")


def _check_kernels() -> None:
    from iqa_cli.kernels.choice import CHOICES, WANTED

    if WANTED and WANTED not in CHOICES:
        raise InputError(f"IQA_KERNELS cannot be {WANTED!r}", f"choose from {', '.join(CHOICES)}")


def main() -> int:
    """Run a command, and give its exit code."""
    try:
        return iqa.main(prog_name="iqa", standalone_mode=False) or 0
    except click.exceptions.NoArgsIsHelpError as error:
        error.show()
    except click.UsageError as error:
        command = error.ctx.command_path if error.ctx else "iqa"
        cause = error.format_message().replace("\n\t", " ").rstrip(".")  # Click gives each choice a line.
        messages.error(f"{cause}; see `{command} --help`")
    except (InputError, click.ClickException) as error:
        messages.error(str(error))
    except MemoryError:
        messages.error("out of memory; use fewer --jobs or metrics")
    except (click.Abort, KeyboardInterrupt):
        messages.say("Interrupted")
        with contextlib.suppress(OSError):
            sys.stdout.flush()
        os._exit(INTERRUPTED)  # Files are closed by now, and threads in the middle of a pair need not finish it.
    finally:
        gc.freeze()  # The interpreter's last collection would take as long as scoring a small pair.
    return COULD_NOT_JUDGE
