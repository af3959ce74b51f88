"""The laws that studies draw from. A law's parameters were fixed before any method was run on it."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from scipy import special

from tailcut import gpd
from tailcut._types import FloatArray
from tailcut.streams import Stream
from tailcut.study.engine.cases import SCENARIOS

HYBRID_JOIN = 0.75


@dataclass(frozen=True)
class Law:
    """A source of samples of any size, with its true tail. By default it is sampled by inversion."""

    description: str
    upper_quantile: Callable[[Any], Any]
    """The level that one value exceeds with this probability."""
    from_generator: Callable[[int, np.random.Generator], FloatArray] | None = None
    from_stream: Callable[[int, Stream], FloatArray] | None = None

    def sample(self, n: int, source: Stream | np.random.Generator) -> FloatArray:
        """`n` values, from a stream or a generator."""
        if isinstance(source, np.random.Generator):
            draw = self.from_generator
            return draw(n, source) if draw else self.upper_quantile(1 - source.random(n))
        if self.from_stream:
            return self.from_stream(n, source)
        if self.from_generator:
            return self.from_generator(n, source.generator())
        return self.upper_quantile(source.uniform(n))


def _of_the_paper(description: str, name: str) -> Law:
    case = SCENARIOS[name]
    return Law(description, case.true_quantile, from_stream=lambda n, at: case.resized(n).sample(at))


def _hybrid(p: Any) -> Any:
    rate = 1 - HYBRID_JOIN
    above = 1 + gpd.isf(np.minimum(p / rate, 1), rate / HYBRID_JOIN, 0.1)
    return np.where(p >= rate, (1 - p) / HYBRID_JOIN, above)


def _late_tail(p: Any) -> Any:
    rate = 0.05
    start = -special.ndtri(rate)
    scale = rate * math.sqrt(2 * math.pi) * math.exp(start**2 / 2)  # so that the density has no jump
    return np.where(p < rate, start + gpd.isf(np.minimum(p / rate, 1), scale, 0.2), -special.ndtri(p))


def _piecewise(below: float, above: float, p: Any) -> Any:
    """A GPD whose shape changes at its 75% quantile, with no jump in its density."""
    return gpd.isf(np.maximum(p, 0.25), 1, below) + gpd.isf(np.minimum(4 * p, 1), 0.25**-below, above)


def _extended(power: float, shape: float, p: Any) -> Any:
    return gpd.isf(-np.expm1(np.log1p(-p) / power), 1, shape)


def _mixture(p: Any) -> Any:
    low, high = np.zeros_like(p), gpd.isf(p, 2, 0.3)
    for _ in range(80):
        middle = (low + high) / 2
        beyond = 0.98 * np.exp(-middle) + 0.02 * gpd.sf(middle, 2, 0.3) < p
        low, high = np.where(beyond, low, middle), np.where(beyond, middle, high)
    return high[()]


def _mixed(n: int, rng: np.random.Generator) -> FloatArray:
    return np.where(rng.random(n) < 0.02, gpd.isf(1 - rng.random(n), 2, 0.3), rng.standard_exponential(n))


def _heaped(n: int, rng: np.random.Generator) -> FloatArray:
    step = np.where(rng.random(n) < 0.3, 5, 0.1)
    return np.rint(rng.gamma(2, 5, n) / step) * step


def _rain(p: Any) -> Any:
    return 5 * np.log(np.maximum(0.3 / p, 1)) ** (1 / 0.75)


_CASE_1 = _of_the_paper("Case 1: U(0.5, 1), then GPD(0.5, 0.1) from the 17% quantile", "case1")

LAWS = {
    "case1": _CASE_1,
    "case4": _of_the_paper("Case 4: a smooth change to GPD(0.6, 0.1) at the 72% quantile", "case4"),
    "gaussian": _of_the_paper("Standard normal", "gaussian"),
    "lognormal": Law("The exponential of a standard normal", lambda p: np.exp(-special.ndtri(p))),
    "gamma": Law(
        "Gamma with shape 2", lambda p: special.gammainccinv(2, p), lambda n, rng: rng.standard_gamma(2, n)
    ),
    "weibull": Law("Weibull with shape 0.5", lambda p: np.log(p) ** 2),
    "student": Law(
        "Student's t with 4 degrees of freedom (tail shape 1/4)",
        lambda p: -special.stdtrit(4, p),
        lambda n, rng: rng.standard_t(4, n),
    ),
    "burr": Law("Burr, P(X > x) = (1 + x^1.5)^-2 (tail shape 1/3)", lambda p: (p**-0.5 - 1) ** (1 / 1.5)),
    "bounded": Law(
        "Beta(2, 4), which ends at 1 (tail shape -1/4)",
        lambda p: 1 - special.betaincinv(4, 2, p),
        lambda n, rng: rng.beta(2, 4, n),
    ),
    "late_tail": Law("Standard normal up to its 95% quantile, then GPD(0.485, 0.2)", _late_tail),
    "rain_like": Law("70% zeros, and otherwise Weibull with shape 0.75 and scale 5", _rain),
    "rounded": Law(
        "Case 1 rounded to the nearest 0.25, half its scale; the truth is the unrounded quantile",
        _CASE_1.upper_quantile,
        from_stream=lambda n, stream: np.rint(4 * _CASE_1.sample(n, stream)) / 4,
    ),
    "case2": _of_the_paper("Case 2: the law of Case 1, on other samples", "case2"),
    "case3": _of_the_paper("Case 3: as Case 1, with shape -0.05", "case3"),
    "case6": _of_the_paper("Case 6: as Case 1, with shape -0.2", "case6"),
    "case7": _of_the_paper("Case 7: as Case 1, with shape -0.3", "case7"),
    # Those of Belzile and Davison's review. The parameters of the piecewise and extended GPDs are ours.
    "weibull_075": Law("Weibull with shape 0.75", lambda p: (-np.log(p)) ** (1 / 0.75)),
    "weibull_125": Law("Weibull with shape 1.25", lambda p: (-np.log(p)) ** (1 / 1.25)),
    "gpd_heavy": Law("GPD with shape 0.15", lambda p: gpd.isf(p, 1, 0.15)),
    "gpd_light": Law("GPD with shape -0.15", lambda p: gpd.isf(p, 1, -0.15)),
    "half_t": Law(
        "Half of Student's t with 6 degrees of freedom",
        lambda p: -special.stdtrit(6, p / 2),
        lambda n, rng: np.abs(rng.standard_t(6, n)),
    ),
    "frechet": Law("Fréchet (tail shape 1/2)", lambda p: (-np.log1p(-p)) ** -0.5),
    "half_cauchy": Law("Half-Cauchy (tail shape 1)", lambda p: 1 / np.tan(np.pi * p / 2)),
    "log_pareto": Law(
        "P(X > x) = (1 + 2 log x) / x^2",
        lambda p: np.exp(special.gammainccinv(2, p) / 2),
        lambda n, rng: np.exp(rng.standard_gamma(2, n) / 2),
    ),
    "log_logistic": Law("Burr, P(X > x) = 1 / (1 + x^2)", lambda p: np.sqrt(1 / p - 1)),
    "piecewise_up": Law("GPD whose shape rises: -0.1, then 0.2 from 75%", partial(_piecewise, -0.1, 0.2)),
    "piecewise_down": Law("GPD whose shape falls: 0.4, then 0.1 from 75%", partial(_piecewise, 0.4, 0.1)),
    "extended_half": Law("Extended GPD, power 1/2: shape 0.1", partial(_extended, 0.5, 0.1)),
    "extended_three": Law("Extended GPD, power 3: shape 0.2", partial(_extended, 3, 0.2)),
    "mixture": Law("Mixture: 98% standard exponential, and 2% GPD(2, 0.3)", _mixture, _mixed),
    "tapered": Law(
        "Tapered Pareto: P(X > x) = exp((1 - x) / 100) / x",
        lambda p: 100 * special.lambertw(np.exp(0.01) / 100 / p).real,
    ),
    "heaped": Law(
        "Heaped gamma: shape 2, scale 5, rounded to 0.1 or, 30% of the time, to 5; the truth is unrounded",
        lambda p: 5 * special.gammainccinv(2, p),
        _heaped,
    ),
    "normal": Law("Standard normal", lambda p: -special.ndtri(p), lambda n, rng: rng.standard_normal(n)),
    "exponential": Law("Exponential", lambda p: -np.log(p), lambda n, rng: rng.standard_exponential(n)),
    "hybrid": Law("U(0, 1) up to its 75% quantile, then GPD(1/3, 0.1), with a continuous density", _hybrid),
}
