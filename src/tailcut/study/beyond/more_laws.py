"""More laws for the bench: those of Belzile and Davison's review of thresholds, and three hard ones.

The parameters of the piecewise and extended GPDs, and the last three laws, are our own. None of these laws
was used to tune a method.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special, stats
from scipy.optimize import brentq

from tailcut._types import FloatArray


@dataclass(frozen=True)
class _Inverted:
    """The law with this upper quantile function."""

    isf: Callable[[Any], Any]

    def rvs(self, size: int, random_state: Any) -> FloatArray:
        return self.isf(1 - np.random.default_rng(random_state).random(size))


def _piecewise(rate: float, below: float, above: float) -> _Inverted:
    """A GPD whose shape changes where `rate` of it is left, with no jump in its density."""
    isf = stats.genpareto.isf
    return _Inverted(
        lambda p: (
            isf(np.maximum(p, rate), below) + rate**-below * isf(np.minimum(np.divide(p, rate), 1), above)
        )
    )


def _extended(power: float, shape: float) -> _Inverted:
    """The law whose distribution function is a GPD's to this power."""
    return _Inverted(
        lambda p: stats.genpareto.isf(-special.expm1(special.log1p(np.negative(p)) / power), shape)
    )


class _RareHeavyPart:
    share, common, rare = 0.02, stats.expon(), stats.genpareto(0.3, scale=2)

    def rvs(self, size: int, random_state: Any) -> FloatArray:
        rng = np.random.default_rng(random_state)
        return np.where(rng.random(size) < self.share, self.rare.rvs(size, rng), self.common.rvs(size, rng))

    def isf(self, p: Any) -> Any:
        def excess(x: float, p: float) -> float:
            return (1 - self.share) * self.common.sf(x) + self.share * self.rare.sf(x) - p

        return np.vectorize(lambda p: brentq(excess, 0, self.rare.isf(p), args=(p,)))(p)[()]


class _Heaped:
    isf = staticmethod(stats.gamma(2, scale=5).isf)

    def rvs(self, size: int, random_state: Any) -> FloatArray:
        rng = np.random.default_rng(random_state)
        step = np.where(rng.random(size) < 0.3, 5, 0.1)
        return np.rint(rng.gamma(2, 5, size) / step) * step


MORE_LAWS: dict[str, tuple[str, Any]] = {
    "weibull_075": ("Weibull with shape 0.75", stats.weibull_min(0.75)),
    "weibull_125": ("Weibull with shape 1.25", stats.weibull_min(1.25)),
    "exponential": ("Exponential", stats.expon()),
    "gpd_heavy": ("GPD with shape 0.15", stats.genpareto(0.15)),
    "gpd_light": ("GPD with shape -0.15", stats.genpareto(-0.15)),
    "half_t": (
        "The size of Student's t with 6 degrees of freedom",
        _Inverted(lambda p: stats.t.isf(np.divide(p, 2), 6)),
    ),
    "frechet": ("Fréchet with tail shape 1/2", stats.invweibull(2)),
    "half_cauchy": ("The size of a Cauchy value (tail shape 1)", stats.halfcauchy()),
    "log_pareto": (
        "P(X > x) = (1 + 2 log x) / x^2 (tail shape 1/2)",
        _Inverted(lambda p: np.exp(special.gammainccinv(2, p) / 2)),
    ),
    "log_logistic": ("Burr, P(X > x) = 1 / (1 + x^2) (tail shape 1/2)", stats.burr12(2, 1)),
    "piecewise_up": (
        "GPD whose shape rises from -0.1 to 0.2 at its 75% quantile",
        _piecewise(0.25, -0.1, 0.2),
    ),
    "piecewise_down": (
        "GPD whose shape falls from 0.4 to 0.1 at its 75% quantile",
        _piecewise(0.25, 0.4, 0.1),
    ),
    "extended_half": ("Extended GPD: shape 0.1, distribution function to the power 1/2", _extended(0.5, 0.1)),
    "extended_three": ("Extended GPD: shape 0.2, distribution function to the power 3", _extended(3, 0.2)),
    "mixture": ("98% standard exponential, and 2% GPD(2, 0.3)", _RareHeavyPart()),
    "tapered": (
        "Tapered Pareto, P(X > x) = exp((1 - x) / 100) / x",
        _Inverted(lambda p: 100 * special.lambertw(np.exp(0.01) / 100 / p).real),
    ),
    "heaped": (
        "Gamma with shape 2 and scale 5, rounded to 0.1 or, 30% of the time, to 5; the truth is unrounded",
        _Heaped(),
    ),
}
"""Each law's title, and an object with `rvs(size, random_state)` and `isf(p)`. Pass both by keyword."""
