"""The functions of the Python interface.

Their signatures are spelt out so that `help()` and editors show them. A keyword that is named after an option is
checked and applied through that option's declaration, with no further code here.
"""

import functools
import inspect
import operator
import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import IO, TYPE_CHECKING, Any, TypeAlias

from iqa_cli.checks.thresholds import Thresholds
from iqa_cli.checks.verdicts import Checks
from iqa_cli.errors import InputError, UndefinedScore
from iqa_cli.metrics.registry.record import PLUGGED_IN
from iqa_cli.pairing import Match, Pairing, Selection, pair_arguments
from iqa_cli.parallel import run_on_threads
from iqa_cli.reports.comparison import fields_of, record_of
from iqa_cli.runs.comparison import Comparison
from iqa_cli.runs.workers import open_workers
from iqa_cli.scoring.loading import load_pictures, name_of
from iqa_cli.scoring.notes import join_notes, warn_of
from iqa_cli.scoring.outcomes import Scores
from iqa_cli.scoring.pictures import score_pictures
from iqa_cli.settings.later_metrics import yielding_to_fields
from iqa_cli.settings.layers import Layer, pairing_options_of, settings_of
from iqa_cli.settings.options import OPTIONS, Fit, Ignored, Settings, options_among, parse_options
from iqa_cli.settings.overrides import LayeredSettings
from iqa_cli.settings.weights import require_weights

if TYPE_CHECKING:
    import pandas
    import PIL.Image
    from matplotlib.figure import Figure
    from numpy.typing import ArrayLike

Path: TypeAlias = str | os.PathLike[str]
Image: TypeAlias = "Path | bytes | IO[bytes] | ArrayLike | PIL.Image.Image | Figure"
Rectangle: TypeAlias = tuple[int, int, int, int]


def score(
    reference: Image,
    test: Image,
    metric: str = "ssim",
    mode: str = "gray",
    *,
    jnd: float = 0,
    shave: int = 0,
    data_range: float | None = None,
    bits: int | None = None,
    clip: bool = False,
    icc: bool = True,
    background: str | None = None,
    fit: Fit | None = None,
    max_pixels: int | None = None,
    jobs: int | None = None,
) -> float:
    """Score one test image against its reference.

    Args:
        reference: A path, a file's bytes, a file object, a Pillow image, a Matplotlib figure, or an array of H×W or
            H×W×C with 1 to 4 channels (gray or RGB, then alpha). Arrays of bool, uint8 and uint16 scale by their
            type, and floats must lie in 0..1.
        test: The same.
        metric: A name that `iqa metrics` lists, with any options, as in "ssim:beta=0.1".
        mode: "gray", "rgb", "lab" or "l"; or "y" or "y8", the studio-range luma of super-resolution papers. Colour
            metrics such as "de2000" have none.
        data_range: The value of white, for arrays of any other type or range.
        jobs: The most threads to use on a large image; by default, the usable cores.

    The other arguments are the flags of `iqa compare`; `icc=False` is `--no-icc`. What may make the score mislead,
    such as 12-bit data in 16-bit samples, is a warning.

    Raises:
        InputError: An image or an option cannot be used.
        UndefinedScore: The metric has no value for these images, such as VIF for a flat reference.

    >>> import numpy as np
    >>> round(score(np.full((8, 8), 100, np.uint8), np.full((8, 8), 110, np.uint8), "psnr"), 2)
    28.13
    """
    settings = _settings_of_score(locals())
    _check_jobs(jobs)
    require_weights(settings)
    values, notes = run_on_threads(jobs, _load_and_score, reference, test, settings)
    warn_of(notes)
    (value,) = values.values()
    if value is None:
        raise UndefinedScore(join_notes(notes))
    return value


_OPTIONS_OF_SCORE = [name for name in inspect.signature(score).parameters if name in OPTIONS]
_choices_of_score = operator.itemgetter("metric", "mode", *_OPTIONS_OF_SCORE)


def _settings_of_score(arguments: Mapping[str, Any]) -> Settings:
    """A loop of calls has the same arguments each time, and checking them takes longer than PSNR does."""
    choices = _choices_of_score(arguments)
    try:
        return _cached_settings(tuple(PLUGGED_IN.values()), *choices)
    except TypeError:
        return _checked_settings(*choices)


@functools.lru_cache(64, typed=True)
def _cached_settings(_plugins: object, *choices: Any) -> Settings:
    """The plug-ins are part of the cache's key, since a new one may change what a name means."""
    if not all(isinstance(choice, str | int | float | None) for choice in choices):
        raise TypeError("its value may change, as a tensor's can, so it is no more fit for a key than a list is")
    return _checked_settings(*choices)


def _checked_settings(metric: str, mode: str, *options: object) -> Settings:
    given = {"metrics": metric, "modes": mode or "gray"} | dict(zip(_OPTIONS_OF_SCORE, options, strict=True))
    settings = settings_of([Layer(parse_options(given))])
    if len(settings.metrics) > 1 or len(settings.modes) > 1:
        raise InputError("score takes one metric and one mode", "use compare for several")
    return settings


def _load_and_score(reference: Image, test: Image, settings: Settings) -> Scores:
    x, y = load_pictures(reference, test, settings)
    try:
        return score_pictures(x, y, settings)
    except InputError as error:
        raise InputError(error.problem.about(name_of(test, "the test image")).for_python()) from error


def compare(
    ref: Path | None = None,
    test: Path | Iterable[Path] | None = None,
    metrics: str | Sequence[str] | None = None,
    modes: str | Sequence[str] | None = None,
    *,
    pairs: Path | None = None,
    keep: str | Sequence[str] = (),
    per_channel: bool = False,
    jnd: float = 0,
    match: Match = "auto",
    exclude: str | Sequence[str] = (),
    min: Mapping[str, float] | None = None,
    max: Mapping[str, float] | None = None,
    ignore: Sequence[Rectangle] = (),
    mask: Path | None = None,
    ignored: Ignored = "match",
    crop: Rectangle | None = None,
    shave: int = 0,
    data_range: float | None = None,
    bits: int | None = None,
    clip: bool = False,
    icc: bool = True,
    background: str | None = None,
    fit: Fit | None = None,
    max_pixels: int | None = None,
    jobs: int | None = None,
) -> "pandas.DataFrame":
    """Score files, folders and patterns as `iqa compare` does, and give the rows of its CSV. No settings file is read.

    Args:
        ref: An image, a folder, a pattern such as "ref/{name}.png", or a colour such as "#ffab0e".
        test: An image, a folder or a pattern, or several.
        metrics: By default psnr, ssim, vif and gmsd, and whatever `min` and `max` name.
        modes: By default rgb, lab and l. If `metrics` is left out too, also those that `min` and `max` name.
        pairs: A CSV list with the columns reference and test, in place of `ref` and `test`.
        keep: The columns of that list to carry through.

    The other arguments are the flags of `iqa compare`; `icc=False` is `--no-icc`.

    Returns:
        The columns `reference`, `test`, `status`, one of text per field or kept column, one per score, and `note`. A
        pair that cannot be scored has the status "error" or "unmatched", and the reason in its note. A score or a field
        that does not exist is NaN.

    Raises:
        InputError: An option cannot be used, the reference is missing, or there is no test image.
    """
    given = options_among(locals())
    del given["match"]  # Pairing takes it, and checks it.
    import pandas

    layers = [Layer(parse_options(given))]
    settings = LayeredSettings(layers)  # First, so that missing weights are reported before any folder is searched.
    selection = Selection(pairing_options_of(layers).exclude)
    if pairs is None:
        pairing = _of_arguments(ref, test, keep, match, selection)
    elif ref is None and test is None and not selection.exclude:
        pairing = _of_list(pairs, keep)
    else:
        raise InputError("pairs names every file itself", "leave out ref, test and exclude")
    layers, left_out = yielding_to_fields(layers, pairing.fields)
    if left_out:
        settings = LayeredSettings(layers)
    comparison = Comparison(pairing.pairs, settings, Checks(Thresholds(settings)), fields=pairing.fields)
    for warning in comparison.warnings:
        warnings.warn(warning, stacklevel=2)
    _check_jobs(jobs)
    with open_workers(jobs) as workers:
        records = [dict(record_of(row)) for row in comparison.run(workers)]
    frame = pandas.DataFrame(records, columns=fields_of(comparison))
    frame.attrs["messages"] = [*pairing.messages, *left_out]
    return frame.astype({column.name: float for column in comparison.columns})


def summary(
    results: "Path | pandas.DataFrame | Iterable[Path | pandas.DataFrame]",
    by: str | Sequence[str] = (),
    *,
    across: str | None = None,
    against: str | Sequence[str] | Mapping[str, object] = (),
    curve: str | None = None,
    metrics: str | Sequence[str] = (),
    plot: Path | None = None,
) -> "pandas.DataFrame":
    """Group and compare results as `iqa summary` does, and give the rows of its CSV.

    Args:
        results: A CSV or JSON file of `compare`, `check` or `sweep`, a DataFrame of such rows, or several to join.
        against: Such as "tool=octree" or {"tool": "octree"}.

    The other arguments are the flags of `iqa summary`.

    Returns:
        A row for each group. Its `attrs` have the `remarks`, a list, and the `conclusion`: which group leads, and
        whether that could be chance. A number that does not exist is NaN.

    Raises:
        InputError: The results cannot be read, or lack a field, a value or a score that is named.
    """
    import pandas

    from iqa_cli.reports.plots.figure import save_plot
    from iqa_cli.studies.summary.plot import draw
    from iqa_cli.studies.summary.question import Question
    from iqa_cli.studies.summary.report import report_of
    from iqa_cli.studies.summary.study import Summary

    given = [results] if isinstance(results, pandas.DataFrame) else list(_listed(results))
    if not given or not all(isinstance(each, pandas.DataFrame | str | os.PathLike) for each in given):
        raise InputError("there are no results to summarise", "give a path, a DataFrame, or a list of those")
    if isinstance(against, Mapping):
        against = [f"{field}={value}" for field, value in against.items()]
    question = Question.parse(_texts(by), across, _texts(against), curve, _texts(metrics))
    try:
        study = Summary([each if isinstance(each, pandas.DataFrame) else _path(each) for each in given], question)
    except InputError as error:
        raise InputError(error.problem.for_python()) from None
    for message in study.results.messages:
        warnings.warn(message, stacklevel=2)
    if plot is not None:
        save_plot(draw(study), _path(plot))
    report = report_of(study)
    frame = pandas.DataFrame(list(report.records), columns=list(report.fields))
    frame.attrs.update(remarks=report.remarks, conclusion=report.conclusion)
    return frame.astype({name: float for name in frame.columns if frame[name].isna().all()})


def _of_arguments(ref: Any, test: Any, keep: str | Sequence[str], match: Match, selection: Selection) -> Pairing:
    if ref is None or test is None:
        raise InputError("nothing to compare", "give ref and test, or else pairs")
    if keep:
        raise InputError("keep has no effect without pairs", "every field of a pattern is a column already")
    return pair_arguments(_path(ref), [_path(each) for each in _listed(test)], match, selection)


def _of_list(path: Path, keep: str | Sequence[str]) -> Pairing:
    from iqa_cli.pairing.pair_list import read_pairs

    return read_pairs(_path(path), _texts(keep))


def _listed(given: Any) -> Iterable[Any]:
    """Several values, or one by itself."""
    return given if isinstance(given, Iterable) and not isinstance(given, str) else [given]


def _texts(given: Any) -> list[str]:
    return list(map(str, _listed(given or ())))


def _path(given: Any) -> str:
    if not isinstance(given, str | os.PathLike):
        raise InputError(f"compare takes paths, not this {type(given).__name__}", "use score for images in memory")
    return os.fsdecode(given)


def _check_jobs(jobs: int | None) -> None:
    if jobs is not None and (not isinstance(jobs, int) or jobs < 1):
        raise InputError(f"jobs cannot be {jobs!r}", "give a whole number from 1 up")
