"""Maximum likelihood in Northrop and Coleman's (2014) multiple-threshold model, their equation (5).

The parameters are the log scale at each threshold, and the top shape. A piece involves only two of them, so
the Hessian is tridiagonal and a damped Newton step costs one pass over the data.
"""

import math

import numpy as np

from tailcut._types import FloatArray
from tailcut.kernels.compiler import kernel, step
from tailcut.kernels.piecewise_hazard import cumulative_hazard

_MAX_STEPS = 400
_TOLERANCE = 1e-9  # the fall in the negative log-likelihood that one more step would bring
_LONGEST_MOVE = 1.0
_COLLAPSE = -25.0  # a log scale, relative to its start, at which the density has become a spike


@step(allocates=False)
def _evaluate(y: FloatArray, knots: FloatArray, uniform_top: bool, state: FloatArray) -> float:
    """The negative log-likelihood at state[0]. Fills in its gradient, and its Hessian's two diagonals."""
    n, m = y.size, knots.size
    for j in range(m + 1):
        state[1, j], state[2, j], state[3, j] = 0.0, 0.0, 0.0
    total = 0.0
    i = 0
    for j in range(m):
        top = j + 1 == m
        scale = math.exp(state[0, j])
        if top and uniform_top:
            state[1, j] += n - i
            state[2, m] = 1.0
            return total + (n - i) * state[0, j]
        if top:
            end, width, rise, shape = np.inf, np.inf, 1.0, state[0, m]
            if shape <= -1.0 or scale + shape * (y[n - 1] - knots[j]) <= 0.0:
                return np.inf
        else:
            end, rise = knots[j + 1], math.exp(state[0, j + 1] - state[0, j])
            width = (end - knots[j]) / scale
            shape = (rise - 1.0) / width
        # Derivatives in this piece's scale (a, each times the scale) and shape (x).
        a, x, aa, ax, xx = 0.0, 0.0, 0.0, 0.0, 0.0
        while i < n and y[i] <= end:
            z = (y[i] - knots[j]) / scale
            growth = 1.0 + shape * z if top else (end - y[i]) / (end - knots[j]) + rise * z / width
            hazard, slope, bend = cumulative_hazard(z, shape, growth)
            r = 1.0 / growth
            total += state[0, j] + (1.0 + shape) * hazard
            a += (1.0 - z) * r
            x += z * r - slope
            aa += (z * (1.0 + growth) - 1.0) * r * r
            ax += z * (z - 1.0) * r * r
            xx += bend - z * z * r * r
            i += 1
        lower, upper = 0.0, 1.0  # the shape's derivatives in the two parameters
        if not top:
            hazard, slope, bend = cumulative_hazard(width, shape, rise)
            above, g = n - i, width / rise
            total += above * hazard
            a -= above * g
            x -= above * slope
            aa += above * g * (1.0 + rise) / rise
            ax += above * g * g
            xx += above * bend
            lower, upper = -1.0 / width, rise / width
        state[1, j] += a + lower * x
        state[2, j] += aa + lower * (2.0 * ax + lower * xx) + a + lower * x
        state[3, j] = upper * (ax + lower * xx)
        state[1, j + 1] = upper * x
        state[2, j + 1] = upper * upper * xx + (0.0 if top else upper * x)
    return total


@step(allocates=False)
def _newton_move(state: FloatArray, free: int, damping: float, move: FloatArray, pivots: FloatArray) -> float:
    """Solve for the first `free` parameters. Returns the promised fall, or -1 if not definite."""
    fall = 0.0
    for j in range(free):
        pivots[j], move[j] = state[2, j] + damping, -state[1, j]
        if j > 0:
            pivots[j] -= state[3, j - 1] * state[3, j - 1] / pivots[j - 1]
            move[j] -= state[3, j - 1] * move[j - 1] / pivots[j - 1]
        if not pivots[j] > 0.0:
            return -1.0
        fall += 0.5 * move[j] * move[j] / pivots[j]
    for j in range(move.size - 1, -1, -1):
        if j >= free:
            move[j] = 0.0
        else:
            move[j] = (move[j] - (state[3, j] * move[j + 1] if j + 1 < free else 0.0)) / pivots[j]
    return fall


@kernel
def climb(y: FloatArray, knots: FloatArray, uniform_top: bool, parameters: FloatArray) -> tuple[float, bool]:
    """The log-likelihood reached uphill of `parameters`, and whether it is a maximum. If so, they move there.

    `y` are rising excesses; `knots` are the thresholds less the lowest, and the last is below the largest
    excess. With `uniform_top` the top shape is held at -1; otherwise it stays above -1.
    """
    m = knots.size
    here, trial = np.empty((4, m + 1)), np.empty((4, m + 1))
    move, pivots = np.empty(m + 1), np.empty(m + 1)
    floor = math.log(y[y.size - 1] - knots[m - 1]) if uniform_top else -np.inf
    for j in range(m + 1):
        here[0, j] = parameters[j]
    here[0, m - 1] = max(here[0, m - 1], floor)
    value = _evaluate(y, knots, uniform_top, here)
    if not value < np.inf:
        return -np.inf, False
    damping = 0.0
    for _ in range(_MAX_STEPS):
        held = here[0, m - 1] <= floor and here[1, m - 1] >= 0.0
        free = m - 1 if held else m if uniform_top else m + 1
        if 0.0 <= _newton_move(here, free, 1e-7, move, pivots) < _TOLERANCE:
            for j in range(m + 1):
                parameters[j] = here[0, j]
            return -value, True
        found = np.inf
        if _newton_move(here, free, damping, move, pivots) >= 0.0:
            longest = _LONGEST_MOVE
            for j in range(m + 1):
                longest = max(longest, abs(move[j]))
            for j in range(m + 1):
                trial[0, j] = here[0, j] + move[j] * (_LONGEST_MOVE / longest)
                if j < m and trial[0, j] - parameters[j] < _COLLAPSE:
                    return -value, False
            trial[0, m - 1] = max(trial[0, m - 1], floor)
            found = _evaluate(y, knots, uniform_top, trial)
        if found <= value:
            here, trial, value = trial, here, found
            damping *= 0.1
        elif damping > 1e14:
            break
        else:
            damping = max(10.0 * damping, 1e-3)
    return -value, False
