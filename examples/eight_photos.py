"""Write enough photographs for a test of chance: `python examples/eight_photos.py DIR`.

They are scikit-image's samples, scaled down. examples/README.md credits each.
"""

import argparse
from pathlib import Path

from PIL import Image
from skimage import data

PHOTOS = {
    "astronaut": data.astronaut,
    "camera": data.camera,
    "cat": data.chelsea,
    "coffee": data.coffee,
    "galaxies": data.hubble_deep_field,
    "retina": data.retina,
    "rocket": data.rocket,
    "tissue": data.immunohistochemistry,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", metavar="DIR", type=Path)
    folder = parser.parse_args().folder
    folder.mkdir(parents=True, exist_ok=True)
    for name, load in PHOTOS.items():
        photo = Image.fromarray(load())
        photo.reduce(max(photo.size) // 220).save(folder / f"{name}.png")


if __name__ == "__main__":
    main()
