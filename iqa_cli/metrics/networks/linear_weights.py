"""The weight that the authors learned for each channel. The file holds their licences, which must stay with it."""

import functools
import json
from importlib import resources

import numpy as np

from iqa_cli.arrays import Array


@functools.cache
def linear_weights(metric: str, name: str) -> list[Array]:
    """An array for each stage: "alex" or "vgg" of "lpips", and "alpha" or "beta" of "dists"."""
    stored = json.loads(resources.files(__package__).joinpath("linear_weights.json").read_bytes())
    return [np.array(stage, np.float32) for stage in stored[metric][name]]
