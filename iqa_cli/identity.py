"""What a path is on disk, however it is spelt: through links, on a second mount, or in another letter case."""

import os
from pathlib import PurePath
from typing import NamedTuple

from iqa_cli.spelling import caseless

Identity = tuple[int, int] | str
"""A device and an inode; or a real path, where nothing exists yet or the file system has no inodes."""


class Location(NamedTuple):
    """One name in one folder: what replacing or deleting a path changes.

    A link and its target are two locations, and so are two hard links to one file.
    """

    folder: "Identity | Location"
    name: str
    file: Identity | None


def identity_of(path: str) -> Identity:
    """What is the same for every path that leads to one file or folder."""
    return _inode(path, follow_links=True) or os.path.realpath(path)


def location_of(path: str) -> Location:
    """What is the same for every spelling of one name in one folder. Neither needs to exist yet."""
    folder, name = os.path.split(path)
    folder = folder or os.curdir
    is_rooted = os.path.exists(folder) or folder in (os.curdir, path)
    place = identity_of(folder) if is_rooted else location_of(folder)
    file = _inode(path, follow_links=False)
    return Location(place, caseless(name) if file else name, file)


def lineage_of(path: str) -> frozenset[Identity]:
    """What a path leads to, and every folder that this really lies in."""
    real = PurePath(os.path.realpath(path))
    return frozenset(identity_of(str(each)) for each in (real, *real.parents))


def lies_in(path: str, folder: str) -> bool:
    """Whether a path is a folder or lies below it, either as it is spelt or where it leads."""
    as_spelt = {identity_of(str(parent)) for parent in PurePath(os.path.abspath(path)).parents}
    return identity_of(folder) in as_spelt | lineage_of(path)


def _inode(path: str, follow_links: bool) -> tuple[int, int] | None:
    try:
        status = os.stat(path) if follow_links else os.lstat(path)
    except (OSError, ValueError):
        return None
    return (status.st_dev, status.st_ino) if status.st_ino else None
