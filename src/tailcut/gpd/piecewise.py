"""Northrop and Coleman's (2014) multiple-threshold model on checked arrays: its fit and its two statistics.

Here `y` holds the excesses of the lowest threshold in rising order, and `knots` the thresholds less the
lowest. The last knot is below the largest excess.
"""

from typing import Literal, NamedTuple, get_args

import numpy as np

from tailcut._types import FloatArray
from tailcut.kernels.fit import maximum_likelihood
from tailcut.kernels.piecewise_fit import climb
from tailcut.kernels.piecewise_score import score_statistic

TestName = Literal["score", "likelihood_ratio"]
TESTS = get_args(TestName)
TESTED = "tested"
IRREGULAR = "shape at or below -1/2"
NO_MAXIMUM = "no maximum found"
_SLACK = 1e-7  # log-likelihoods this close count as equal


class Statistic(NamedTuple):
    """A test statistic, NaN unless `status` is TESTED, and the GPD fitted under the null."""

    value: float
    status: str
    scale: float
    shape: float


def statistic(y: FloatArray, knots: FloatArray, test: str) -> Statistic:
    """The score statistic (their equation 7) or the likelihood-ratio statistic (6) for a constant shape.

    At a shape of -1/2 or less the information is infinite and neither has its chi-squared limit.
    """
    scale, shape, _ = maximum_likelihood(y)
    if shape <= -0.5:
        return Statistic(np.nan, IRREGULAR, scale, shape)
    if test == "score":
        value = score_statistic(y, knots, scale, shape)
    else:
        # At the null's maximum the cumulative hazards have mean 1.
        null = -y.size * (np.log(scale) + shape + 1)
        value = max(2 * (fit_pieces(y, knots, scale, shape)[0] - null), 0.0)
    if not np.isfinite(value):
        return Statistic(np.nan, NO_MAXIMUM, scale, shape)
    return Statistic(value, TESTED, scale, shape)


def fit_pieces(
    y: FloatArray, knots: FloatArray, scale: float, shape: float
) -> tuple[float, FloatArray, float]:
    """The greatest log-likelihood, with the scale at each knot and the top shape; NaN if there is none.

    The search starts from the GPD given. A second one holds the top shape at its bound of -1, and the higher
    of the two is kept, provided that it ended at a maximum.
    """
    if shape <= -1:
        scale, shape = float(y.mean()), 0.0
    best, highest = (np.nan, np.full(knots.size, np.nan), np.nan), -np.inf
    for uniform_top in (False, True):
        parameters = np.append(np.log(scale + shape * knots), -1.0 if uniform_top else shape)
        found, converged = climb(y, knots, uniform_top, parameters)
        if converged and found > highest - _SLACK:
            best = (found, np.exp(parameters[:-1]), float(parameters[-1]))
        elif found > highest + _SLACK:
            best = (np.nan, np.full(knots.size, np.nan), np.nan)
        highest = max(highest, found)
    return best
