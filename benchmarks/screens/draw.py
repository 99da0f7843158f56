"""Draw pairs of screenshots and figures whose labels hold by construction.

A harmless pair is one document drawn in two ways. Its tier is `raster` if no text moves by more than one CSS pixel,
and else `drift`. A real pair differs by an edit: alone (`clean`), with a harmless change on top (`raster`), or of the
whole page (`page`). pairs.csv lists the pairs with the box X,Y,W,H of each edit, and details.csv says what was done.
"""

import argparse
import tempfile
from collections.abc import Iterator
from pathlib import Path
from random import Random

from figure_pairs import draw_figure
from figures import FIGURES
from page_pairs import PagePairs
from pages import make_pages
from pairs import Series, save
from playwright.sync_api import sync_playwright
from renderers import Browsers


def draw_all(seed: int) -> Iterator[Series]:
    for name in FIGURES:
        yield draw_figure(name, Random(f"{seed} {name}"))
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        browsers = Browsers(playwright, Path(scratch))
        for page in make_pages(seed):
            yield PagePairs(page, browsers, Random(f"{seed} {page.layout.template}")).draw()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path, help="where to write the pairs")
    parser.add_argument("--seed", type=int, default=1, help="chooses the data, fonts and targets (default: 1)")
    arguments = parser.parse_args()
    save(draw_all(arguments.seed), arguments.folder)


if __name__ == "__main__":
    main()
