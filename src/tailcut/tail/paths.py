"""Weighted draws of a whole tail, and what follows from them."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from tailcut._types import FloatArray
from tailcut.kernels.tail_paths import depths_at, levels_at


@dataclass(frozen=True, eq=False)
class Paths:
    """Piecewise generalised Pareto tails. The first four arrays have a row a piece and a column a draw.

    Attributes
    ----------
    levels, depths, scales : ndarray
        The level, -log S and the reciprocal hazard where each piece starts.
    shapes : ndarray
        Each piece's shape.
    weights : ndarray
        The draws' weights, which sum to 1.
    origin, unit : float
        A level in the data's unit is `origin + unit * level`. The methods take and give the data's unit.
    """

    levels: FloatArray
    depths: FloatArray
    scales: FloatArray
    shapes: FloatArray
    weights: FloatArray
    origin: float
    unit: float

    @property
    def effective_draws(self) -> float:
        """How many equally weighted draws these are worth."""
        return float(1 / (self.weights @ self.weights))

    def level(self, probability: float) -> FloatArray:
        """Each draw's level that one value exceeds with `probability`."""
        return self.origin + self.unit * self._level(probability)

    def probability(self, level: float) -> FloatArray:
        """Each draw's probability that one value exceeds `level`."""
        return np.exp(-self._depth((level - self.origin) / self.unit)[0])

    def quantiles(self, drawn: FloatArray, shares: ArrayLike) -> FloatArray:
        """The posterior quantiles at `shares` of a quantity that has one value in `drawn` for each draw."""
        order = np.argsort(drawn)
        return drawn[order[np.searchsorted(np.cumsum(self.weights[order])[:-1], shares)]]

    def predictive_level(self, probability: float) -> float:
        """The level whose probability of being exceeded, averaged over the draws, is `probability`."""
        drawn = self._level(probability)
        low, level, high = self.quantiles(drawn, [1e-9, 0.7, 1 - 1e-9]).tolist()
        # Newton's method on the log of the mean probability, kept within a shrinking bracket.
        for _ in range(200):
            depths, hazards = self._depth(level)
            ratios = self.weights * np.exp(np.minimum(-math.log(probability) - depths, 300))
            ratio, slope = float(ratios.sum()), float(ratios @ hazards)
            if abs(ratio - 1) < 1e-9 or not high - low > 1e-14 * abs(level):
                break
            low, high = (level, high) if ratio > 1 else (low, level)
            level += math.log(ratio) * ratio / slope if slope > 0 else math.inf
            if not low < level < high:
                level = math.sinh((math.asinh(low) + math.asinh(min(high, 1e300))) / 2)
        return self.origin + self.unit * level

    def _level(self, probability: float) -> FloatArray:
        return levels_at(self.levels, self.depths, self.scales, self.shapes, -math.log(probability))

    def _depth(self, level: float) -> tuple[FloatArray, FloatArray]:
        return depths_at(self.levels, self.depths, self.scales, self.shapes, float(level))
