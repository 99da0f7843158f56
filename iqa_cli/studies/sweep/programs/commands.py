"""--program NAME=COMMAND: a command that is split into words once, and whose placeholders are filled for each run."""

import os
import re
import shlex
import shutil
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar, Literal

from iqa_cli.errors import InputError
from iqa_cli.images import is_image_name

RESERVED_NAMES = {"kmeans", "mediancut", "palette", "jpeg", "webp", "avif", "jpeg2000", "blur", "noise", "contrast"}
"""Never add to these. A program hides any later kind of its name, so that the user's command keeps working."""

_EXAMPLE = "--program 'pngquant=pngquant {level} --output {out} -- {in}'"
_NAME = re.compile(r"\w[\w.+-]*")
_BRACES = re.compile(r"\{\{|\}\}|\{[^{}]*\}|[{}]")
_PLACEHOLDER = re.compile(r"\{(in|level|out(:\w+)?)\}")
_QUOTED = re.compile(r"""\\.|'[^']*'|"(\\.|[^"\\])*\"""", re.DOTALL)
_SHELL_OPERATOR = re.compile(r"(?<!\S)\d?[<>|&;]+|;(?!\S)|[<>|](?=\{)")


@dataclass(frozen=True)
class Program:
    """A kind that runs a command.

    Attributes:
        command: As it was typed.
        executable: The absolute path of its first word.
        arguments: Its other words, with their placeholders.
        extension: That of the file that it writes, with the dot.
        has_levels: Whether the command has {level}. If not, it runs once for each image.
        timeout: The seconds that one run may take.
    """

    family: ClassVar[Literal["program"]] = "program"
    unit: ClassVar[str] = "level"

    name: str
    command: str
    executable: str
    arguments: tuple[str, ...]
    extension: str
    has_levels: bool
    timeout: float | None = None

    def words(self, values: Mapping[str, str]) -> list[str]:
        """The command, given the values of `in`, `out` and `level`."""

        def filled(braces: re.Match[str]) -> str:
            text = braces[0]
            return text[0] if text in ("{{", "}}") else values[text.strip("{}").partition(":")[0]]

        return [self.executable, *(_BRACES.sub(filled, word) for word in self.arguments)]


def parse_programs(texts: Sequence[str], timeout: float | None = None) -> list[Program]:
    """Read each NAME=COMMAND, and find its program."""
    programs: dict[str, Program] = {}
    for text in texts:
        name, equals, command = (part.strip() for part in text.partition("="))
        if not equals or not _NAME.fullmatch(name):
            remedy = f"write NAME=COMMAND, with letters, digits and _.+- in NAME, as in {_EXAMPLE}"
            raise InputError(f"{text!r} does not begin with a name", remedy, subject="--program")
        try:
            if name.lower() in RESERVED_NAMES:
                raise InputError("iqa has a kind of that name", f"choose another, such as my{name}")
            if name.lower() in programs:
                raise InputError("two programs have that name", "give each its own")
            programs[name.lower()] = _program(name, command, timeout)
        except InputError as error:
            raise error.about(f"--program {name}") from None
    return list(programs.values())


def _program(name: str, command: str, timeout: float | None) -> Program:
    first, *arguments = _split(command)
    placeholders = _placeholders(arguments)
    if "{in}" not in placeholders:
        raise InputError("the command has no {in}", "put it where the program takes the image to read")
    return Program(
        name=name,
        command=command,
        arguments=tuple(arguments),
        extension=_extension(placeholders),
        executable=_find(first),
        has_levels="{level}" in placeholders,
        timeout=timeout,
    )


def _split(command: str) -> list[str]:
    """The words, with quotes as in a POSIX shell. On Windows a backslash escapes nothing, since paths have them."""
    lexer = shlex.shlex(command, posix=True)
    lexer.whitespace_split = True
    lexer.commenters = ""
    if os.name == "nt":
        lexer.escape = ""
    try:
        words = list(lexer)
    except ValueError:
        cause = "the command has a quote that is not closed, or ends in a backslash"
        raise InputError(cause, "write quotes in pairs, as in a shell") from None
    if not words:
        raise InputError("the command is empty", f"write one as in {_EXAMPLE}")
    if operator := _SHELL_OPERATOR.search(_QUOTED.sub("_", command)):
        raise InputError(
            f"the command runs with no shell, so {operator[0]} has no meaning",
            """start a shell yourself, as in sh -c 'tool < "$1" > "$2"' sh {in} {out}, or quote it if it is text""",
        )
    return words


def _placeholders(words: Sequence[str]) -> list[str]:
    found = [text for word in words for text in _BRACES.findall(word) if text not in ("{{", "}}")]
    for text in found:
        if not _PLACEHOLDER.fullmatch(text):
            remedy = "use {in}, {out}, {out:EXTENSION} or {level}, and write {{ and }} for the braces themselves"
            raise InputError(f"{text} is not a placeholder", remedy)
    return found


def _extension(placeholders: Sequence[str]) -> str:
    extensions = {text.strip("{}").partition(":")[2] or "png" for text in placeholders if text.startswith("{out")}
    if not extensions:
        raise InputError("the command has no {out}", "put it where the program takes the file to write")
    if len(extensions) > 1:
        cause = f"the command has {{out}} as {' and as '.join(sorted(extensions))}"
        raise InputError(cause, "write it alike each time, since one file is scored")
    extension = f".{extensions.pop()}"
    if not is_image_name(f"out{extension}"):
        raise InputError(f"iqa reads no {extension} files", "have the program write a type such as png, avif or jxl")
    return extension


def _find(word: str) -> str:
    path = os.path.expanduser(word)
    if found := shutil.which(path):
        return os.path.abspath(found)
    if "=" in word:
        raise InputError(f"the command runs with no shell, so {word} sets no variable", f"begin with env {word}")
    if not os.path.isfile(path):
        raise InputError(f"cannot find the program {word!r}", "install it, or give its path")
    if os.access(path, os.X_OK):
        raise InputError(f"{word} is not on the PATH", f"write ./{word}")
    raise InputError(f"{word} is not executable", "put its interpreter before it, or use chmod +x")
