"""LIVE, release 2 (Sheikh, Wang, Cormack and Bovik). Higher is worse."""

from iqa_cli.arrays import Array
from iqa_cli.studies.validate.databases.folder import Database, Folder, damaged, opinion, parsing, words_by_line
from iqa_cli.studies.validate.ratings import Rating

_COUNTS = {"jp2k": 227, "jpeg": 233, "wn": 174, "gblur": 174, "fastfading": 174}
_ENTRIES = [(kind, f"img{number}.bmp") for kind, count in _COUNTS.items() for number in range(1, count + 1)]


def read(folder: Folder) -> list[Rating]:
    """The distorted images, with the realigned scores where those are present. Copies of a reference are left out."""
    realigned = folder.find("dmos_realigned.mat")
    path = realigned or folder.require("dmos.mat")
    scores, is_copy = _vector(path, "dmos_new" if realigned else "dmos"), _vector(path, "orgs")
    references = _references(folder)
    ratings = []
    for (kind, image), score, copy in zip(_ENTRIES, scores, is_copy, strict=True):
        if copy:
            continue
        if (kind, image) not in references:
            raise damaged(folder.require(f"{kind}/info.txt"), f"no line names the reference of {image}")
        pair = folder.pair(f"refimgs/{references[kind, image]}", f"{kind}/{image}")
        ratings.append(Rating(pair, opinion(score, path), kind))
    return ratings


def _references(folder: Folder) -> dict[tuple[str, str], str]:
    """Each entry's reference, from the one list of them all or else from each folder's own."""
    if path := folder.find("refnames_all.mat"):
        return {entry: str(name).strip() for entry, name in zip(_ENTRIES, _vector(path, "refnames_all"), strict=True)}
    return {
        (kind, words[1].lower()): words[0]
        for kind in _COUNTS
        for _, words in words_by_line(folder.require(f"{kind}/info.txt"))
        if len(words) > 1
    }


def _vector(path: str, name: str) -> Array:
    """A MATLAB variable that has a value for each entry."""
    from scipy.io import loadmat

    with parsing(path, f"a MATLAB file that holds {name}"):
        values = loadmat(path, squeeze_me=True)[name].ravel()
    if len(values) != len(_ENTRIES):
        raise damaged(path, f"{name} has {len(values)} values, not the {len(_ENTRIES)} of LIVE release 2")
    return values


DATABASE = Database("LIVE", ("dmos*.mat",), read)
