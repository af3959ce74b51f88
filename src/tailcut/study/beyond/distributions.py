"""The bench's distributions. The list and its parameters were fixed before any method was run on them."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from tailcut import gpd
from tailcut._types import FloatArray
from tailcut.streams import Stream
from tailcut.study.scenarios import SCENARIOS


@dataclass(frozen=True)
class Distribution:
    """A source of samples of any size, with its true tail."""

    description: str
    sample: Callable[[int, Stream], FloatArray]
    upper_quantile: Callable[[Any], Any]
    """The level that one value exceeds with this probability."""


def _of_the_paper(description: str, name: str) -> Distribution:
    scenario = SCENARIOS[name]
    return Distribution(
        description, lambda n, stream: scenario.resized(n).sample(stream), scenario.true_quantile
    )


def _by_inversion(description: str, upper_quantile: Callable[[Any], Any]) -> Distribution:
    return Distribution(description, lambda n, stream: upper_quantile(stream.uniform(n)), upper_quantile)


def _late_tail(p: Any) -> Any:
    rate = 0.05
    start = -special.ndtri(rate)
    scale = rate * math.sqrt(2 * math.pi) * math.exp(start**2 / 2)  # so that the density has no jump
    return np.where(p < rate, start + gpd.isf(np.minimum(p / rate, 1), scale, 0.2), -special.ndtri(p))


def _rain(p: Any) -> Any:
    return 5 * np.log(np.maximum(0.3 / p, 1)) ** (1 / 0.75)


_CASE_1 = _of_the_paper("Case 1: U(0.5, 1), then GPD(0.5, 0.1) from the 17% quantile", "case1")

DISTRIBUTIONS = {
    "case1": _CASE_1,
    "case4": _of_the_paper("Case 4: a smooth change to GPD(0.6, 0.1) at the 72% quantile", "case4"),
    "gaussian": _of_the_paper("Standard normal", "gaussian"),
    "lognormal": _by_inversion("The exponential of a standard normal", lambda p: np.exp(-special.ndtri(p))),
    "gamma": Distribution(
        "Gamma with shape 2",
        lambda n, stream: stream.generator().standard_gamma(2, n),
        lambda p: special.gammainccinv(2, p),
    ),
    "weibull": _by_inversion("Weibull with shape 0.5", lambda p: np.log(p) ** 2),
    "student": Distribution(
        "Student's t with 4 degrees of freedom (tail shape 1/4)",
        lambda n, stream: stream.generator().standard_t(4, n),
        lambda p: -special.stdtrit(4, p),
    ),
    "burr": _by_inversion(
        "Burr, P(X > x) = (1 + x^1.5)^-2 (tail shape 1/3)", lambda p: (p**-0.5 - 1) ** (1 / 1.5)
    ),
    "bounded": Distribution(
        "Beta(2, 4), which ends at 1 (tail shape -1/4)",
        lambda n, stream: stream.generator().beta(2, 4, n),
        lambda p: 1 - special.betaincinv(4, 2, p),
    ),
    "late_tail": _by_inversion("Standard normal up to its 95% quantile, then GPD(0.485, 0.2)", _late_tail),
    "rain_like": _by_inversion("70% zeros, and otherwise Weibull with shape 0.75 and scale 5", _rain),
    "rounded": Distribution(
        "Case 1 rounded to the nearest 0.25, half its scale; the truth is the unrounded quantile",
        lambda n, stream: np.rint(4 * _CASE_1.sample(n, stream)) / 4,
        _CASE_1.upper_quantile,
    ),
}
