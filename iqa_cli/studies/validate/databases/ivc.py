"""IVC's colour set (Le Callet and Autrusseau). Higher is better."""

from iqa_cli.errors import InputError
from iqa_cli.studies.validate.databases.folder import Database, Folder, opinion, words_by_line
from iqa_cli.studies.validate.ratings import Rating

_SCORES = "MOS.txt"
_IMAGES = "color"
_IN_ENGLISH = {"flou": "blur"}


def read(folder: Folder) -> list[Rating]:
    """The scores have no names: they follow the sorted distorted images, so one image more or less is refused."""
    path = folder.require(_SCORES)
    lines = list(words_by_line(path))[1:]  # the first is a header
    scores = [opinion(" ".join(words), where) for where, words in lines]
    images = Folder(folder.require(_IMAGES))
    names = images.names("*_*_*.bmp")
    if len(names) != len(scores):
        raise InputError(
            f"{path} has {len(scores)} scores for the {len(names)} distorted images in {images.path}, "
            "and only their order matches them",
            "restore the folder as its owners publish it",
        )
    ratings = []
    for name, score in zip(names, scores, strict=True):
        reference, *words, _level = name.split("_")
        kind = "_".join(words).lower()
        pair = folder.pair(f"{_IMAGES}/{reference}.bmp", f"{_IMAGES}/{name}")
        ratings.append(Rating(pair, score, _IN_ENGLISH.get(kind, kind)))
    return ratings


DATABASE = Database("IVC", (_SCORES, _IMAGES), read)
