"""The five-parameter logistic curve that carries a metric's scores onto people's scale.

    f(x) = b1·(½ − 1/(1 + exp(b2(x − b3)))) + b4·x + b5

Its squared error has many local minima, so a search from one start often ends in the wrong one. But once the steepness
b2 and the centre b3 are chosen, the other three follow by linear least squares. That leaves a plane to search: a grid
finds its valleys, and Levenberg-Marquardt descends the deepest few.
"""

from dataclasses import dataclass

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.studies.validate.stats.correlations import mean_and_spread, standardised

FEWEST_TO_FIT = 6  # five parameters can pass through five points

_LOG_STEEPNESS = np.linspace(np.log(0.25), np.log(1024), 13)  # per standard deviation of the scores
_LOG_STEEPNESS_LIMITS = np.log(0.01), np.log(1e6)  # beyond these the curve no longer changes: a cubic, or a step
_CENTRES = 200
_STARTS = 8
_STRAIGHT = 1e-18  # a sigmoid whose mean square distance from a line is below this is that line, plus rounding noise


@dataclass(frozen=True, slots=True)
class Logistic:
    """A fitted curve. Call it on scores to predict people's."""

    b1: float
    b2: float
    b3: float
    b4: float
    b5: float

    def __call__(self, scores: Array) -> Array:
        return self.b1 * _sigmoid(self.b2 * (scores - self.b3)) + self.b4 * scores + self.b5


def fit_logistic(scores: Array, opinions: Array) -> Logistic:
    """The curve with the least squared error. Neither array may be constant."""
    from scipy.optimize import leastsq

    x, y = standardised(scores), standardised(opinions)
    rest = _off_line(y, x)

    def errors(shape: Array) -> Array:
        bend = _off_line(_sigmoids(x, *shape), x)
        return rest - _height(bend, rest) * bend

    # full_output keeps leastsq from warning when it is still creeping along a flat valley.
    ends = [leastsq(errors, start, ftol=1e-9, maxfev=150, full_output=True)[0] for start in _starts(x, rest)]
    log_steepness, centre = min(ends, key=lambda shape: float(np.sum(errors(shape) ** 2)))

    sigmoid = _sigmoids(x, log_steepness, centre)
    height = float(_height(_off_line(sigmoid, x), rest))
    line = y - height * sigmoid
    x_mean, x_spread = mean_and_spread(scores)
    y_mean, y_spread = mean_and_spread(opinions)
    slope = float(np.mean(line * x)) * y_spread / x_spread
    return Logistic(
        b1=height * y_spread,
        b2=_steepness(log_steepness) / x_spread,
        b3=float(x_mean + centre * x_spread),
        b4=slope,
        b5=y_mean + float(line.mean()) * y_spread - slope * x_mean,
    )


def _starts(x: Array, rest: Array) -> list[tuple[float, float]]:
    """The grid's deepest local minima, as (log steepness, centre)."""
    from scipy.ndimage import maximum_filter

    centres = _centres(x)
    bends = (_off_line(_sigmoids(x, steepness, centres[:, None]), x) for steepness in _LOG_STEEPNESS)
    explained = np.array([_height(bend, rest) * (bend @ rest) for bend in bends])
    rows, columns = np.nonzero(explained == maximum_filter(explained, size=3))
    _, rising = np.unique(explained[rows, columns].round(6), return_index=True)  # one start for a flat valley
    best = rising[-_STARTS:]
    return list(zip(_LOG_STEEPNESS[rows[best]], centres[columns[best]], strict=True))


def _centres(x: Array) -> Array:
    """Places for the sigmoid: at and between the scores, and evenly across their range and a little beyond."""
    distinct = np.unique(x)
    among = np.quantile(distinct, np.linspace(0, 1, min(2 * len(distinct) - 1, _CENTRES)))
    return np.union1d(among, np.linspace(x.min() - 1, x.max() + 1, 16))


def _sigmoid(z: Array) -> Array:
    """½ − 1/(1 + exp z), in a form that cannot overflow."""
    return np.tanh(z / 2) / 2


def _steepness(log_steepness: float) -> float:
    low, high = _LOG_STEEPNESS_LIMITS
    return float(np.exp(min(max(log_steepness, low), high)))


def _sigmoids(x: Array, log_steepness: float, centre: float | Array) -> Array:
    return _sigmoid(_steepness(log_steepness) * (x - centre))


def _off_line(values: Array, x: Array) -> Array:
    """What remains of each row of values once its best straight line in the standardised x is taken away."""
    centred = values - values.sum(axis=-1, keepdims=True) / len(x)
    return centred - (centred @ x / len(x))[..., None] * x


def _height(bend: Array, rest: Array) -> Array:
    """The multiple of each row of `bend` that comes closest to `rest`."""
    energy = np.einsum("...i,...i", bend, bend)
    return bend @ rest / np.where(energy > _STRAIGHT * len(rest), energy, np.inf)
