"""The posterior of the GPD's two parameters, as a table of nodes and weights.

The m excesses y rise, and are divided by the largest. With t = shape / scale and S(t) = sum log(1 + t y), the
table's rows are values of the *bend* s = log(1 + t), and its columns values of the *load* r = S / shape. In
(s, log r) the posterior density is::

    (r t / S)^(m - 1) exp(s - S - r) prior(S / r),

so one sum over the data serves a whole row. The edge of the support is at s = -inf, and along a row r is
nearly a gamma variable.

Rows are evenly spaced in the *place* asinh(s / knee), which shortens the long tails of small samples; the
knee is 1, or less for a narrow Cauchy prior. A scan zooms in on the rows within exp(-16) of the highest, for
the whole sample or without its smallest or second largest excess. The trapezoidal rule starts with 29 rows.

Columns are 32 Gauss-Legendre nodes in log r. They start at the prior's bound on the shape where that matters.
For the Jeffreys prior they are then squared, which removes its singularity.

The rows are doubled until odd and even rows agree within 0.2% in mass and mean, no peak is narrower than 0.8
of their spacing, and the same halves agree within 0.4% in mass for each left-out value. A posterior that
4,097 rows cannot hold is a `SelectionError`.

Draws invert a finer table, of 257 rows by 128 cells, at the points of a randomly shifted lattice. Each
follows the posterior, but they are not independent, and their averages vary less than if they were.
"""

import math

import numpy as np

from tailcut._types import FloatArray
from tailcut.kernels import simd
from tailcut.kernels.compiler import kernel, step
from tailcut.kernels.likelihood import sum_of_logs

FLAT, JEFFREYS, MDI, CAUCHY = 0, 1, 2, 3

PriorCode = tuple[int, float]
"""One of the four kinds, and its parameter."""
Table = tuple[FloatArray, FloatArray, FloatArray, FloatArray]
"""The rows' facts; then each node's load, the log of its load, and the log of its weight."""
BEND, T, GROWTH, TOTAL, LOG_SUM = range(5)
"""A row's facts: s, t, 1 + t, S and log(S / t)."""

AGREEMENT = 2e-3
"""How far the sum over every other row may be from the sum over all, whose own error is far smaller."""
MOST_INTERVALS = 4096

_LARGEST_BEND = 600.0  # exp overflows at 709


@step(exact=True, allocates=False, inline=True)
def _factor(y: float, growth: float) -> float:
    """1 + t y, from growth = 1 + t, with no cancellation as t nears -1."""
    return (1.0 - y) + growth * y


@step(allocates=False, inline=True)
def log_factor(y: float, t: float, growth: float) -> float:
    """log(1 + t y), with a correction for rounding where t y is small."""
    factor = _factor(y, growth)
    return simd.log(factor) + (_rounding(t * y, factor) if t > -0.5 else 0.0)


@step(exact=True, allocates=False, inline=True)
def _rounding(small: float, factor: float) -> float:
    return (small - (factor - 1.0)) / factor


@step(allocates=False)
def _log_sum(y: FloatArray, t: float, growth: float) -> float:
    """S. One log serves the product of the factors, but for those that could lose a tiny t, or cancel."""
    plain = y.size if abs(t) >= 1e-3 else 0
    while plain > 0 and y[plain - 1] > 0.999:
        plain -= 1
    total = sum_of_logs(y[:plain], t, 1.0)
    for i in range(plain, y.size):
        total += log_factor(y[np.uint64(i)], t, growth)
    return total


@step(allocates=False)
def _knee(prior: PriorCode) -> float:
    """The bend beyond which rows spread out. A narrow Cauchy prior puts a ridge at 0, which needs many."""
    return min(2.0 * prior[1], 1.0) if prior[0] == CAUCHY else 1.0


@step
def _row_facts(y: FloatArray, knee: float, low: float, high: float, intervals: int) -> FloatArray:
    facts = np.empty((5, intervals + 1))
    for j in range(intervals + 1):
        place = low + (high - low) * j / intervals
        # Never exactly 0, where S / t is 0 / 0.
        bend = 0.5 * knee * (simd.expm1(place) - simd.expm1(-place)) if abs(place) > 1e-30 else 1e-30
        t, growth = simd.expm1(bend), simd.exp(bend)
        total = _log_sum(y, t, growth)
        facts[BEND, j], facts[T, j], facts[GROWTH, j] = bend, t, growth
        facts[TOTAL, j], facts[LOG_SUM, j] = total, math.log(total / t)
    return facts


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
def _row_height(bend: float, t: float, total: float, power: float, prior: PriorCode) -> float:
    """The log density near a row's peak: enough to tell which rows matter."""
    peak, floor = _peak_and_floor(total, power, prior)
    load = max(peak, floor)
    shape = max(total / load, -0.45) if prior[0] == JEFFREYS else total / load
    height = power * math.log(load * t / total) + bend - total - load
    return height + _log_prior(shape, prior[0], prior[1])


@step(allocates=False)
def _sharpness(heights: FloatArray, j: int) -> float:
    """At a peak, minus the second difference: (row spacing / standard deviation)^2. Elsewhere 0."""
    if 0 < j < heights.size - 1 and heights[j - 1] <= heights[j] >= heights[j + 1]:
        return 2.0 * heights[j] - heights[j - 1] - heights[j + 1]
    return 0.0


@step
def _scan(
    y: FloatArray,
    prior: PriorCode,
    low: float,
    high: float,
    steps: int,
    depth: float,
    leave_out: bool | np.bool_,
) -> tuple[int, int]:
    """The first and last of the evenly spaced rows that come within `depth` of the highest.

    With `leave_out`, a row counts too if it matters without the smallest excess, or the second largest.
    """
    facts, heights = _row_facts(y, _knee(prior), low, high, steps), np.empty(steps + 1)
    first, last = steps, 0
    for k in range(3 if leave_out else 1):
        left_out = 0.0 if k == 0 else y[0] if k == 1 else y[y.size - 2]
        highest = -np.inf
        for j in range(steps + 1):
            total = facts[TOTAL, j] - log_factor(left_out, facts[T, j], facts[GROWTH, j])
            heights[j] = _row_height(facts[BEND, j], facts[T, j], total, y.size - 1.0 - min(k, 1), prior)
            highest = max(highest, heights[j])
        for j in range(steps + 1):
            # A second peak may stand between rows, and be higher than they show.
            if heights[j] + 0.125 * _sharpness(heights, j) > highest - depth:
                first, last = min(first, j), max(last, j)
    return first, last


@step
def _span(y: FloatArray, prior: PriorCode, depth: float, leave_out: bool | np.bool_) -> tuple[float, float]:
    """The places between which the posterior lies, found by zooming in."""
    # A crowd of tiny excesses can make a second mode, near the bend at which t y is 1 for them.
    knee, second_mode = _knee(prior), -math.log(max(y[0], 1e-250))
    steps = 96 if y[0] * y.size < 1e-7 else 16
    low, high = math.asinh(-30.0 / knee), math.asinh((second_mode + 20.0) / knee)
    first, last = _scan(y, prior, low, high, steps, depth, leave_out)
    if first == 0 or last == steps:
        farthest = math.asinh(_LARGEST_BEND / knee)
        low, high = -farthest if first == 0 else low, farthest if last == steps else high
        first, last = _scan(y, prior, low, high, steps, depth, leave_out)
    for _ in range(20):
        first, last, width = max(first - 1, 0), min(last + 1, steps), (high - low) / steps
        low, high = low + first * width, low + last * width
        if last - first >= 0.6 * steps:
            break
        first, last = _scan(y, prior, low, high, steps, depth, leave_out)
    return low, high


@step(allocates=False)
def _fall(power: float, start: float, depth: float, side: float) -> float:
    """The step in log r, to one side of `start`, over which r^power exp(-r) falls by `depth`.

    Newton's method on a convex function: every iterate errs on the wide side.
    """
    move = side * math.sqrt(2.0 * depth / start)
    for _ in range(2):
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
    """The table between two places. Its weights add up to the marginal likelihood.

    `rule` integrates along a row: it holds nodes in (0, 1), and the logs of their weights.
    """
    rows, columns, power = intervals + 1, rule.shape[1], y.size - 1.0
    kind, parameter = prior
    facts = _row_facts(y, _knee(prior), low, high, intervals)
    loads, log_loads, log_weights = (
        np.empty((rows, columns)),
        np.empty((rows, columns)),
        np.empty((rows, columns)),
    )
    for j in range(rows):
        bend, total = facts[BEND, j], facts[TOTAL, j]
        share = log_factor(y[y.size - 2], facts[T, j], facts[GROWTH, j]) / total
        start, end, bounded = _row_limits(total, power, share, prior, depth)
        area = (end - start) * math.sqrt(_knee(prior) ** 2 + bend * bend) * (high - low) / intervals
        common = bend - total - power * facts[LOG_SUM, j] + math.log(area)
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
            loads[j, k] = simd.exp(log_loads[j, k])
        for k in range(columns):
            log_prior = _log_prior(total / loads[j, k], kind, parameter)
            log_weights[j, k] += power * log_loads[j, k] - loads[j, k] + log_prior
    return facts, loads, log_loads, log_weights


@step
def _integrate(log_weights: FloatArray) -> tuple[float, int, bool, float]:
    """The log of the weights' sum, the heaviest row, whether the rows suffice, and the end rows' share."""
    rows, columns = log_weights.shape
    heights, heaviest = np.empty(rows), 0
    for j in range(rows):
        offset, row = log_weights[j, columns // 2], 0.0
        for k in range(columns):
            row += simd.exp(log_weights[j, k] - offset)
        heights[j] = offset + math.log(row)
        if heights[j] > heights[heaviest]:
            heaviest = j
    mass = moment = gap = moment_gap = 0.0
    # A steep rise at an end hides a peak just inside it.
    sharpest = max(heights[0] - heights[1], heights[rows - 1] - heights[rows - 2])
    for j in range(rows):
        row = simd.exp(heights[j] - heights[heaviest])
        mass, moment = mass + row, moment + row * j
        gap, moment_gap = row - gap, row * j - moment_gap
        sharpest = max(sharpest, _sharpness(heights, j))
    # Odd and even rows can agree in mass by symmetry alone, but not in their means as well.
    enough = abs(gap) + 0.5 * abs(moment_gap - gap * moment / mass) < AGREEMENT * mass and sharpest < 1.5
    evidence = heights[heaviest] + math.log(mass)
    return evidence, heaviest, enough, math.exp(max(heights[0], heights[rows - 1]) - evidence)


@kernel
def converged_table(
    y: FloatArray,
    prior: PriorCode,
    intervals: int,
    rule: FloatArray,
    depth: float,
    leave_out: bool | np.bool_,
) -> tuple[Table, float, float]:
    """A table, with its rows doubled until they suffice; the log marginal likelihood; and the modal bend.

    The log marginal likelihood is NaN if the rows never suffice, or the posterior runs beyond their reach.
    """
    low, high = _span(y, prior, depth, leave_out)
    while True:
        table = tabulate(y, prior, low, high, intervals, rule, depth)
        evidence, heaviest, enough, ends = _integrate(table[3])
        if enough or intervals >= MOST_INTERVALS:
            return table, evidence if enough and ends < 1e-4 else np.nan, table[0][BEND, heaviest]
        intervals *= 2
