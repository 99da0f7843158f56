"""What a failed assertion tells: the misses, the scores, where the images differ, and the path of a heat map."""

import os
import re
import tempfile
from collections.abc import Sequence

from iqa_cli.api import Path
from iqa_cli.errors import InputError
from iqa_cli.files import write_errors
from iqa_cli.scoring.notes import join_notes
from iqa_cli.scoring.outcomes import Scores
from iqa_cli.scoring.rows import Miss
from iqa_cli.testing.heat_map import HeatMap


def describe_failure(misses: Sequence[Miss], scores: Scores, heat_map: HeatMap | None, maps: Path | None) -> list[str]:
    """The lines of the message. The heat map, if there is one, is saved in the folder `maps`."""
    lines = [miss.message for miss in misses]
    lines.append("scores: " + ", ".join(f"{name} {_number(score)}" for name, score in scores.values.items()))
    if scores.notes:
        lines.append(f"note: {join_notes(scores.notes)}")
    if heat_map:
        lines += _where_they_differ(heat_map, maps)
    return lines


def _number(score: float | None) -> str:
    if score is None:
        return "undefined"
    return str(score) if isinstance(score, int) else f"{score:.6g}"


def _where_they_differ(heat_map: HeatMap, maps: Path | None) -> list[str]:
    lines = []
    if heat_map.places:
        lines.append("changed at X,Y,W,H: " + "  ".join(map(str, heat_map.places)))
    try:
        lines.append(f"heat map: {_save(heat_map, maps)}")
    except InputError as error:  # Failing to save it must not hide the failure itself.
        lines.append(f"no heat map: {error}")
    return lines


def _save(heat_map: HeatMap, maps: Path | None) -> str:
    """Save under a new name that begins with the running test's, so that parallel tests cannot collide."""
    running = os.environ.get("PYTEST_CURRENT_TEST", "iqa").rpartition("::")[2].removesuffix(" (call)")
    prefix = re.sub("[^A-Za-z0-9_]+", "-", running)[:80].strip("-")
    folder = tempfile.gettempdir() if maps is None else os.path.abspath(maps)
    path = os.path.join(folder, f"{prefix}-{os.urandom(4).hex()}.{heat_map.kind}.png")
    with write_errors(folder):
        os.makedirs(folder, exist_ok=True)
        with open(path, "xb") as file:
            file.write(heat_map.png)
    return path
