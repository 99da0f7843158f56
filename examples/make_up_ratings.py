"""Write distorted images and a list of MADE-UP scores, to try `iqa validate` on.

python examples/make_up_ratings.py build/study

Nobody rated these images. Each score is 5 less the strength of the distortion, plus a random number, so the results
say nothing about any metric.
"""

import argparse
import csv
import shutil
from pathlib import Path

import numpy as np
from PIL import Image
from scipy.ndimage import gaussian_filter

ORIGINALS = Path(__file__).parent / "batch" / "originals"
STRENGTHS = (1, 2, 3, 4)


def blur(pixels: np.ndarray, strength: int) -> np.ndarray:
    return gaussian_filter(pixels, 0.6 * strength, axes=(0, 1))


def noise(pixels: np.ndarray, strength: int) -> np.ndarray:
    return pixels + np.random.default_rng(strength).normal(0, 5 * strength, pixels.shape)


def main() -> None:
    parser = argparse.ArgumentParser(description="Write distorted images, and made-up.csv with made-up scores.")
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    shutil.copytree(ORIGINALS, folder / "originals", dirs_exist_ok=True)
    (folder / "distorted").mkdir(exist_ok=True)

    random = np.random.default_rng(0)
    rows = [("reference", "test", "score", "distortion")]
    for original in sorted(ORIGINALS.glob("*.png")):
        pixels = np.asarray(Image.open(original), float)
        for distort in (blur, noise):
            for strength in STRENGTHS:
                test = f"distorted/{original.stem}_{distort.__name__}{strength}.png"
                distorted = distort(pixels, strength).round().clip(0, 255).astype(np.uint8)
                Image.fromarray(distorted).save(folder / test)
                score = 5 - strength + random.normal(0, 0.3)
                rows.append((f"originals/{original.name}", test, f"{score:.1f}", distort.__name__))

    with open(folder / "made-up.csv", "w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows(rows)


if __name__ == "__main__":
    main()
