"""Running two images through a network side by side, and averaging a comparison of their features."""

import threading
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.metrics.networks.architectures import Network
from iqa_cli.metrics.networks.kept_features import KeptStage, kept_where_possible
from iqa_cli.metrics.networks.layers import Layer, Shape
from iqa_cli.metrics.networks.streaming import Band, Stage
from iqa_cli.metrics.signal.cache import cache_if_reused
from iqa_cli.parallel import parallel_map, run_together, strip_slices, strips, usable_memory
from iqa_cli.parallel.blas import one_blas_thread

Comparison = Callable[[int, Array, Array], Array]
"""Takes a stage's index and both images' features there, as positions × channels, and gives sums over the positions."""

_STEP_PIXELS = 2**15
"""The pixels that enter the network at a time. More would take more memory, and fewer would leave threads idle."""

_COMPARED_VALUES = 2**16
"""The features that are compared at a time, so that they stay in the processor's cache."""

_PAIR_BYTES = 2**28
_pairs_at_once = threading.Semaphore(max(1, usable_memory() // 4 // _PAIR_BYTES))
"""The rows that a pair holds in the network hardly depend on its size, so the pool's count of pixels misses them."""


def means_by_stage(reference: Array, test: Array, network: Network, compare: Comparison) -> list[Array]:
    """For each of the five stages, the mean of a comparison over its positions, in float64."""
    cache = cache_if_reused(reference)
    # Memory grows with the length of a row, so a wide image goes through on its side, and so do the kernels.
    is_transposed = reference.shape[1] > reference.shape[0]
    if is_transposed:
        reference, test = reference.swapaxes(0, 1), test.swapaxes(0, 1)

    with _pairs_at_once, one_blas_thread():
        layers = network.stages(is_transposed)
        x_stages, y_stages = _stages(layers, reference.shape), _stages(layers, test.shape)
        shared = kept_where_possible(x_stages, cache, network) if cache else x_stages
        sums = _sums_by_stage(reference, test, shared, y_stages, compare)
    positions = [stage.output_shape[0] * stage.output_shape[1] for stage in y_stages]
    return [total / count for total, count in zip(sums, positions, strict=True)]


def _stages(layers_by_stage: list[list[Layer]], shape: Shape) -> list[Stage]:
    stages = []
    for layers in layers_by_stage:
        stages.append(Stage(layers, shape))
        shape = stages[-1].output_shape
    return stages


def _sums_by_stage(
    x: Array, y: Array, x_stages: Sequence[Stage | KeptStage], y_stages: Sequence[Stage], compare: Comparison
) -> list[Array]:
    sums = [np.zeros(())] * len(y_stages)
    for rows in strips(x.shape, _STEP_PIXELS):
        x_bands, y_bands = ([Band(rows, image[rows.start : rows.stop])] for image in (x, y))
        for index, (x_stage, y_stage) in enumerate(zip(x_stages, y_stages, strict=True)):
            x_bands, y_bands = run_together(partial(x_stage.feed, x_bands), partial(y_stage.feed, y_bands))
            if not y_bands:  # The later stages have nothing new to work on.
                break
            of_bands = parallel_map(partial(_sum_over_band, compare, index), zip(x_bands, y_bands, strict=True))
            sums[index] = sum(of_bands, start=sums[index])
    return sums


def _sum_over_band(compare: Comparison, stage: int, bands: tuple[Band, Band]) -> Array:
    x, y = (band.values.reshape(-1, band.values.shape[2]) for band in bands)
    of_parts = [compare(stage, x[part], y[part]) for part in strip_slices(x.shape, _COMPARED_VALUES)]
    return np.array(of_parts, np.float64).sum(axis=0)
