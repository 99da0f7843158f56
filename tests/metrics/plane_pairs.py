"""Pairs of planes on which fast arithmetic goes wrong: flat areas, faint signals, odd sizes and mixed types."""

import functools

import numpy as np
from scipy import ndimage
from skimage import data

from iqa_cli import score

STEP = 255 / 65535
"""One level of a 16-bit file."""


def noise(shape, sigma):
    return np.random.default_rng(7).normal(0, sigma, shape)


def eight_bit(values):
    return values.round().clip(0, 255).astype(np.uint8)


def sixteen_bit(values):
    return ((values.clip(0, 255) / STEP).round() * STEP).astype(np.float32)


def photograph(height=181, width=203):
    return np.pad(data.camera()[60:, 100:], ((0, height), (0, width)), "symmetric")[:height, :width].copy()


def chart(bar=40):
    """Bars, a disc and thin lines on white."""
    plane = np.full((199, 263), 255, np.uint8)
    rows, columns = np.indices(plane.shape)
    plane[120:180, 30:70], plane[70:180, 90:131], plane[180, 10:250], plane[15:180, 10] = bar, 170, 0, 0
    plane[np.hypot(rows - 70, columns - 195) < 37] = 99
    return plane


def noisy(height, width):
    x = photograph(height, width)
    return x, eight_bit(x + noise(x.shape, 9))


def faint(level):
    """Nearly flat, with one sample in fifty a single 16-bit level off."""
    specks = np.random.default_rng(3).random((2, 180, 190)) < 0.02
    return tuple(sixteen_bit(level + STEP * specks))


PAIRS = {
    "noise": lambda: noisy(181, 203),
    "even sides": lambda: noisy(192, 256),
    "several tiles wide": lambda: noisy(177, 2113),
    "several tiles tall": lambda: noisy(643, 178),
    "16-bit blur": lambda: (
        sixteen_bit(photograph() * 0.9),
        sixteen_bit(ndimage.gaussian_filter(photograph() * 0.9, 1)),
    ),
    "8 against 16 bits": lambda: (photograph(), sixteen_bit(photograph() + noise((181, 203), 0.3))),
    "negative": lambda: (photograph(), 255 - photograph()),
    "flat test": lambda: (photograph(), np.full((181, 203), 254, np.uint8)),
    "chart with another bar": lambda: (chart(), chart(bar=90)),
    "blurred chart": lambda: (chart(), ndimage.gaussian_filter(chart(), 1.2)),
    "chart with faint noise": lambda: (chart(), sixteen_bit(chart() * 0.99 + noise((199, 263), 0.02))),
    "faint and bright": lambda: faint(250.3),
    "faint and dark": lambda: faint(0),
    "faint at two levels": lambda: (faint(3)[0], faint(201.7)[1]),
    "black and white noise": lambda: tuple(np.random.default_rng(1).integers(0, 2, (2, 179, 180), np.uint8) * 255),
}


@functools.cache
def pair(name):
    return PAIRS[name]()


def as_doubles(name):
    return [plane.astype(np.float64) for plane in pair(name)]


def scores_by_threads(metric):
    """The distinct scores of one large pair on 1, 2 and 5 threads."""
    return {score(*large_pair(), metric, jobs=jobs) for jobs in (1, 2, 5)}


@functools.cache
def large_pair():
    return noisy(1103, 1301)
