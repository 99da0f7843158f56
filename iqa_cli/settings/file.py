"""Settings files: `iqa.toml`, or `[tool.iqa]` in `pyproject.toml`."""

import os
import re
from collections.abc import Collection, Sequence
from typing import Any

from iqa_cli.declaring import FilePath
from iqa_cli.errors import InputError
from iqa_cli.lists.encodings import decode_text
from iqa_cli.settings.layers import Layer
from iqa_cli.settings.options import OPTIONS, parse_options
from iqa_cli.spelling import readable
from iqa_cli.wording import suggestion

_NAMES = {option.key: option.name for option in OPTIONS.values()}
_FILE_KEYS = [*_NAMES, "overrides"]
_OVERRIDE_KEYS = [option.key for option in OPTIONS.values() if option.per_image]

# A pyproject.toml with none of "tool.iqa", "[tool]" and "tool =" is never parsed, so its faults are not our business.
_MAY_HAVE_SETTINGS = re.compile(r"""\btool["']?\s*\.\s*["']?iqa(\b|_)|^\s*\[\s*tool\s*]|^\s*tool\s*=""", re.MULTILINE)


def find_settings_file(only: Collection[str] | None = None) -> list[Layer]:
    """The layers of the nearest file that has any, from the current folder up to the root of its repository."""
    folder = os.path.abspath(os.curdir)
    while True:
        layers = _read_in(folder, only)
        is_last = os.path.exists(os.path.join(folder, ".git")) or folder == os.path.dirname(folder)
        if layers or is_last:
            return layers
        folder = os.path.dirname(folder)


def read_settings_file(path: str, only: Collection[str] | None = None) -> list[Layer]:
    """A layer for the file's own keys, and then one for each of its overrides.

    Args:
        only: The keys to read, if not all. The values of the others are not checked.
    """
    layers = _read(path, only)
    if not layers:
        raise InputError("there is no [tool.iqa] in it", "add that table, or name another file", subject=path)
    return layers


def _read_in(folder: str, only: Collection[str] | None) -> list[Layer]:
    own, shared = (os.path.join(folder, name) for name in ("iqa.toml", "pyproject.toml"))
    in_own = _read(os.path.relpath(own), only) if os.path.lexists(own) else []
    in_shared = _read(os.path.relpath(shared), only) if os.path.lexists(shared) else []
    if in_own and in_shared:
        raise InputError(f"{in_own[0].file} and {in_shared[0].file} both have settings", "keep them in one")
    return in_own or in_shared


def _read(path: str, only: Collection[str] | None) -> list[Layer]:
    table = _settings_table(path)
    if table is None:
        return []
    overrides = table.pop("overrides", [])
    if not isinstance(overrides, list) or not all(isinstance(override, dict) for override in overrides):
        remedy = "begin each with its name in double brackets"
        raise InputError("overrides is not a list of tables", remedy, subject=path)
    layers = [_layer(table, _FILE_KEYS, only, path)]
    for override in overrides:
        glob = override.pop("glob", None)
        if not glob or not isinstance(glob, str):
            raise InputError("an override has no glob", 'give each one a line like glob = "icons/*"', subject=path)
        layers.append(_layer(override, _OVERRIDE_KEYS, only, path, glob))
    return layers


def _settings_table(path: str) -> dict[str, Any] | None:
    """The file's settings as TOML gives them; None for a pyproject.toml that has none."""
    try:
        with open(path, "rb") as file:
            text = readable(decode_text(file.read(), path))
    except OSError as error:
        raise InputError(f"cannot read the settings ({error.strerror})", "check the path", subject=path) from None
    if os.path.basename(path) == "pyproject.toml":
        return _tool_table(_parse_toml(text, path), path) if _MAY_HAVE_SETTINGS.search(text) else None
    document = _parse_toml(text, path)
    table = _tool_table(document, path)
    has_only_tool_table = table is not None and len(document) == 1
    return table if has_only_tool_table else document


def _parse_toml(text: str, path: str) -> dict[str, Any]:
    import tomllib

    try:
        return tomllib.loads(re.sub("\r\n?", "\n", text))
    except tomllib.TOMLDecodeError as error:
        remedy = "correct it, or set it aside with --no-config"
        raise InputError(f"not valid TOML ({error})", remedy, subject=path) from None


def _tool_table(document: dict[str, Any], path: str) -> dict[str, Any] | None:
    """The table [tool.iqa], if there is one."""
    tools = document.get("tool")
    if not isinstance(tools, dict):
        return None
    for misnamed in ("iqa-cli", "iqa_cli"):
        if misnamed in tools:
            raise InputError(f"iqa does not read [tool.{misnamed}]", "rename it to [tool.iqa]", subject=path)
    table = tools.get("iqa")
    if table is not None and not isinstance(table, dict):
        raise InputError("tool.iqa is not a table", "begin it with [tool.iqa]", subject=path)
    return table


def _layer(
    table: dict[str, Any], keys: Sequence[str], only: Collection[str] | None, path: str, glob: str = ""
) -> Layer:
    where = Layer({}, path, glob).where
    for key in table:
        if key not in keys:
            remedy = f"{suggestion(key, keys)}the keys here are {', '.join(keys)}"
            raise InputError("unknown key", remedy, subject=where(key))
    given = {_NAMES[key]: value for key, value in table.items() if only is None or key in only}
    values = parse_options(given, lambda option: where(option.key))
    for name in values:
        if isinstance(OPTIONS[name].type, FilePath):
            values[name] = os.path.join(os.path.dirname(path), values[name])
    return Layer(values, path, glob)
