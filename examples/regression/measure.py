"""Score harmless and real changes to the example's screenshot, by several metrics.

python measure.py
"""

import io
from collections.abc import Iterable, Iterator

import numpy as np
from app import Look, overview
from PIL import Image

import iqa_cli

COLUMNS = {"ssim": ".5f", "psnr": ".1f", "gmsd": ".4f", "de76": ".3f", "md": ".0f", "spot": ".2f"}


def encoded(image: Image.Image, format: str, **options: int) -> Image.Image:
    file = io.BytesIO()
    image.save(file, format, **options)
    return Image.open(file)


def dithered(image: Image.Image) -> Image.Image:
    noise = np.random.default_rng(0).integers(-1, 2, (image.height, image.width, 3))
    return Image.fromarray((np.asarray(image) + noise).clip(0, 255).astype(np.uint8))


def changes(reference: Image.Image) -> Iterator[tuple[str, str, Image.Image]]:
    yield "harmless", "Noise of one level, as from another GPU", dithered(reference)
    yield "harmless", "JPEG, quality 95, full colour", encoded(reference, "jpeg", quality=95, subsampling=0)
    yield "harmless", "JPEG, quality 90, halved colour", encoded(reference, "jpeg", quality=90, subsampling=2)
    yield "harmless", "Anti-aliasing: heavier edges (gamma 0.8)", overview(Look(gamma=0.8))
    yield "harmless", "Anti-aliasing: all text ¼ pixel to the right", overview(Look(nudge=0.25))
    yield "real", "One word: Export to Cancel", overview(Look(button="Cancel"))
    yield "real", "One digit: 48,310 to 48,810", overview(Look(total="48,810"))
    yield "real", "The button from blue to green", overview(Look(accent="#16a34a"))
    yield "real", "The button a shade darker", overview(Look(accent="#1d4ed8"))


def print_row(change: str, kind: str, scores: Iterable[str]) -> None:
    print(f"{change:<46}{kind:<8}" + "".join(f"{score:>9}" for score in scores))


def main() -> None:
    reference = overview(Look())
    print_row("Change", "Kind", COLUMNS)
    for kind, change, test in changes(reference):
        scores = [format(iqa_cli.score(reference, test, metric, "rgb"), spec) for metric, spec in COLUMNS.items()]
        print_row(change, kind, scores)


if __name__ == "__main__":
    main()
