"""The images of a sweep, and the names under which their distorted copies are saved."""

import os
import posixpath
from collections.abc import Sequence
from dataclasses import dataclass, replace

from iqa_cli.errors import InputError
from iqa_cli.identity import Location, identity_of, location_of
from iqa_cli.pairing.matching import ByPrefix
from iqa_cli.pairing.names import group_by, stem_key
from iqa_cli.pairing.walk import Tree, walk
from iqa_cli.studies.sweep.colours.palettes import Palette
from iqa_cli.studies.sweep.original import DistortionOptions
from iqa_cli.studies.sweep.programs.commands import Program
from iqa_cli.studies.sweep.steps import Step
from iqa_cli.wording import shown_path


@dataclass(frozen=True)
class Source:
    """An image's path as the user would type it, and its name inside the folder that was given, or its own name."""

    path: str
    name: str


def find_images(paths: Sequence[str], saved_in: str | None = None) -> tuple[list[Source], list[str]]:
    """The given files and the images in the given folders, each once, and messages on what was passed over."""
    sources: dict[Location, Source] = {}
    messages: list[str] = []
    for path in paths:
        if not os.path.lexists(path):
            raise InputError("no such file or folder", "check the path", subject=shown_path(path))
        if not os.path.isdir(path):
            sources.setdefault(location_of(path), Source(path, os.path.basename(path)))
            continue
        tree = _images_in(path, saved_in)
        for name in tree.images:
            sources.setdefault(location_of(tree.path(name)), Source(tree.path(name), name))
        messages += tree.messages
        if tree.skipped:
            counts = [f"{count} {extension or 'with no extension'}" for extension, count in tree.skipped.items()]
            messages.append(f"Skipped files in {path} that are not images: {', '.join(counts)}")
    return list(sources.values()), messages


def _images_in(folder: str, saved_in: str | None) -> Tree:
    """A folder's images, without those that an earlier sweep saved."""
    exclude = [saved_in] if saved_in else []
    if saved_in and identity_of(folder) == identity_of(saved_in):
        cause = "the next sweep of this folder would take the saved pictures for originals"
        raise InputError(cause, f"give another, such as {os.path.join(saved_in, 'out')}", subject=f"--save {saved_in}")
    tree = walk(folder, exclude)
    if tree.first_problem:
        raise InputError(tree.first_problem)
    if not tree.images:
        raise InputError("no images in this folder", "check the path", subject=folder)
    return tree


def saved_names(
    sources: Sequence[Source], steps: Sequence[Step], options: DistortionOptions
) -> dict[tuple[str, Step], str]:
    """A name for each image's path and step that `iqa compare` pairs with that image, such as coffee_kmeans_8.png."""
    if len({stem_key(source.name) for source in sources}) < len(sources):  # Their folders may tell them apart.
        root = os.path.commonpath([os.path.dirname(os.path.abspath(source.path)) for source in sources])
        sources = [replace(each, name=os.path.relpath(each.path, root).replace(os.sep, "/")) for each in sources]
    rule = ByPrefix([source.name for source in sources])
    names = {(each.path, step): _name(each, step, options, rule) for each in sources for step in steps}
    for name, *others in group_by(stem_key, names.values()).values():
        if others:
            cause = f"two pictures would be named {name}"
            raise InputError(cause, "give the palettes or programs different names", subject="--save")
    return names


def _words(step: Step, options: DistortionOptions) -> list[str]:
    words = [step.kind.name]
    if step.level is not None:
        words.append(os.path.basename(step.level.path) if isinstance(step.level, Palette) else str(step.level))
    if step.kind.family == "quantizer" and options.space == "lab":
        words.append("lab")
    if step.kind.family == "quantizer" and options.dither:
        words.append("dithered")
    return words


def _name(source: Source, step: Step, options: DistortionOptions, rule: ByPrefix) -> str:
    words = _words(step, options)
    extension = step.kind.extension if isinstance(step.kind, Program) else ".png"
    for separator in "_-.":  # With a_blur.png among the images, a_blur_2.png would pair with that and not with a.png.
        name = separator.join([posixpath.splitext(source.name)[0], *words]) + extension
        fits = rule.in_folder("", name)
        if list(fits) == [source.name]:
            return name
    other = next((fit for fit in fits if fit != source.name), "another image")
    cause = f"the copies of {source.path} could be taken for those of {other}"
    raise InputError(cause, "rename one of them", subject="--save")
