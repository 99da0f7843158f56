"""Small stand-ins for screenshots, and reading what a check says of them."""

import re

import numpy as np

from iqa_cli.images.regions import Region

PATCH = Region(150, 40, 20, 10)
FAINT_PATCH = Region(20, 100, 12, 12)


def page(*, patch=False, faint_patch=False, noise=False, height=160):
    """A light page with a bar, and perhaps a black patch, a gray one, or noise of one level."""
    pixels = np.full((height, 240, 3), 240, np.uint8)
    pixels[:16] = 40, 80, 160
    if patch:
        pixels[PATCH.slices] = 0
    if faint_patch:
        pixels[FAINT_PATCH.slices] = 180
    if noise:
        pixels = (pixels + np.random.default_rng(0).integers(-1, 2, pixels.shape)).astype(np.uint8)
    return pixels


def boxes_in(text):
    return [Region.parse(box) for box in re.findall(r"(?:at|and) (\d+,\d+,\d+,\d+)", text)]


def is_around(box, region, margin=24):
    """Whether a box covers a region, and little else."""
    left, top = region.x - box.x, region.y - box.y
    right, bottom = box.width - region.width - left, box.height - region.height - top
    return all(0 <= gap <= margin for gap in (left, top, right, bottom))


def statuses(result):
    return {(row["test"] or row["reference"]).partition("/")[2]: row["status"] for row in result.rows}
