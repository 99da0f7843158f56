"""The benchmark's images: scikit-image's sample photographs at their own resolution, and JPEG copies of them."""

import functools
import io
import itertools
from pathlib import Path

import numpy as np
from PIL import Image
from skimage import data

NAMES = ("astronaut", "coffee", "chelsea", "rocket", "immunohistochemistry")


@functools.cache
def photograph(name: str) -> np.ndarray:
    return getattr(data, name)()


def mosaic(width: int, height: int, start: int = 0) -> np.ndarray:
    """Rows of photographs side by side, cut to size, so that a large image has as much detail as a small one."""
    photos = itertools.islice(itertools.cycle(photograph(name)[:300] for name in NAMES), start, None)
    rows = [np.hstack(list(itertools.islice(photos, width // 450 + 2)))[:, :width] for _ in range(height // 300 + 1)]
    return np.ascontiguousarray(np.vstack(rows)[:height])


def compressed(pixels: np.ndarray, quality: int = 40) -> np.ndarray:
    file = io.BytesIO()
    Image.fromarray(pixels).save(file, "JPEG", quality=quality)
    return np.array(Image.open(file))


def gray(pixels: np.ndarray) -> np.ndarray:
    return np.array(Image.fromarray(pixels).convert("L"))


def save(path: Path, pixels: np.ndarray) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    Image.fromarray(pixels).save(path)
    return path


def save_pair(folder: Path, width: int, height: int) -> tuple[Path, Path]:
    pixels = mosaic(width, height)
    return save(folder / f"{width}-ref.png", pixels), save(folder / f"{width}-test.png", compressed(pixels))


def save_like_ivc(folder: Path) -> Path:
    """185 PNG pairs of 512×512 with ten references, which is the shape of the IVC database."""
    for n in range(185):
        pixels = mosaic(1024, 512, start=n % 10)[:, 512 * (n % 10 // 5) :][:, :512]
        if n < 10:
            save(folder / f"ref/photo{n}.png", pixels)
        save(folder / f"test/photo{n % 10}_{n}.png", compressed(pixels, 10 + n // 10 * 4))
    return folder
