"""The posterior of the GPD's two parameters, as a table of nodes and weights.

The m excesses y rise, and are divided by the largest. With t = shape / scale and S(t) = sum log(1 + t y), the
table's rows are values of the *bend* s = log(1 + t), and its columns values of the *load* r = S / shape. In
(s, log r) the posterior density is

    (r t / S)^(m - 1) exp(s - S - r) prior(S / r),

so one sum over the data serves a whole row. Rows are evenly spaced in the *place* asinh(s / 2), which shortens
the long tails of small samples. docs/northrop.md derives this, and gives the error.
"""

import math

import numpy as np

from tailcut._types import FloatArray
from tailcut.kernels import simd
from tailcut.kernels.compiler import kernel, step

FLAT, JEFFREYS, MDI, CAUCHY = 0, 1, 2, 3

PriorCode = tuple[int, float]
"""One of the four kinds, and its parameter."""
Table = tuple[FloatArray, FloatArray, FloatArray, FloatArray, FloatArray]
"""For each row the bend and S; for each node the load, its log, and the log of its weight."""

_LARGEST_BEND = 600.0  # exp overflows at 709
_FARTHEST_PLACE = math.asinh(_LARGEST_BEND / 2)
_SCAN = 16
_MOST_INTERVALS = 4096


@step(exact=True, allocates=False, inline=True)
def _factor(y: float, growth: float) -> float:
    """1 + t y, from growth = 1 + t, with no cancellation as t nears -1."""
    return (1.0 - y) + growth * y


@step(allocates=False)
def log_factor(y: float, bend: float) -> float:
    """log(1 + t y)."""
    return math.log1p(math.expm1(bend) * y) if bend > -1.0 else math.log(_factor(y, math.exp(bend)))


@step(allocates=False)
def _log_sum(y: FloatArray, bend: float) -> float:
    """S, by the logs of products that are as long as they can be without overflow."""
    total = 0.0
    if abs(bend) < 1e-3:
        t = math.expm1(bend)
        for i in range(y.size):
            total += simd.log1p(t * y[i])
        return total
    growth, length = math.exp(bend), int(700.0 / abs(bend))
    for start in range(0, y.size, length):
        part, product = y[start : start + length], 1.0
        for i in range(part.size):
            product *= _factor(part[i], growth)
        total += math.log(product)
    return total


@step(allocates=False)
def bend_at(place: float) -> float:
    """Never exactly 0, where t / S is 0 / 0."""
    return 2.0 * math.sinh(place) if abs(place) > 1e-30 else 1e-30


@step(allocates=False, inline=True)
def _log_prior(shape: float, kind: int, parameter: float) -> float:
    if kind == JEFFREYS:
        return -0.5 * simd.log((1.0 + shape) ** 2 * max(1.0 + 2.0 * shape, 1e-16))
    if kind == CAUCHY:
        return -simd.log(1.0 + (shape / parameter) ** 2)
    return -parameter * shape if kind == MDI else 0.0


@step(allocates=False)
def _peak_and_floor(total: float, power: float, prior: PriorCode) -> tuple[float, float]:
    """About where a row peaks if the shape is free, and the least load that the prior's bound allows."""
    kind, parameter = prior
    if total < 0.0:
        return power, 0.0 if kind == FLAT else -total * (2.0 if kind == JEFFREYS else 1.0)
    pull = parameter * total if kind == MDI else 0.0
    return 0.5 * (power + math.sqrt(power * power + 4.0 * pull)), 0.0


@step(allocates=False)
def _row_height(bend: float, total: float, power: float, prior: PriorCode) -> float:
    """The log density near a row's peak: enough to tell which rows matter."""
    peak, floor = _peak_and_floor(total, power, prior)
    load = max(peak, floor)
    shape = max(total / load, -0.45) if prior[0] == JEFFREYS else total / load
    height = power * math.log(load * math.expm1(bend) / total) + bend - total - load
    return height + _log_prior(shape, prior[0], prior[1])


@step
def _scan(
    y: FloatArray, prior: PriorCode, low: float, high: float, depth: float, leave_out: bool
) -> tuple[int, int]:
    """The first and last of the evenly spaced rows that come within `depth` of the highest.

    With `leave_out`, a row counts too if it matters without the smallest excess, or the second largest.
    """
    heights = np.empty((3 if leave_out else 1, _SCAN + 1))
    for j in range(_SCAN + 1):
        bend = bend_at(low + (high - low) * j / _SCAN)
        total = _log_sum(y, bend)
        heights[0, j] = _row_height(bend, total, y.size - 1.0, prior)
        for k in range(1, heights.shape[0]):
            rest = total - log_factor(y[0] if k == 1 else y[y.size - 2], bend)
            heights[k, j] = _row_height(bend, rest, y.size - 2.0, prior)
    first, last = _SCAN, 0
    for k in range(heights.shape[0]):
        highest = -np.inf
        for j in range(_SCAN + 1):
            highest = max(highest, heights[k, j])
        for j in range(_SCAN + 1):
            if heights[k, j] > highest - depth:
                first, last = min(first, j), max(last, j)
    return first, last


@step
def _span(y: FloatArray, prior: PriorCode, depth: float, leave_out: bool) -> tuple[float, float]:
    """The places between which the posterior lies, found by zooming in."""
    # A crowd of tiny excesses can make a second mode, near the bend at which t y is 1 for them.
    low, high = -3.4, min(math.asinh(12.0 - 0.5 * math.log(max(y[0], 1e-300))), _FARTHEST_PLACE)
    first, last = _scan(y, prior, low, high, depth, leave_out)
    if first == 0 or last == _SCAN:
        low, high = -_FARTHEST_PLACE if first == 0 else low, _FARTHEST_PLACE if last == _SCAN else high
        first, last = _scan(y, prior, low, high, depth, leave_out)
    for _ in range(20):
        first, last, width = max(first - 1, 0), min(last + 1, _SCAN), (high - low) / _SCAN
        low, high = low + first * width, low + last * width
        if last - first >= 10:
            break
        first, last = _scan(y, prior, low, high, depth, leave_out)
    return low, high


@step(allocates=False)
def _fall(power: float, start: float, depth: float, side: float) -> float:
    """The step in log r, to one side of `start`, over which r^power exp(-r) falls by `depth`.

    Newton's method on a convex function: every iterate errs on the wide side.
    """
    move = side * math.sqrt(2.0 * depth / start)
    for _ in range(3):
        grown = start * math.expm1(move)
        move -= (grown - power * move - depth) / (grown + start - power)
    return move


@step(allocates=False)
def _row_limits(
    total: float, power: float, share: float, prior: PriorCode, depth: float
) -> tuple[float, float, bool]:
    """The range of log r in a row, and whether its lower end is the prior's bound.

    It has room for the prior's pull, and for leaving out an excess that makes up `share` of S.
    """
    peak, floor = _peak_and_floor(total, power, prior)
    pull = prior[1] if prior[0] == MDI and total < 0.0 else 0.0
    low = math.log(peak - 1.0) + _fall(peak - 1.0, peak - 1.0, depth + pull, -1.0)
    start = max(peak + 1.0, floor * (1.0 - share))
    high = math.log(start / (1.0 - share)) + _fall(peak + 1.0, start, depth, 1.0)
    bounded = floor > math.exp(low)
    return math.log(floor) if bounded else low, high, bounded


@kernel
def tabulate(
    y: FloatArray, prior: PriorCode, low: float, high: float, intervals: int, rule: FloatArray, depth: float
) -> Table:
    """The table between two places. `rule` holds the nodes in (0, 1) of the rule for a row, and its log weights.

    The weights add up to the marginal likelihood.
    """
    rows, columns, power = intervals + 1, rule.shape[1], y.size - 1.0
    kind, parameter = prior
    bends, totals = np.empty(rows), np.empty(rows)
    loads, log_loads, log_weights = np.empty((rows, columns)), np.empty((rows, columns)), np.empty((rows, columns))
    for j in range(rows):
        place = low + (high - low) * j / intervals
        bend = bends[j] = bend_at(place)
        total = totals[j] = _log_sum(y, bend)
        start, end, bounded = _row_limits(total, power, log_factor(y[y.size - 2], bend) / total, prior, depth)
        area = (end - start) * 2.0 * math.cosh(place) * (high - low) / intervals
        common = power * math.log(math.expm1(bend) / total) + bend - total + math.log(area)
        if bounded and kind == JEFFREYS:
            # Squaring the nodes removes this prior's singularity at its bound.
            for k in range(columns):
                log_loads[j, k] = start + (end - start) * rule[0, k] ** 2
                log_weights[j, k] = common + rule[1, k] + simd.log(2.0 * rule[0, k])
        else:
            for k in range(columns):
                log_loads[j, k] = start + (end - start) * rule[0, k]
                log_weights[j, k] = common + rule[1, k]
        for k in range(columns):
            load = loads[j, k] = simd.exp(log_loads[j, k])
            log_weights[j, k] += power * log_loads[j, k] - load + _log_prior(total / load, kind, parameter)
    return bends, totals, loads, log_loads, log_weights


@step(allocates=False)
def _integrate(log_weights: FloatArray) -> tuple[float, int, float, float]:
    """The log of the weights' sum, the heaviest row, the error of every other row alone, and the ends' share."""
    rows, columns = log_weights.shape
    offset = -np.inf
    for j in range(rows):
        offset = max(offset, log_weights[j, columns // 2])
    mass = gap = moment = spread = moment_gap = ends = most = 0.0
    heaviest = 0
    for j in range(rows):
        row = 0.0
        for k in range(columns):
            row += simd.exp(log_weights[j, k] - offset)
        sign = 1.0 - 2.0 * (j % 2)
        mass, moment, spread = mass + row, moment + row * j, spread + row * j * j
        gap, moment_gap = gap + sign * row, moment_gap + sign * row * j
        if j == 0 or j == rows - 1:
            ends += row
        if row > most:
            most, heaviest = row, j
    # The two halves can agree in mass by symmetry alone, but not in their means as well.
    mean = moment / mass
    deviation = math.sqrt(max(spread / mass - mean * mean, 1e-12))
    error = (abs(gap) + abs(moment_gap - mean * gap) / max(deviation, 1.0)) / mass
    return offset + math.log(mass), heaviest, error, ends / mass


@kernel
def converged_table(
    y: FloatArray, prior: PriorCode, intervals: int, rule: FloatArray, depth: float, leave_out: bool
) -> tuple[Table, float, float]:
    """A table, with its rows doubled until they suffice; the log marginal likelihood; and the modal bend.

    The log marginal likelihood is NaN if the rows never suffice, or the posterior runs beyond their reach.
    """
    low, high = _span(y, prior, depth, leave_out)
    while True:
        table = tabulate(y, prior, low, high, intervals, rule, depth)
        evidence, heaviest, error, ends = _integrate(table[4])
        if error < 1e-3 or intervals >= _MOST_INTERVALS:
            return table, evidence if error < 1e-3 and ends < 1e-4 else np.nan, table[0][heaviest]
        intervals *= 2
