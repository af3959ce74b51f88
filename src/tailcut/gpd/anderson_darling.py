"""The Anderson-Darling test that excesses are GPD, with both parameters fitted by maximum likelihood.

The statistic's null distribution depends on the shape and on the number of excesses. The package ships a
table of its quantiles, which `snakemake anderson_darling_table` simulates.
"""

import math
from functools import cache
from pathlib import Path

import numpy as np

from tailcut._types import FloatArray
from tailcut.gpd.functions import sample
from tailcut.kernels.fit import maximum_likelihood
from tailcut.streams import Stream

TABLE_FILE = Path(__file__).parents[1] / "data" / "anderson_darling.csv"
MIN_EXCESSES = 10

_VALUES_AT_ONCE = 100_000


def statistic(y: FloatArray) -> tuple[float, float]:
    """A^2 and the fitted shape, for rising excesses.

    A fit at shape -1 ends at the largest excess, where A^2 would be infinite. The others are tested alone.
    """
    scale, shape, at_boundary = maximum_likelihood(y)
    reduced = (y[:-1] if at_boundary else y) / scale
    n, weights = reduced.size, np.arange(1.0, 2 * reduced.size, 2)
    with np.errstate(divide="ignore"):
        log_survival = -np.log1p(np.maximum(shape * reduced, -1)) / shape if shape else -reduced
        terms = np.log(-np.expm1(log_survival)) + log_survival[::-1]
    return float(-n - weights @ terms / n), shape


def null_statistics(size: int, shape: float, n_simulations: int, stream: Stream) -> FloatArray:
    """A^2 of GPD samples of this size and shape. It does not depend on the scale."""
    values: list[float] = []
    while (lacking := n_simulations - len(values)) > 0:
        rows = min(lacking, max(_VALUES_AT_ONCE // size, 1))
        samples = np.sort(sample(rows * size, 1.0, shape, stream).reshape(rows, size))
        values += [statistic(y)[0] for y in samples]
    return np.array(values)


def simulated_p_value(value: float, size: int, shape: float, n_simulations: int, stream: Stream) -> float:
    """The parametric bootstrap's p-value. The observed value counts as half a tie, so it is never 0 or 1."""
    larger = np.count_nonzero(null_statistics(size, shape, n_simulations, stream) >= value)
    return (larger + 0.5) / (n_simulations + 1)


def table_p_value(value: float, size: int, shape: float) -> float:
    """The p-value by interpolation in the table. A size or shape beyond the table takes the nearest in it."""
    sizes, shapes, p, log_quantiles = _table()
    row = _between(log_quantiles, -(sizes**-0.5), -(size**-0.5))
    quantiles = np.exp(_between(row, shapes, shape))
    if value >= quantiles[-1]:
        # The statistic is near a weighted sum of chi-squared variables, so its tail is exponential.
        decay = math.log(p[-3] / p[-1]) / (quantiles[-1] - quantiles[-3])
        return float(p[-1] * math.exp(-decay * (value - quantiles[-1])))
    log_odds = np.interp(math.log(value), np.log(quantiles), np.log(p / (1 - p)))
    return 1 / (1 + math.exp(-log_odds))


def _between(rows: FloatArray, places: FloatArray, place: float) -> FloatArray:
    position = float(np.interp(place, places, np.arange(places.size)))
    below = min(int(position), places.size - 2)
    return rows[below] + (position - below) * (rows[below + 1] - rows[below])


@cache
def _table() -> tuple[FloatArray, FloatArray, FloatArray, FloatArray]:
    """The sizes, the shapes, the falling p-values, and the log of the statistic at each of the three."""
    header, *lines = TABLE_FILE.read_text(encoding="utf-8").splitlines()
    rows = np.loadtxt(lines, delimiter=",")
    sizes, shapes = np.unique(rows[:, 0]), np.unique(rows[:, 1])
    p = np.array(header.split(",")[2:], dtype=np.float64)
    return sizes, shapes, p, np.log(rows[:, 2:]).reshape(sizes.size, shapes.size, p.size)
