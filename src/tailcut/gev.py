"""The generalised extreme value (GEV) distribution, fitted to annual maxima as a check on a tail's levels."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, special

from tailcut._checks import check_sample, check_varies
from tailcut._types import FloatArray

MIN_MAXIMA = 10

_SHAPES = (-1.0, 3.0)  # outside these the likelihood can grow without limit
_EDGE = 1e-3


@dataclass(frozen=True)
class GEVFit:
    """A GEV distribution, exp(-(1 + shape (x - location) / scale) ** (-1 / shape)).

    Attributes
    ----------
    location, scale : float
        In the data's unit.
    shape : float
        Positive for a heavy tail. Hosking's k and SciPy's c have the opposite sign.
    """

    location: float
    scale: float
    shape: float

    def level(self, aep: ArrayLike) -> FloatArray:
        """The levels that a year's maximum exceeds with the probabilities `aep`."""
        with np.errstate(divide="ignore"):
            return self.location + self.scale * special.boxcox(-1 / np.log1p(-np.asarray(aep)), self.shape)

    def log_likelihood(self, maxima: FloatArray) -> float:
        """The log of the density at all of `maxima`; minus infinity if one lies beyond an end point."""
        z = (maxima - self.location) / self.scale
        if (self.shape * z <= -1).any():
            return -math.inf
        reduced = np.log1p(self.shape * z) / self.shape if self.shape else z
        with np.errstate(over="ignore"):
            return float(-np.sum(math.log(self.scale) + (1 + self.shape) * reduced + np.exp(-reduced)))


def fit_l_moments(maxima: ArrayLike) -> GEVFit:
    """The GEV whose first three L-moments are the sample's (Hosking, Wallis and Wood, 1985).

    Parameters
    ----------
    maxima : array_like
        At least 10 annual maxima.

    Returns
    -------
    GEVFit

    Raises
    ------
    ValueError
        If the maxima are too few, or all but one are equal.
    """
    x = np.sort(_checked(maxima))
    mean, below = x.mean(), np.arange(x.size)
    first = np.mean((x - mean) * below / (x.size - 1))
    second = np.mean((x - mean) * below * (below - 1) / ((x.size - 1) * (x.size - 2)))
    spread, skewness = 2 * first, 3 * (second - first) / first
    if abs(skewness) > 1 - 1e-6:
        raise ValueError("all the annual maxima but one are equal")
    shape = optimize.brentq(
        lambda xi: 2 * special.boxcox(3, xi) / special.boxcox(2, xi) - 3 - skewness, -30, 1, xtol=1e-13
    )
    gamma = math.gamma(1 - shape)
    scale = spread / (special.boxcox(2, shape) * gamma)
    offset = (gamma - 1) / shape if abs(shape) > 1e-8 else np.euler_gamma
    return GEVFit(float(mean - scale * offset), float(scale), shape)


def fit_likelihood(maxima: ArrayLike) -> GEVFit:
    """The GEV of greatest likelihood, among those with a shape from -1 to 3.

    Parameters
    ----------
    maxima : array_like
        At least 10 annual maxima.

    Returns
    -------
    GEVFit

    Raises
    ------
    ValueError
        If the maxima are too few, or the likelihood has no maximum inside that range.
    """
    x = _checked(maxima)
    start = fit_l_moments(x)
    z = (x - start.location) / start.scale

    def cost(point: FloatArray) -> float:
        inside = _SHAPES[0] < point[2] < _SHAPES[1] and abs(point[1]) < 20
        found = GEVFit(point[0], math.exp(point[1]), point[2]).log_likelihood(z) if inside else -math.inf
        return min(-found, 1e300)

    def climb(shape: float) -> optimize.OptimizeResult:
        simplex = np.array([0, 0, shape]) + 0.1 * np.eye(4, 3, -1)
        options = {"initial_simplex": simplex, "xatol": 1e-8, "fatol": 1e-10, "maxfev": 3000}
        return optimize.minimize(cost, simplex[0], method="Nelder-Mead", options=options)

    # The L-moments' own shape may put a value beyond the end point, which a shape of 0 never does.
    peaks = [
        found
        for found in map(climb, (start.shape, 0.0))
        if found.success and found.fun < 1e300 and found.x[1] > -10
        if _SHAPES[0] + _EDGE < found.x[2] < _SHAPES[1] - _EDGE
    ]
    if not peaks:
        raise ValueError("the likelihood has no maximum with a shape between -1 and 3")
    location, log_scale, shape = min(peaks, key=lambda found: found.fun).x.tolist()
    return GEVFit(start.location + start.scale * location, start.scale * math.exp(log_scale), shape)


def _checked(maxima: ArrayLike) -> FloatArray:
    x = check_sample(maxima, "the sample of annual maxima", MIN_MAXIMA)
    check_varies(x, "the sample of annual maxima")
    return x
