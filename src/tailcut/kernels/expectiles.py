"""Regression expectiles that leave a given number of points above them: Minkah and de Wet, (6) and (7)."""

import math

import numpy as np

from tailcut._types import FloatArray, IntArray
from tailcut.kernels.compiler import kernel, step
from tailcut.kernels.normal_equations import dot, least_squares, residuals_from

MAX_LOGIT = 32.0


@step
def _asymmetric_loss(residuals: FloatArray, upper: float, lower: float) -> float:
    total = 0.0
    for i in range(residuals.size):
        total += residuals[i] * residuals[i] * (upper if residuals[i] > 0.0 else lower)
    return total


@step
def _expectile(
    y: FloatArray, design: FloatArray, logit: float, curve: FloatArray, residuals: FloatArray
) -> int:
    """Move `curve` and its residuals to the expectile whose level has this logit.

    Newton's method, which here is reweighted least squares, and is exact once no point changes
    side. Returns the number of points above the curve, or -1 on failure.
    """
    upper, lower = 1.0 / (1.0 + math.exp(-logit)), 1.0 / (1.0 + math.exp(logit))
    weights, change = np.empty(y.size), np.empty(curve.size)
    for iteration in range(200):
        for i in range(y.size):
            weights[i] = upper if residuals[i] > 0.0 else lower
        # Full steps can cycle, so after a few they must lower the loss.
        loss = _asymmetric_loss(residuals, upper, lower) if iteration >= 6 else np.inf
        if not least_squares(design, residuals, weights, change):
            return -1
        for m in range(curve.size):
            curve[m] += change[m]
        above = residuals_from(y, design, curve, residuals)
        crossed = 0
        for i in range(y.size):
            crossed += weights[i] != (upper if residuals[i] > 0.0 else lower)
        if crossed == 0 or dot(change, change) <= 1e-20 * dot(curve, curve):
            return above
        for _ in range(40):
            if iteration < 6 or _asymmetric_loss(residuals, upper, lower) <= loss * (1 + 1e-12):
                break
            for m in range(curve.size):
                change[m] *= 0.5
                curve[m] -= change[m]
            residuals_from(y, design, curve, residuals)
    return -1


@kernel
def expectile_curves(
    y: FloatArray, design: FloatArray, counts: IntArray, given_level: float
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """For each count, a regression expectile with that many points above it.

    Takes and returns what `quantile_curves` does. A short range of levels leaves each count. The one
    taken is the first that bisection on the logit meets, so it does not depend on other counts.
    """
    terms, n = design.shape
    levels = np.full(counts.size, np.nan)
    curves, residuals = np.zeros((counts.size, terms)), np.zeros((counts.size, n))
    # Every count's bisection starts alike: keep the last one's trials and reuse those that recur.
    depth = 60
    tried, tried_above = np.full(depth, np.nan), np.zeros(depth, np.int64)
    tried_curves = np.zeros((depth, terms))
    for row in range(counts.size):
        curve, residual = curves[row], residuals[row]
        low, high, logit = -np.inf, np.inf, 0.0
        if counts[row] == 0:
            logit = math.log(given_level / (1.0 - given_level))
        stale = True
        for trial in range(depth):
            if tried[trial] != logit:
                if stale:
                    residuals_from(y, design, curve, residual)
                    stale = False
                tried[trial] = logit
                tried_above[trial] = _expectile(y, design, logit, curve, residual)
                for m in range(terms):
                    tried_curves[trial, m] = curve[m]
            else:
                stale = True
                for m in range(terms):
                    curve[m] = tried_curves[trial, m]
            above = tried_above[trial]
            if above < 0:
                break
            if counts[row] == 0 or above == counts[row] or (above < counts[row] and logit - low < 1e-7):
                levels[row] = 1.0 / (1.0 + math.exp(-logit))
                break
            if above > counts[row]:
                low = logit
            else:
                high = logit
            if high - low < 1e-7:
                logit = high
            elif high == np.inf:
                logit = low + 2.0
            elif low == -np.inf:
                logit = high - 2.0
            else:
                logit = 0.5 * (low + high)
            if abs(logit) > MAX_LOGIT:
                break
        residuals_from(y, design, curve, residual)
    return levels, curves, residuals
