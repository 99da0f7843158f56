"""Settings files: `iqa.toml`, or `[tool.iqa]` in `pyproject.toml`."""

import os
import re
from collections.abc import Collection
from typing import Any

from iqa_cli.errors import InputError
from iqa_cli.lists.encodings import decode_text
from iqa_cli.settings.overrides import Layer
from iqa_cli.settings.values import PARSERS, parse_options
from iqa_cli.spelling import readable
from iqa_cli.wording import suggestion

_FOR_THE_WHOLE_RUN = ("tolerance", "match", "allow_new", "allow_missing")
_MAY_HAVE_SETTINGS = re.compile(r"""\btool["']?\s*\.\s*["']?iqa(\b|_)|^\s*\[\s*tool\s*]|^\s*tool\s*=""", re.MULTILINE)


def find_config(folder: str = os.curdir) -> list[Layer]:
    """The settings of the nearest file that has any, from a folder up to the root of its repository."""
    place = os.path.abspath(folder)
    while True:
        paths = [os.path.join(place, name) for name in ("iqa.toml", "pyproject.toml")]
        found = [layers for path in paths if os.path.lexists(path) and (layers := _read(os.path.relpath(path)))]
        if len(found) > 1:
            raise InputError(f"{found[0][0].origin} and {found[1][0].origin} both have settings", "keep them in one")
        if found or os.path.exists(os.path.join(place, ".git")) or place == os.path.dirname(place):
            return found[0] if found else []
        place = os.path.dirname(place)


def read_config(path: str) -> list[Layer]:
    """The settings of a file, and then each of its overrides."""
    if layers := _read(path):
        return layers
    raise InputError("there is no [tool.iqa] in it", "add that table, or name another file", subject=path)


def _read(path: str) -> list[Layer]:
    table = _table(path)
    if table is None:
        return []
    overrides = table.pop("overrides", [])
    if not isinstance(overrides, list) or not all(isinstance(override, dict) for override in overrides):
        raise InputError(
            "overrides is not a list of tables", "begin each with its name in double brackets", subject=path
        )
    layers = [_layer(table, Layer({}, path), [*PARSERS, "overrides"])]
    for override in overrides:
        glob = override.pop("glob", None)
        if not glob or not isinstance(glob, str):
            raise InputError("an override has no glob", 'give each one a line like glob = "icons/*"', subject=path)
        layers.append(
            _layer(override, Layer({}, path, glob), [key for key in PARSERS if key not in _FOR_THE_WHOLE_RUN])
        )
    return layers


def _table(path: str) -> dict[str, Any] | None:
    """The file's settings as TOML gives them; None for a pyproject.toml that has none."""
    try:
        with open(path, "rb") as file:
            text = readable(decode_text(file.read(), path))
    except OSError as error:
        raise InputError(f"cannot read the settings ({error.strerror})", "check the path", subject=path) from None
    is_shared = os.path.basename(path) == "pyproject.toml"
    if is_shared and not _MAY_HAVE_SETTINGS.search(text):
        return None

    import tomllib

    try:
        document = tomllib.loads(re.sub("\r\n?", "\n", text))
    except tomllib.TOMLDecodeError as error:
        raise InputError(
            f"not valid TOML ({error})", "correct it, or set it aside with --no-config", subject=path
        ) from None
    tools = document.get("tool")
    tools = tools if isinstance(tools, dict) else {}
    for misnamed in tools.keys() & {"iqa-cli", "iqa_cli"}:
        raise InputError(f"iqa does not read [tool.{misnamed}]", "rename it to [tool.iqa]", subject=path)
    table = tools.get("iqa")
    if table is not None and not isinstance(table, dict):
        raise InputError("tool.iqa is not a table", "begin it with [tool.iqa]", subject=path)
    return table if is_shared or (table is not None and len(document) == 1) else document


def _layer(table: dict[str, Any], empty: Layer, known: Collection[str]) -> Layer:
    spelt = [key.replace("_", "-") for key in known]
    for key in table:
        if key not in spelt:
            remedy = suggestion(key, spelt) + f"the keys here are {', '.join(spelt)}"
            raise InputError("unknown key", remedy, subject=empty.where(key))
    given = {key.replace("-", "_"): value for key, value in table.items()}
    values = parse_options(given, lambda key: empty.where(key.replace("_", "-")))
    if "mask" in values:
        values["mask"] = os.path.join(os.path.dirname(empty.origin), values["mask"])
    return empty._replace(values=values)
