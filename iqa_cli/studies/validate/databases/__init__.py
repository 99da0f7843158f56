"""The public databases, in the folders that their owners publish. A new one is a module, and an entry below."""

import os

from iqa_cli.errors import InputError
from iqa_cli.studies.validate.databases import csiq, ivc, kadid, live, tid
from iqa_cli.studies.validate.databases.folder import Database, Folder
from iqa_cli.studies.validate.ratings import RatedPairs

DATABASES = (live.DATABASE, csiq.DATABASE, tid.DATABASE, ivc.DATABASE, kadid.DATABASE)


def read_database(path: str) -> RatedPairs:
    """Recognise the database in a folder, or in the one sub-folder that its archive unpacked to, and read it."""
    top = Folder(path)
    found = _recognise([top]) or _recognise(top.subfolders())
    if not found:
        raise InputError("no database recognised", _advice(top), subject=path)
    if len(found) > 1:
        names = ", ".join(f"{database.name} in {folder.path}" for database, folder in found)
        raise InputError(f"{path} holds several databases ({names})", "give a folder that holds one")
    [(database, folder)] = found
    ratings = database.read(folder)
    if not ratings:
        raise InputError(f"the score file of {database.name} has no scores", "download it again", subject=folder.path)
    return RatedPairs(database.name, ratings, folder.required)


def _recognise(folders: list[Folder]) -> list[tuple[Database, Folder]]:
    return [
        (database, folder) for folder in folders for database in DATABASES if all(map(folder.names, database.marks))
    ]


def _advice(folder: Folder) -> str:
    if lists := folder.names("*.csv"):
        return f"give a list of reference,test,score, perhaps {os.path.join(folder.path, lists[0])}"
    known = ", ".join(f"{' and '.join(database.marks)} ({database.name})" for database in DATABASES)
    return f"give a CSV of reference,test,score, or a folder with {known}"
