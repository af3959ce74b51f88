"""Northrop and Coleman's (2014) score statistic, their equation (7).

There the reciprocal of the hazard is continuous and linear between thresholds. The statistic does not
depend on the parameters chosen, so we take that function's relative change at each threshold, and the top
shape. The expected information is then the mean square of the log hazard's gradient: tridiagonal, well
conditioned, free of the unit, and regular at shape 0.

Under the null let e be the cumulative hazard since a piece began, and g = (1 - exp(-shape e)) / shape. The
gradient is 1 - g / g_end for the threshold below and g / g_end for the one above; in the top piece, 1 and g.
"""

import math

import numpy as np

from tailcut._types import FloatArray
from tailcut.kernels.compiler import kernel, step
from tailcut.kernels.piecewise_hazard import cumulative_hazard

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)
_PANEL = 2.0  # the integrands' exponents change by no more than this across a panel


@step(allocates=False)
def _moments(length: float, shape: float) -> tuple[float, float]:
    """The integrals of g and g^2 against exp(-e), from 0 to `length`. Their closed forms cancel badly."""
    panels = 1 + int(length * (1.0 + 2.0 * abs(shape)) / _PANEL)
    half = 0.5 * length / panels
    first, second = 0.0, 0.0
    for panel in range(panels):
        for node in range(_NODES.size):
            e = half * (2 * panel + 1 + _NODES[node])
            g = -math.expm1(-shape * e) / shape if abs(shape) > 1e-100 else e
            mass = half * _WEIGHTS[node] * math.exp(-e)
            first += mass * g
            second += mass * g * g
    return first, second


@kernel
def score_statistic(y: FloatArray, knots: FloatArray, scale: float, shape: float) -> float:
    """The statistic for rising excesses `y`, given their GPD fit, whose shape must be above -1/2.

    `knots` are the thresholds less the lowest: they rise from 0, and the last is below the largest excess.
    """
    n, m = y.size, knots.size
    expected = float(n)  # above this piece's threshold
    score, pivot, statistic = 0.0, 0.0, 0.0  # what the pieces below leave to this threshold, once eliminated
    i = 0
    for j in range(m):
        local = scale + shape * knots[j]
        end = knots[j + 1] if j + 1 < m else np.inf
        constant, linear = 0.0, 0.0  # the scores in the directions 1 and g
        while i < n and y[i] <= end:
            z = (y[i] - knots[j]) / local
            e, area, _ = cumulative_hazard(z, shape, 1.0 + shape * z)
            constant += e - 1.0
            linear += area - z / (1.0 + shape * z)
            i += 1
        if j + 1 < m:
            z = (end - knots[j]) / local
            length, area, _ = cumulative_hazard(z, shape, 1.0 + shape * z)
            g_end = z / (1.0 + shape * z)
            first, second = _moments(length, shape)
            first, second = first / g_end, second / (g_end * g_end)
            upper_score = (linear + (n - i) * area) / g_end
            score += constant + (n - i) * length - upper_score
            pivot += expected * (-math.expm1(-length) - 2.0 * first + second)
            shared, upper = expected * (first - second), expected * second
            expected *= math.exp(-length)
        else:
            upper_score = linear
            score += constant
            pivot += expected
            shared = expected / (1.0 + shape)
            upper = 2.0 * shared / (1.0 + 2.0 * shape)
        statistic += score * score / pivot
        score, pivot = upper_score - score * shared / pivot, upper - shared * shared / pivot
    return statistic + score * score / pivot
