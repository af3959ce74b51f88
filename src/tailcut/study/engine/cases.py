"""The data of Murphy, Tawn and Varty's study: Cases 0-8, two Gaussian samples, and the River Nidd.

The order of the draws is the paper's, because resampling picks values by position.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from statistics import NormalDist
from typing import Any, Self

import numpy as np

from tailcut import datasets, gpd
from tailcut._types import FloatArray
from tailcut.streams import Stream


@dataclass(frozen=True)
class Case:
    """`n_below` values from U(0.5, 1), then `n_above` from 1 + GPD(scale, shape): equation (S.5)."""

    name: str
    n_below: int
    n_above: int
    scale: float
    shape: float
    nominal_rate: float = 5 / 6

    true_threshold = 1.0
    grid = "0(5)95"
    simulated = True

    @property
    def n(self) -> int:
        return self.n_below + self.n_above

    @property
    def rate(self) -> float:
        """The probability of exceeding the true threshold."""
        return self.nominal_rate

    @property
    def mode(self) -> float:
        return 1.0

    @property
    def below(self) -> str:
        """The law below the threshold, in the notation of the paper's Table 1."""
        return "U(0.5, 1.0)" if self.n_below else "none"

    def resized(self, n: int) -> Self:
        """The same law at another sample size."""
        n_above = round(n * self.rate)
        return replace(self, n_below=n - n_above, n_above=n_above)

    def sample(self, stream: Stream) -> FloatArray:
        below = 0.5 + 0.5 * stream.uniform(self.n_below)
        return np.concatenate([below, 1 + gpd.sample(self.n_above, self.scale, self.shape, stream)])

    def density(self, x: Any) -> FloatArray:
        x = np.asarray(x, dtype=np.float64)
        tail = self.rate * gpd.pdf(np.maximum(x - 1, 0), self.scale, self.shape)
        return np.where(x > 1, tail, self._density_below(x))

    def true_quantile(self, probability: Any) -> Any:
        """The level that one value exceeds with this probability."""
        p = np.asarray(probability, dtype=np.float64)
        tail = 1 + gpd.isf(np.minimum(p / self.rate, 1), self.scale, self.shape)
        if np.all(p <= self.rate):
            return tail
        return np.where(p <= self.rate, tail, self._quantile_below(1 - p))[()]

    def _density_below(self, x: FloatArray) -> FloatArray:
        return np.where(x >= 0.5, 2 * (1 - self.rate), 0.0)

    def _quantile_below(self, level: FloatArray) -> FloatArray:
        return 0.5 + 0.5 * level / (1 - self.rate)


@dataclass(frozen=True)
class ThinnedCase(Case):
    """A GPD from 0, each value kept only if it exceeds a Beta(1, 2) value: equation (S.6).

    Nothing above 1 is lost, so the excesses of 1 are GPD(scale, shape).
    """

    @property
    def scale_at_zero(self) -> float:
        return self.scale - self.shape

    @cached_property
    def _share_kept(self) -> float:
        return float(self._kept_below(np.array(1.0)) + gpd.sf(1.0, self.scale_at_zero, self.shape))

    @property
    def rate(self) -> float:
        return float(gpd.sf(1.0, self.scale_at_zero, self.shape)) / self._share_kept

    @property
    def mode(self) -> float:
        """The lower root of (1 - shape) x^2 - 2 (1 + s) x + 2 s, where s is the scale at zero."""
        s = self.scale_at_zero
        return (1 + s - math.sqrt((1 + s) ** 2 - 2 * s * (1 - self.shape))) / (1 - self.shape)

    @property
    def below(self) -> str:
        return f"GPD_p({self.scale_at_zero:g}, {self.shape:g})"

    def sample(self, stream: Stream) -> FloatArray:
        # Four proposals a value leave over twice as many as are needed on each side of 1.
        proposals = max(4 * self.n, 1000)
        y = gpd.sample(proposals, self.scale_at_zero, self.shape, stream)
        bar = stream.beta_1_2(proposals)
        above, below = y[y > 1], y[(bar < y) & (y <= 1)]
        above = above[stream.without_replacement(above.size, self.n_above)]
        below = below[stream.without_replacement(below.size, self.n_below)]
        return np.concatenate([below, above])

    def _kept(self, x: FloatArray) -> FloatArray:
        return gpd.pdf(x, self.scale_at_zero, self.shape) * x * (2 - x)

    def _kept_below(self, x: FloatArray) -> FloatArray:
        nodes, weights = np.polynomial.legendre.leggauss(24)
        return self._kept(x[..., None] * (nodes + 1) / 2) @ weights * x / 2

    def _density_below(self, x: FloatArray) -> FloatArray:
        return self._kept(np.clip(x, 0, 1)) / self._share_kept

    def _quantile_below(self, level: FloatArray) -> FloatArray:
        low = np.zeros_like(level)
        for halving in range(1, 54):
            middle = np.asarray(low + 0.5**halving)
            low = np.where(self._kept_below(middle) / self._share_kept <= level, middle, low)
        return low


@dataclass(frozen=True)
class Gaussian:
    """Standard normal values, which have no true threshold."""

    name: str
    n: int
    grid: str

    true_threshold = None
    mode = 0.0
    simulated = True

    def resized(self, n: int) -> Self:
        """The same law at another sample size."""
        return replace(self, n=n)

    def sample(self, stream: Stream) -> FloatArray:
        return stream.normal(self.n)

    def density(self, x: Any) -> FloatArray:
        return np.exp(-0.5 * np.square(x)) / math.sqrt(2 * math.pi)

    def true_quantile(self, probability: Any) -> Any:
        """The level that one value exceeds with this probability."""
        return -np.vectorize(NormalDist().inv_cdf, otypes=[float])(probability)[()]


@dataclass(frozen=True)
class Nidd:
    """The River Nidd's peaks: one replicate, with no known truth."""

    name: str = "nidd"

    true_threshold = None
    mode = None
    grid = "0(1)93"
    simulated = False
    r_seed = 11111

    @property
    def n(self) -> int:
        return datasets.nidd().size

    def sample(self, stream: Stream) -> FloatArray:
        return datasets.nidd()


_ALL = (
    Case("case0", 0, 1000, 0.5, 0.1, nominal_rate=1.0),
    Case("case1", 200, 1000, 0.5, 0.1),
    Case("case2", 80, 400, 0.5, 0.1),
    Case("case3", 400, 2000, 0.5, -0.05),
    ThinnedCase("case4", 721, 279, 0.6, 0.1),
    Case("case5", 20, 100, 0.5, 0.1),
    Case("case6", 200, 1000, 0.5, -0.2),
    Case("case7", 200, 1000, 0.5, -0.3),
    Case("case8", 3333, 16667, 0.5, 0.1),
    Gaussian("gaussian", 2000, "50(5)95"),
    Gaussian("gaussian_large", 20000, "50(0.5)95"),
    Nidd(),
)
SCENARIOS: dict[str, Any] = {scenario.name: scenario for scenario in _ALL}
