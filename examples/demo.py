"""Write a photograph to try iqa on: `python examples/demo.py DIR` makes DIR/coffee.png.

The photograph is scikit-image's `coffee`, by Rachel Michetti (CC0).
"""

import argparse
from pathlib import Path

from imageio.v3 import imwrite
from skimage import data


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", metavar="DIR", type=Path)
    folder = parser.parse_args().folder
    folder.mkdir(parents=True, exist_ok=True)
    imwrite(folder / "coffee.png", data.coffee())
    print(f"Wrote {folder / 'coffee.png'}")


if __name__ == "__main__":
    main()
