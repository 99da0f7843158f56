"""Passing an image through layers from top to bottom, so that no layer's whole output ever exists.

Each layer holds only the rows that its next band needs, and nothing is computed twice. The bands are cut by the image's
size alone, so they have the same bits on any number of threads.
"""

import math
from collections.abc import Sequence
from functools import partial
from itertools import takewhile
from typing import NamedTuple

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.metrics.networks.layers import Layer, Shape
from iqa_cli.parallel import parallel_map, strips


class Band(NamedTuple):
    """Some whole rows of an image or of its features."""

    rows: range
    values: Array


class _Progress(NamedTuple):
    """How far a layer has come: the rows of the bands that it has yet to give, and the input that it still needs."""

    due: list[range]
    held: list[Band]


class Stage:
    """Some layers in a row, part of the way down one image."""

    def __init__(self, layers: Sequence[Layer], input_shape: Shape) -> None:
        self._layers = layers
        self._shapes = [input_shape]
        self._progress = []
        for layer in layers:
            height, width, _ = shape = layer.output_shape(self._shapes[-1])
            self._shapes.append(shape)
            due = strips((height, width + layer.tile), layer.band_positions, multiple=layer.tile)
            self._progress.append(_Progress(due, held=[]))

    @property
    def output_shape(self) -> Shape:
        return self._shapes[-1]

    @property
    def output_bytes(self) -> int:
        return math.prod(self.output_shape) * np.dtype(np.float32).itemsize

    def feed(self, bands: list[Band]) -> list[Band]:
        """Take the next bands of input, and give the bands of output that they complete. A failure changes nothing."""
        progress = []
        for layer, shape, before in zip(self._layers, self._shapes, self._progress, strict=False):
            bands, after = _advance(layer, shape, before, bands)
            progress.append(after)
        self._progress = progress
        return bands


def _advance(layer: Layer, shape: Shape, progress: _Progress, new: list[Band]) -> tuple[list[Band], _Progress]:
    if not new:
        return [], progress
    held = progress.held + new
    arrived = held[-1].rows.stop
    if arrived == shape[0]:
        ready = progress.due
    else:
        ready = list(takewhile(lambda rows: layer.reach(rows).stop <= arrived, progress.due))
    due = progress.due[len(ready) :]
    still_needed = [band for band in held if due and band.rows.stop > layer.reach(due[0]).start]
    return parallel_map(partial(_output_band, layer, shape, held), ready), _Progress(due, still_needed)


def _output_band(layer: Layer, shape: Shape, held: list[Band], rows: range) -> Band:
    width = layer.output_shape(shape)[1]
    whole_tiles = layer.apply(_framed(held, layer.reach(rows), layer.reach(range(width))))
    return Band(rows, np.ascontiguousarray(whole_tiles[: len(rows), :width]))


def _framed(bands: list[Band], rows: range, columns: range) -> Array:
    """A float32 copy of some rows and columns, with zeros where they lie outside the image."""
    framed = np.zeros((len(rows), len(columns), bands[0].values.shape[2]), np.float32)
    for band in bands:
        top, bottom = max(rows.start, band.rows.start), min(rows.stop, band.rows.stop)
        if top < bottom:
            part = band.values[top - band.rows.start : bottom - band.rows.start, : columns.stop]
            framed[top - rows.start : bottom - rows.start, -columns.start :][:, : part.shape[1]] = part
    return framed
