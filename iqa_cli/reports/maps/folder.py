"""The folder of `--maps`."""

import contextlib
import os
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path

from iqa_cli.errors import InputError, Problem
from iqa_cli.files import atomic_write, require_writable, write_errors
from iqa_cli.pairing import Pair
from iqa_cli.reports.comparison import shown_rows
from iqa_cli.reports.maps.aligned_pair import AlignedPair, load_aligned
from iqa_cli.reports.maps.areas import find_areas
from iqa_cli.reports.maps.heat import COLOUR_MAP, KINDS, heat_levels
from iqa_cli.reports.maps.names import stems_of
from iqa_cli.reports.maps.painting import SIGNATURE, backdrop, map_png
from iqa_cli.reports.report import DrawingOptions
from iqa_cli.runs.comparison import Comparison
from iqa_cli.runs.workers import open_workers
from iqa_cli.scoring.reference import Reference
from iqa_cli.settings.overrides import LayeredSettings
from iqa_cli.wording import shown_path


class MapFolder:
    """Where each pair's maps go. Make it before the slow work, since that is when it is checked.

    Args:
        pairs: Those of every shard, so that shards can share a folder.
        arguments: REF and each TEST. No map may lie where a later run would find it in them.
        inputs: Every file that the run reads.
    """

    def __init__(self, folder: str, pairs: Sequence[Pair], arguments: Sequence[str], inputs: Iterable[str]) -> None:
        if not folder or (os.path.lexists(folder) and not os.path.isdir(folder)):
            remedy = "name a folder for the heat maps"
            raise InputError("this is not a folder", remedy, subject=f"--maps {shown_path(folder)}")
        self._stems = {pair: os.path.join(folder, *stem.split("/")) for pair, stem in stems_of(pairs).items()}
        _require_outside(folder, {os.path.dirname(stem) for stem in self._stems.values()}, _searched(arguments, pairs))
        existing = [path for pair in self._stems for path in self._paths(pair) if os.path.lexists(path)]
        require_writable(existing, inputs)
        for path in existing:
            if not _is_map(path):
                cause = "it is not a heat map and would be overwritten"
                raise InputError(cause, "give --maps another folder", subject=path)
        with write_errors(folder):
            os.makedirs(folder, exist_ok=True)
        if not os.access(folder, os.W_OK | os.X_OK):
            raise InputError("cannot be written: no permission", "give --maps another folder", subject=folder)

    def draw(self, comparison: Comparison, drawing: DrawingOptions) -> Iterator[Problem]:
        """Draw the scored pairs, and remove the old maps of the others. Gives the reasons why any were not drawn."""
        wanted = dict.fromkeys(row.pair for row in shown_rows(comparison, drawing.failed_only) if row.scores)
        for pair in comparison.pairs:
            if pair not in wanted:
                self._remove(pair)
        with open_workers(drawing.jobs) as workers:
            problems = workers.map(partial(self._draw_pair, comparison.settings), list(wanted))
            for problem in drawing.progress(problems, len(wanted), "Drawing maps"):
                if problem:
                    yield problem

    def _draw_pair(self, settings: LayeredSettings, pair: Pair, reference: Reference) -> Problem | None:
        try:
            with load_aligned(pair, reference, settings.for_pair(pair)) as aligned:
                maps = _maps_of(aligned)
        except InputError as error:
            self._remove(pair)
            return error.problem
        for path, data in zip(self._paths(pair), maps, strict=True):
            with write_errors(path):
                os.makedirs(os.path.dirname(path), exist_ok=True)
            with atomic_write(path) as file:
                file.write(data)
        return None

    def _remove(self, pair: Pair) -> None:
        for path in self._paths(pair):
            with write_errors(path), contextlib.suppress(FileNotFoundError, NotADirectoryError):
                os.remove(path)

    def _paths(self, pair: Pair) -> list[str]:
        return [f"{self._stems[pair]}.{kind.name}.png" for kind in KINDS]


def _maps_of(aligned: AlignedPair) -> list[bytes]:
    """A PNG file of each kind. All outline the same areas, which the colour map finds."""
    behind = backdrop(aligned)
    colour_levels = heat_levels(aligned, COLOUR_MAP)
    areas = find_areas(colour_levels)
    maps = []
    for kind in KINDS:
        levels = colour_levels if kind is COLOUR_MAP else heat_levels(aligned, kind)
        maps.append(map_png(levels, behind, kind, areas))
    return maps


def _searched(arguments: Sequence[str], pairs: Sequence[Pair]) -> dict[Path, str]:
    """The real folders in which images are looked for, those behind links too, and how the user knows each."""
    roots = [argument for argument in arguments if os.path.isdir(argument)]
    prefixes = tuple(os.path.join(root, "") for root in roots)
    with_images = {os.path.dirname(path) for pair in pairs for path in (pair.reference, pair.test)}
    subfolders = [folder for folder in with_images if folder.startswith(prefixes)]
    return {Path(os.path.realpath(folder)): folder for folder in [*subfolders, *roots]}


def _require_outside(folder: str, places: Iterable[str], searched: dict[Path, str]) -> None:
    for place in places:
        real = Path(os.path.realpath(place))
        for above in (real, *real.parents):
            if above in searched:
                cause = f"the maps would lie in {searched[above]}, where the next run would take them for images"
                remedy = "choose a folder outside it, or a hidden one such as .maps"
                raise InputError(cause, remedy, subject=f"--maps {folder}")
            if above.name.startswith("."):
                break


def _is_map(path: str) -> bool:
    if os.path.islink(path) or not os.path.isfile(path):
        return False
    with write_errors(path), open(path, "rb") as file:
        return SIGNATURE.encode() in file.read(1024)
