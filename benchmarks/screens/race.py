"""Count the false alarms and misses of `iqa check` and its peers on folders of labelled pairs, as Markdown tables.

Each folder has a pairs.csv, as draw.py writes it. Changes of a text's colour that are too faint to see are left out.
"""

import argparse
import csv
import tempfile
from collections import Counter
from pathlib import Path

from contestants import CONTESTANTS

Row = dict[str, str]

RIGHT_STATUS = {"harmless": "ok", "real": "failed"}
MISTAKE = {"harmless": "False alarms", "real": "Misses"}


def is_too_faint(pair: Row) -> bool:
    return pair["kind"] == "text-de3" or (pair["kind"], pair["tier"]) == ("text-de6", "raster")


def read_pairs(folder: Path) -> list[Row]:
    with (folder / "pairs.csv").open(newline="", encoding="utf-8") as stream:
        return [pair for pair in csv.DictReader(stream) if not is_too_faint(pair)]


def link_by_number(pairs: list[Row], folder: Path, scratch: Path) -> None:
    for side in ("reference", "test"):
        (scratch / side).mkdir()
        for n, pair in enumerate(pairs):
            (scratch / side / f"{n}.png").symlink_to(folder.resolve() / pair[side])


def print_row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def race(folder: Path, names: list[str], list_mistakes: bool) -> None:
    pairs = read_pairs(folder)
    totals = Counter((pair["label"], pair["tier"]) for pair in pairs)
    groups = sorted(totals)
    print(f"## {folder.resolve().name}: {len(pairs)} pairs\n")
    print_row("Contestant", *(f"{MISTAKE[label]}, `{tier}`" for label, tier in groups))
    print_row("---", *["--:"] * len(groups))
    mistakes = []
    with tempfile.TemporaryDirectory() as scratch:
        link_by_number(pairs, folder, Path(scratch))
        for name in names:
            title = CONTESTANTS[name].title()
            judged = zip(pairs, CONTESTANTS[name].judge(Path(scratch), len(pairs)), strict=True)
            wrong = [pair for pair, status in judged if status != RIGHT_STATUS[pair["label"]]]
            counts = Counter((pair["label"], pair["tier"]) for pair in wrong)
            print_row(title, *(share(counts[group], totals[group]) for group in groups))
            mistakes += [f"- {title}: {pair['test']} ({pair['label']}, {pair['tier']})" for pair in wrong]
    print()
    if list_mistakes and mistakes:
        print(*mistakes, "", sep="\n")


def share(count: int, total: int) -> str:
    return f"{count / total:.0%} ({count}/{total})"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folders", nargs="+", type=Path, metavar="FOLDER")
    parser.add_argument("--only", action="append", choices=CONTESTANTS, help="run this contestant; may be repeated")
    parser.add_argument("--mistakes", action="store_true", help="list the pairs that each contestant gets wrong")
    arguments = parser.parse_args()
    for folder in arguments.folders:
        if not (folder / "pairs.csv").is_file():
            parser.error(f"{folder} has no pairs.csv")
    for folder in arguments.folders:
        race(folder, arguments.only or list(CONTESTANTS), arguments.mistakes)


if __name__ == "__main__":
    main()
