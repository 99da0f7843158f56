"""The folder of `--maps`."""

import contextlib
import os
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from iqa_cli.errors import InputError, Problem
from iqa_cli.files import atomic_write, require_writable, write_errors
from iqa_cli.images.formats.registry import vector_format_for_name
from iqa_cli.pairing import Pair
from iqa_cli.reports.comparison import shown_rows
from iqa_cli.reports.maps.metric_maps import kind_named_in, kinds_for
from iqa_cli.reports.maps.names import stems_of
from iqa_cli.reports.maps.painting import SIGNATURE, backdrop, map_png
from iqa_cli.reports.maps.survey import Survey, is_fully_scored, load_survey
from iqa_cli.reports.report import DrawingOptions
from iqa_cli.runs.comparison import Comparison
from iqa_cli.runs.order import in_order, map_by_reference
from iqa_cli.runs.workers import open_workers
from iqa_cli.scoring.reference import Reference
from iqa_cli.scoring.rows import Row
from iqa_cli.settings.columns import Column
from iqa_cli.wording import shown_path


class _Job(NamedTuple):
    reference: str
    row: Row


class MapFolder:
    """Where each pair's maps go. Make it before the slow work, since that is when it is checked.

    Args:
        pairs: Those of every shard, so that shards can share a folder.
        arguments: REF and each TEST. No map may lie where a later run would find it in them.
        inputs: Every file that the run reads.
        columns: What is scored, which says what kinds of map there are.
    """

    def __init__(
        self,
        folder: str,
        pairs: Sequence[Pair],
        arguments: Sequence[str],
        inputs: Iterable[str],
        columns: Iterable[Column],
    ) -> None:
        if not folder or (os.path.lexists(folder) and not os.path.isdir(folder)):
            remedy = "name a folder for the heat maps"
            raise InputError("this is not a folder", remedy, subject=f"--maps {shown_path(folder)}")
        self._stems = {pair: os.path.join(folder, *stem.split("/")) for pair, stem in stems_of(pairs).items()}
        places = {os.path.dirname(stem) for stem in self._stems.values()}
        _require_outside(folder, places, _searched(arguments, pairs))
        self._old_kinds = _kinds_in(places)
        paths = (self._path(pair, kind.name) for kind in kinds_for(columns) for pair in self._stems)
        existing = list(filter(os.path.lexists, paths))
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
        """Draw the pairs that can be, and remove the old maps of the others. Gives the reasons why any failed."""
        rows = shown_rows(comparison, drawing.failed_only)
        wanted = {row.pair: _Job(row.pair.reference, row) for row in rows if _has_maps(row, comparison)}
        for pair in comparison.pairs:
            if pair not in wanted:
                self._remove(pair)
        with open_workers(drawing.jobs) as workers:
            problems = map_by_reference(workers, partial(self._draw_pair, comparison), enumerate(wanted.values()))
            for problem in in_order(drawing.progress(problems, len(wanted), "Drawing maps")):
                if problem:
                    yield problem

    def _draw_pair(self, comparison: Comparison, job: _Job, reference: Reference) -> Problem | None:
        pair = job.row.pair
        try:
            with load_survey(job.row, reference, comparison) as survey:
                maps = _maps_of(survey)
        except InputError as error:
            self._remove(pair)
            return error.problem
        for kind, data in maps.items():
            path = self._path(pair, kind)
            with write_errors(path):
                os.makedirs(os.path.dirname(path), exist_ok=True)
            with atomic_write(path) as file:
                file.write(data)
        self._remove(pair, but=maps)
        return None

    def _remove(self, pair: Pair, but: Collection[str] = ()) -> None:
        """Remove a pair's old maps, also those of a metric that only an earlier run scored."""
        for kind in self._old_kinds:
            path = self._path(pair, kind)
            if kind not in but and _is_map(path):
                with write_errors(path), contextlib.suppress(FileNotFoundError):
                    os.remove(path)

    def _path(self, pair: Pair, kind: str) -> str:
        return f"{self._stems[pair]}.{kind}.png"


def _has_maps(row: Row, comparison: Comparison) -> bool:
    """Whether it was scored, or failed for its size. Vector files have no pixels."""
    fails_as_a_whole = any(not miss.column for miss in row.misses)
    return is_fully_scored(row, comparison) or (fails_as_a_whole and not vector_format_for_name(row.path))


def _maps_of(survey: Survey) -> dict[str, bytes]:
    """A PNG file by the name of each kind. All outline the same areas."""
    behind = backdrop(survey.aligned)
    return {kind.name: map_png(survey.levels(kind), behind, kind, survey.areas) for kind in survey.kinds}


def _kinds_in(folders: Iterable[str]) -> set[str]:
    """The names of the kinds of map that earlier runs seem to have left."""
    file_names = []
    for folder in folders:
        with contextlib.suppress(OSError):
            file_names += os.listdir(folder)
    return set(filter(None, map(kind_named_in, file_names)))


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
