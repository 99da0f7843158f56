"""An assertion for test suites. It needs no test framework, and suits pytest's reports."""

import os
import re
import tempfile
import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal

from iqa_cli.api import Image, Path, Rectangle, load_pictures, name_of
from iqa_cli.checks.thresholds import Limit
from iqa_cli.errors import InputError
from iqa_cli.files import explaining
from iqa_cli.images import Picture
from iqa_cli.images.planes import MODES
from iqa_cli.metrics import MetricChoice, all_metrics
from iqa_cli.parallel import ThreadPool
from iqa_cli.scoring.pictures import score_pictures
from iqa_cli.settings.columns import DEFAULT_MODES
from iqa_cli.settings.options import Settings
from iqa_cli.settings.overrides import Layer, Plan
from iqa_cli.settings.values import parse_options

_DEFAULT_MAX = {"md_rgb": 8.0}
_COLUMN = re.compile(rf"(?P<metric>.+?)_(?P<mode>{'|'.join(MODES)})(?P<channel>_[rgbla])?")


def assert_similar(
    reference: Image,
    test: Image,
    *,
    min: Mapping[str, float] | None = None,
    max: Mapping[str, float] | None = None,
    metrics: str | Sequence[str] | None = None,
    modes: str | Sequence[str] = DEFAULT_MODES,
    jnd: float = 0,
    ignore: Sequence[Rectangle] = (),
    mask: Path | None = None,
    crop: Rectangle | None = None,
    data_range: float | None = None,
    icc: bool = True,
    background: str | None = None,
    fit: Literal["resize", "crop"] | None = None,
    max_pixels: int | None = None,
    maps: Path | None = None,
) -> None:
    """Fail unless a test image is as close to its reference as the thresholds demand. No settings file is read.

    Args:
        reference: A path, an array or a Pillow image, as for `iqa_cli.score`.
        test: The same.
        min: The least scores, by column ("ssim_l") or by metric ("ssim"). Whatever is named here or in `max` is scored.
        max: The greatest scores. With no threshold at all, no sample may differ by more than 8 of 255.
        metrics: Further metrics to show when it fails.
        modes: The colour modes that a metric's bare name stands for.
        maps: The folder for the heat map of a failure; by default, the system's temporary folder.

    The other arguments are the flags of `iqa compare`; `icc=False` is `--no-icc`.

    Raises:
        AssertionError: A threshold is missed or the sizes differ. The message has the scores and a heat map's path.
        InputError: An image or an option cannot be used.

    >>> import numpy as np
    >>> assert_similar(np.full((8, 8), 100, np.uint8), np.full((8, 8), 101, np.uint8), min={"psnr": 45})
    """
    __tracebackhide__ = True
    regions = {"ignore": ignore, "mask": mask, "crop": crop}
    reading = {"data_range": data_range, "icc": icc, "background": background, "fit": fit, "max_pixels": max_pixels}
    thresholds = {"min": min, "max": max} if min or max else {"max": _DEFAULT_MAX}
    values = parse_options({"metrics": metrics, "modes": modes, "jnd": jnd, **thresholds, **regions, **reading})
    named = _named([*values.get("min", ()), *values.get("max", ())], values["modes"], values.get("metrics", ()))
    plan = Plan(Layer(values | named))
    limits = [limit for limit in plan.limits if _is_meant(limit, values)]
    for warning in plan.warnings:
        warnings.warn(warning, stacklevel=2)
    with ThreadPool() as pool:
        x, y = pool.run(load_pictures, reference, test, plan.settings)
        problems = pool.run(_problems, x, y, plan.settings, limits, maps)
    if problems:
        headline = f"{name_of(test, 'the test image')} is not similar to {name_of(reference, 'the reference')}"
        raise AssertionError("\n  ".join([f"{headline}: {problems[0]}", *problems[1:]]))


def _named(columns: Iterable[str], modes: Sequence[str], metrics: Sequence[MetricChoice]) -> dict[str, Any]:
    """The options that score the columns which thresholds name, and some other metrics."""
    labels, wanted, per_channel = [], list(modes) if metrics else [], False
    for column in columns:
        parts = None if column.lower() in all_metrics() else _COLUMN.fullmatch(column.lower())
        labels.append(parts["metric"] if parts else column)
        wanted += [parts["mode"]] if parts else modes
        per_channel |= bool(parts and parts["channel"])
    labels += [choice.label for choice in metrics]
    return parse_options({"metrics": labels, "modes": wanted, "per_channel": per_channel}, lambda _: "min and max")


def _is_meant(limit: Limit, values: Mapping[str, Any]) -> bool:
    """A bare metric name stands for `modes` alone, and not for the columns that other thresholds bring in."""
    column = limit.column
    is_named = any(name.strip().lower() == column.name.lower() for name in values[limit.side])
    return is_named or (not column.channel and (not column.mode or column.mode in values["modes"]))


def _problems(x: Picture, y: Picture, settings: Settings, limits: Iterable[Limit], maps: Path | None) -> list[str]:
    """The lines of a failure's message; none if all is well."""
    if x.shape != y.shape and not settings.fit:
        return ["its size is {1}×{0} but the reference's is {3}×{2}".format(*y.shape, *x.shape)]
    scores, note = score_pictures(x, y, settings)
    misses = [miss.message for limit in limits if (miss := limit.check(scores[limit.column.name]))]
    if not misses:
        return []
    shown = ", ".join(f"{name} {'undefined' if score is None else f'{score:.6g}'}" for name, score in scores.items())
    return [*misses, f"scores: {shown}", *[f"note: {note}"] * bool(note), *_whereabouts(x, y, settings, maps)]


def _whereabouts(x: Picture, y: Picture, settings: Settings, maps: Path | None) -> list[str]:
    """Where the images differ, and where their heat map now lies. Failing to save it must not hide the failure."""
    from iqa_cli.reports.maps.areas import find_areas
    from iqa_cli.reports.maps.heat import COLOUR, heat
    from iqa_cli.reports.maps.painting import backdrop, map_png
    from iqa_cli.reports.maps.scene import Scene

    scene = Scene.of(x, y, settings)
    levels = heat(scene, COLOUR)
    areas = find_areas(levels)
    places = [f"changed at X,Y,W,H: {'  '.join(str(scene.in_file(area)) for area in areas)}"] * bool(areas)
    try:
        return [*places, f"heat map: {_save(map_png(levels, backdrop(scene), COLOUR, areas), maps)}"]
    except InputError as error:
        return [*places, f"no heat map: {error}"]


def _save(png: bytes, maps: Path | None) -> str:
    """Under a new name that begins with the running test's, so that parallel tests cannot collide."""
    running = os.environ.get("PYTEST_CURRENT_TEST", "iqa").rpartition("::")[2].removesuffix(" (call)")
    prefix = re.sub("[^A-Za-z0-9_]+", "-", running)[:80].strip("-") + "-"
    folder = tempfile.gettempdir() if maps is None else os.path.abspath(maps)
    with explaining(folder):
        os.makedirs(folder, exist_ok=True)
        path = os.path.join(folder, f"{prefix}{os.urandom(4).hex()}.de76.png")
        with open(path, "xb") as file:
            file.write(png)
    return path
