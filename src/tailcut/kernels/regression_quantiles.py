"""Regression quantiles that leave a given number of points above them: Minkah and de Wet, (4) and (5).

The minimum is at a vertex: a curve through as many points (the basis) as there are terms. `edges[j]` is the
change of coefficients that lifts the curve by one at the j-th of these points and holds it at the others.
"""

import numpy as np

from tailcut._types import FloatArray, IntArray
from tailcut.kernels.compiler import kernel, step
from tailcut.kernels.normal_equations import dot, predict, residuals_from

# Ties are broken by adding this much of a fixed pattern to the response.
INFINITESIMAL = 1e-150
MAX_PIVOTS = 10_000


@step
def _exchange(design: FloatArray, basis: IntArray, edges: FloatArray, slot: int, point: int) -> None:
    """Put `point` in the basis in place of entry `slot`."""
    terms = basis.size
    lifts = np.zeros(terms)
    for j in range(terms):
        for m in range(terms):
            lifts[j] += edges[j, m] * design[m, point]
    for m in range(terms):
        edges[slot, m] /= lifts[slot]
        for j in range(terms):
            if j != slot:
                edges[j, m] -= lifts[j] * edges[slot, m]
    basis[slot] = point


@step
def _through(values: FloatArray, basis: IntArray, edges: FloatArray, curve: FloatArray) -> None:
    """Write the coefficients of the curve that takes `values` at the basis."""
    for m in range(basis.size):
        curve[m] = 0.0
        for j in range(basis.size):
            curve[m] += edges[j, m] * values[basis[j]]


@step
def _refresh(design: FloatArray, basis: IntArray, edges: FloatArray) -> None:
    """Exchange each basis point for itself, which clears the rounding gathered in `edges`."""
    for slot in range(basis.size):
        _exchange(design, basis, edges, slot, basis[slot])


@step
def _weighted_select(
    times: FloatArray, weights: FloatArray, points: IntArray, count: int, mass: float
) -> int:
    """Return the point at which the weights, added in order of time, first reach `mass`."""
    found = -1
    while count > 0:
        middle = count // 2
        cut, at_cut = times[middle], points[middle]
        before = tied = 0.0
        for i in range(count):
            before += weights[i] if times[i] < cut else 0.0
            tied += weights[i] if times[i] == cut else 0.0
        found = at_cut
        if before < mass <= before + tied:
            break
        side = 1.0
        if mass <= before:
            side = -1.0
        else:
            mass -= before + tied
        kept = 0
        for i in range(count):
            time = times[i]
            times[kept], weights[kept], points[kept] = time, weights[i], points[i]
            kept += side * (time - cut) > 0.0
        count = kept
    return found


@step
def _optimal_vertex(
    y: FloatArray, pattern: FloatArray, design: FloatArray, level: float, basis: IntArray, edges: FloatArray
) -> tuple[int, float, float]:
    """Move the basis to the regression quantile at `level`, by the simplex method.

    Returns the number of points above it (-1 on failure), with ties broken, and the least and
    greatest level at which it is optimal.
    """
    terms, n = design.shape
    residuals, lifts, times, weights = np.empty(n), np.empty(n), np.empty(n), np.empty(n)
    points = np.empty(n, np.int64)
    curve, totals, below = np.empty(terms), np.zeros(terms), np.empty(terms)
    for m in range(terms):
        for i in range(n):
            totals[m] += design[m, i]
    tolerance = 1e-9 + 1e-13 * n
    for _ in range(MAX_PIVOTS):
        _refresh(design, basis, edges)
        _through(y, basis, edges, curve)
        residuals_from(y, design, curve, residuals)
        _through(pattern, basis, edges, curve)
        predict(design, curve, lifts)
        for i in range(n):
            tie = INFINITESIMAL * (pattern[i] - lifts[i])
            residuals[i] = residuals[i] if residuals[i] != 0.0 else tie
        for j in range(terms):
            residuals[basis[j]] = 0.0
        above = 0
        for i in range(n):
            weights[i] = 1.0 if residuals[i] < 0.0 else 0.0
            above += residuals[i] > 0.0
        for m in range(terms):
            below[m] = dot(design[m], weights)

        # Along edge j the loss has slope 1 - pull upwards and pull downwards, where
        # pull = level * total - under. The vertex is optimal while every pull is in [0, 1].
        slot, descent, direction = -1, tolerance, 0.0
        lowest, highest = 0.0, 1.0
        for j in range(terms):
            total, under = dot(edges[j], totals), dot(edges[j], below)
            pull = level * total - under
            if max(pull - 1.0, -pull) > descent:
                slot, descent = j, max(pull - 1.0, -pull)
                direction = 1.0 if pull > 1.0 else -1.0
            if abs(total) > tolerance:
                lowest = max(lowest, min(under / total, (under + 1.0) / total))
                highest = min(highest, max(under / total, (under + 1.0) / total))
        if slot < 0:
            return above, lowest, highest

        # Each point that the curve crosses adds to the slope: stop where it turns positive.
        predict(design, edges[slot], lifts)
        count = 0
        for i in range(n):
            lift = direction * lifts[i]
            times[count], weights[count], points[count] = residuals[i] / lift, abs(lift), i
            count += (residuals[i] * lift > 0.0) & (abs(lift) > 1e-10)
        point = _weighted_select(times, weights, points, count, descent - 0.5 * tolerance)
        if point < 0:
            break
        _exchange(design, basis, edges, slot, point)
    return -1, np.nan, np.nan


@step
def _first_vertex(design: FloatArray) -> tuple[FloatArray, IntArray, FloatArray]:
    """The pattern that breaks ties, and a basis of points far apart with its edges."""
    terms, n = design.shape
    pattern = np.empty(n)
    state = 1
    for i in range(n):
        state = state * 48271 % 2147483647
        pattern[i] = state / 2147483647
    basis, edges = np.zeros(terms, np.int64), np.zeros((terms, terms))
    lifts = np.empty(n)
    for slot in range(terms):
        edges[slot, slot] = 1.0
    for slot in range(terms):
        predict(design, edges[slot], lifts)
        farthest = 0
        for i in range(n):
            if abs(lifts[i]) > abs(lifts[farthest]):
                farthest = i
        _exchange(design, basis, edges, slot, farthest)
    return pattern, basis, edges


@kernel
def quantile_curves(
    y: FloatArray, design: FloatArray, counts: IntArray, given_level: float
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """For each count, the regression quantile of highest level with that many points above it.

    Returns the levels (NaN on failure), the coefficients and the residuals, a row a count. A level is the
    middle of the range that gives its curve. Ties can leave fewer points above than asked for, never more.
    A count of zero asks for the curve at `given_level`. Each search starts from the last one's vertex.
    """
    terms, n = design.shape
    levels = np.empty(counts.size)
    curves, residuals = np.zeros((counts.size, terms)), np.empty((counts.size, n))
    pattern, basis, edges = _first_vertex(design)
    nudge = 1e-6 / n
    for row in range(counts.size):
        count = counts[row]
        levels[row] = np.nan
        # No level above 1 - k/n leaves k points above: walk down from there, vertex by vertex.
        level = 1.0 - count / n - nudge if count > 0 else given_level
        while level > 0.0:
            above, lowest, highest = _optimal_vertex(y, pattern, design, level, basis, edges)
            if above < 0:
                levels[row] = np.nan
            if above < 0 or above > count > 0:
                break
            levels[row] = 0.5 * (lowest + highest) if count > 0 else level
            _through(y, basis, edges, curves[row])
            if above >= count:
                break
            level = min(level, lowest) - nudge
        residuals_from(y, design, curves[row], residuals[row])
    return levels, curves, residuals
