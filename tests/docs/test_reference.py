"""The reference names every flag, settings key and output format."""

import re

import click
import pytest

from iqa_cli.cli.main import iqa as group
from iqa_cli.reports import EXTENSIONS, FORMATS
from tests.docs.markdown import ROOT

REFERENCE = ROOT / "docs" / "reference"
CONTEXT = click.Context(group)


def section(page, heading):
    text = (REFERENCE / page).read_text("utf-8")
    return text.split(f"\n## {heading}\n")[1].split("\n## ")[0]


def first_cells(text):
    """The first cell of every row of every table."""
    return " ".join(re.findall(r"^\| (.*?) \|", text, re.MULTILINE))


def flags_of(command):
    options = [parameter for parameter in command.params if isinstance(parameter, click.Option)]
    return {flag for option in options for flag in option.opts + option.secondary_opts}


def flags_listed_for(title):
    return set(re.findall(r"`(--?[\w-]+)", first_cells(section("commands.md", f"`{title}`"))))


def test_the_flags_of_iqa_itself_are_listed():
    assert flags_listed_for("iqa") == flags_of(group) | {"-h", "--help"}


@pytest.mark.parametrize("name", group.list_commands(CONTEXT))
def test_a_command_has_the_flags_that_its_section_lists(name):
    command = group.get_command(CONTEXT, name)
    subcommands = command.commands.values() if isinstance(command, click.Group) else ()
    assert flags_listed_for(f"iqa {name}") == flags_of(command).union(*map(flags_of, subcommands))


def test_a_settings_file_has_the_keys_that_the_page_lists(iqa, tmp_path):
    (tmp_path / "iqa.toml").write_text("unheard-of = 1")
    message = iqa("compare", "a.png", "b.png").err
    keys = re.search(r"the keys here are ([\w, -]+)", message)[1].split(", ")
    assert set(re.findall(r"`([\w-]+)`", first_cells(section("settings.md", "Keys")))) == set(keys)


def test_every_output_format_is_listed():
    listed = re.findall(r"`([\w.]+)`", section("outputs.md", "Formats"))
    assert [name for name in (*FORMATS, *EXTENSIONS) if name not in listed] == []
