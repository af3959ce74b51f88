"""What a posterior predicts: the paper's equations (9), (17) and (18)."""

import math
from abc import ABC, abstractmethod
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tailcut._checks import check_number, check_probability, check_sample
from tailcut._types import FloatArray


class Predictive(ABC):
    """The predictions of one posterior, or of a mixture. They average distribution functions over the draws.

    Below its threshold a model has no form of its own, so there it follows the sample's values.
    Each method takes one number or a sequence as its first argument, and answers in kind.
    """

    sorted_x: FloatArray
    years: float | None

    @abstractmethod
    def _chance_of_passing(self, level: float, count: float) -> float:
        """The chance that the largest of `count` new observations exceeds `level`."""

    def maximum_cdf(self, level: ArrayLike, *, period: float) -> Any:
        """The chance that no observation in `period` years exceeds `level`.

        Parameters
        ----------
        level : array_like
            In the data's unit.
        period : float
            In years.

        Returns
        -------
        float or numpy.ndarray
        """
        count = self._per_year() * check_number(period, "period", positive=True)
        return _in_kind(level, [1 - self._chance_of_passing(z, count) for z in _values(level, "level")])

    def maximum_quantile(self, period: ArrayLike, *, probability: float = 0.5) -> Any:
        """The median of the largest observation in `period` years, or another of its quantiles.

        Parameters
        ----------
        period : array_like
            In years.
        probability : float, default 0.5
            The chance that the largest observation stays below the answer.

        Returns
        -------
        float or numpy.ndarray
        """
        chance, per_year = 1 - check_probability(probability, "probability"), self._per_year()
        counts = [per_year * check_number(n, "period", positive=True) for n in _values(period, "period")]
        return _in_kind(period, [self._level_passed(chance, count) for count in counts])

    def return_level(self, period: ArrayLike) -> Any:
        """The predictive return level: one year's maximum exceeds it with chance 1 / `period`.

        Parameters
        ----------
        period : array_like
            In years, and above 1.

        Returns
        -------
        float or numpy.ndarray
        """
        periods, per_year = _values(period, "period"), self._per_year()
        if min(periods) <= 1:
            raise ValueError(f"a predictive return level needs a period above 1 year, not {min(periods):g}")
        return _in_kind(period, [self._level_passed(1 / n, per_year) for n in periods])

    def level_exceeded(self, probability: ArrayLike) -> Any:
        """The level that one new observation exceeds with this chance. It does not need `years`.

        Parameters
        ----------
        probability : array_like
            Strictly between 0 and 1.

        Returns
        -------
        float or numpy.ndarray
        """
        chances = [check_probability(p, "probability") for p in _values(probability, "probability")]
        return _in_kind(probability, [self._level_passed(chance, 1.0) for chance in chances])

    def _per_year(self) -> float:
        if self.years is None:
            raise ValueError("a period needs the length of the record: give years= along with the sample")
        return self.sorted_x.size / self.years

    def _level_passed(self, chance: float, count: float) -> float:
        """The inverse of `_chance_of_passing`: infinite if it is beyond the range of floating point."""
        from scipy.optimize import brentq

        top = float(self.sorted_x[-1])
        spread = top - float(self.sorted_x[0])

        # On this scale a search takes a few steps, however heavy the tail.
        def surplus(position: float) -> float:
            return self._chance_of_passing(top + spread * math.sinh(position), count) - chance

        farthest = 690 - max(math.log(spread), 0.0)
        side = 1.0 if surplus(0.0) > 0 else -1.0
        near, far = 0.0, side
        while (surplus(far) > 0) == (side > 0):
            if abs(far) >= farthest:
                return side * math.inf
            near, far = far, side * min(2 * abs(far), farthest)
        return top + spread * math.sinh(brentq(surplus, near, far, xtol=1e-15, rtol=1e-10, maxiter=500))


def _values(given: ArrayLike, name: str) -> list[float]:
    return check_sample([given] if np.ndim(given) == 0 else given, name).tolist()


def _in_kind(given: ArrayLike, answers: list[float]) -> Any:
    return answers[0] if np.ndim(given) == 0 else np.array(answers)
