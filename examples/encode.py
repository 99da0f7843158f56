"""A stand-in for your encoder: it saves every PNG file of a folder as a JPEG.

python examples/encode.py examples/batch/originals build/encoded --quality 75
"""

import argparse
from pathlib import Path

from PIL import Image


def main() -> None:
    parser = argparse.ArgumentParser(description="Save every PNG file of a folder as a JPEG.")
    parser.add_argument("source", type=Path)
    parser.add_argument("destination", type=Path)
    parser.add_argument("--quality", type=int, default=75)
    arguments = parser.parse_args()
    arguments.destination.mkdir(parents=True, exist_ok=True)
    for path in arguments.source.glob("*.png"):
        with Image.open(path) as image:
            image.save(arguments.destination / f"{path.stem}.jpg", quality=arguments.quality)


if __name__ == "__main__":
    main()
