"""The leave-one-out score of Northrop, Attalides and Jonathan (2017), equation (8), by quadrature.

Leaving out an excess y divides the posterior by its density g(y), so one table serves for all of the m
excesses but the largest, which bounds the support and gets a table of its own. Write E for the posterior
mean, G for the chance that an excess passes the validation threshold v, and p = (m - 1/2) / n. Each left-out
value adds one term to the score.

- At or below the threshold, it adds log(1 - E[G] (m + 1/2) / n).
- Between the threshold and v, it adds log(1 - p E[G / g(y)] / E[1 / g(y)]).
- Above v, it adds log(p / E[1 / g(y)]).
- The largest adds log(p Z / Z'), from the marginal likelihoods with and without it.

The terms are smooth in log(1 + t y) at the modal t, so long runs of them are summed through a Chebyshev
interpolant on seven points. A run is halved until its estimated error is under 0.002.
"""

import math

import numpy as np

from tailcut._types import FloatArray
from tailcut.kernels import simd
from tailcut.kernels.compiler import kernel, step
from tailcut.kernels.posterior import (
    AGREEMENT,
    GROWTH,
    LOG_SUM,
    MOST_INTERVALS,
    TOTAL,
    PriorCode,
    T,
    Table,
    converged_table,
    log_factor,
)

_ORDER = 7
# Chebyshev points with both ends, where ties gather, and the matrix from values there to coefficients.
_POINTS = np.cos(np.linspace(0, np.pi, _ORDER))
_TO_COEFFICIENTS = np.linalg.inv(np.polynomial.chebyshev.chebvander(_POINTS, _ORDER - 1))


@step
def _log_factors(facts: FloatArray, y: float) -> FloatArray:
    parts = np.empty(facts.shape[1])
    for j in range(parts.size):
        parts[j] = log_factor(y, facts[T, j], facts[GROWTH, j])
    return parts


@step
def _survivals(table: Table, evidence: float, y: float) -> tuple[FloatArray, float]:
    """The chance that an excess passes y: at each node, and its posterior mean."""
    facts, loads, _, log_weights = table
    parts, survivals, mean, mass = _log_factors(facts, y), np.empty(loads.shape), 0.0, 0.0
    for j in range(parts.size):
        share = parts[j] / facts[TOTAL, j]
        for k in range(loads.shape[1]):
            survivals[j, k] = simd.exp(-share * loads[j, k])
        for k in range(loads.shape[1]):
            weight = simd.exp(log_weights[j, k] - evidence)
            mean, mass = mean + weight * survivals[j, k], mass + weight
    return survivals, mean / mass


@step
def _term(
    table: Table, evidence: float, survivals: FloatArray, rate: float, y: float, censored: bool
) -> float:
    """The log predictive density of the left-out excess y or, if censored, the log chance of being so.

    NaN if the rows are too few for the posterior without y.
    """
    facts, loads, log_loads, log_weights = table
    rows, columns = loads.shape
    parts, middle, offset = _log_factors(facts, y), columns // 2, -np.inf
    for j in range(rows):
        tilt = parts[j] * (1.0 + loads[j, middle] / facts[TOTAL, j]) + facts[LOG_SUM, j]
        offset = max(offset, log_weights[j, middle] + tilt)
    mass = passing = gap = 0.0
    for j in range(rows):
        share, shift, row = parts[j] / facts[TOTAL, j], parts[j] + facts[LOG_SUM, j] - offset, 0.0
        for k in range(columns):
            weight = simd.exp(log_weights[j, k] + shift + share * loads[j, k] - log_loads[j, k])
            row, passing = row + weight, passing + weight * survivals[j, k]
        mass, gap = mass + row, row - gap
    if abs(gap) > 2.0 * AGREEMENT * mass:
        return np.nan
    if censored:
        return math.log1p(-rate * passing / mass)
    return math.log(rate) + evidence - offset - math.log(mass)


@step(allocates=False)
def _series_sum(coefficients: FloatArray, hazards: FloatArray, centre: float, radius: float) -> float:
    """The sum of a Chebyshev series over the hazards, by Clenshaw's recurrence."""
    total, stretch = 0.0, 1.0 / radius
    for i in range(hazards.size):
        z = (hazards[i] - centre) * stretch
        near = far = 0.0
        for k in range(_ORDER - 1, 0, -1):
            near, far = 2.0 * z * near - far + coefficients[k], near
        total += z * near - far + coefficients[0]
    return total


@step
def _sum_terms(
    table: Table,
    evidence: float,
    survivals: FloatArray,
    rate: float,
    y: FloatArray,
    censored: bool,
    t: float,
    tolerance: float,
) -> float:
    """The sum of the terms of the rising excesses y, none of them the largest.

    Terms are nearly linear in the hazard log(1 + t y) / t at the posterior's mode. A run is halved until the
    error that its interpolant's last two coefficients suggest, times its length, is under `tolerance`.
    """
    hazards, coefficients = np.empty(y.size), np.empty(_ORDER)
    for i in range(y.size):
        hazards[i] = simd.log1p(t * y[i]) / t
    total, start, end = 0.0, 0, y.size
    while start < y.size and not math.isnan(total):
        centre, radius = 0.5 * (hazards[end - 1] + hazards[start]), 0.5 * (hazards[end - 1] - hazards[start])
        if radius <= 1e-13 * centre:
            total += (end - start) * _term(table, evidence, survivals, rate, y[start], censored)
        elif end - start <= _ORDER:
            for i in range(start, end):
                total += _term(table, evidence, survivals, rate, y[i], censored)
        else:
            for k in range(_ORDER):
                coefficients[k] = 0.0
            for i in range(_ORDER):
                node = min(math.expm1(t * (centre + radius * _POINTS[i])) / t, y[end - 1])
                value = _term(table, evidence, survivals, rate, node, censored)
                for k in range(_ORDER):
                    coefficients[k] += _TO_COEFFICIENTS[k, i] * value
            if (abs(coefficients[_ORDER - 1]) + 0.25 * abs(coefficients[_ORDER - 2])) * (
                end - start
            ) >= tolerance:
                while hazards[end - 1] > centre:
                    end -= 1
                continue
            total += _series_sum(coefficients, hazards[start:end], centre, radius)
        start, end = end, y.size
    return total


@step
def _scaled_excesses(x: FloatArray, threshold: float) -> FloatArray:
    y, largest = np.empty(x.size), x[x.size - 1] - threshold
    for i in range(x.size):
        y[i] = (x[i] - threshold) / largest
    return y


@kernel
def predictive_score(
    above: FloatArray,
    n: int,
    threshold: float,
    validation: float,
    prior: PriorCode,
    intervals: int,
    rule: FloatArray,
    depth: float,
    tolerance: float,
) -> float:
    """A threshold's score, from the rising values above it in a sample of n. NaN if it does not converge.

    The largest value must exceed `validation`.
    """
    m, largest = above.size, above[above.size - 1] - threshold
    y, rest = _scaled_excesses(above, threshold), _scaled_excesses(above[: m - 1], threshold)
    # A literal True and a literal False would each get their own copy of the compiled code.
    _, evidence_of_rest, _ = converged_table(rest, prior, intervals, rule, depth, np.bool_(False))
    censored = m
    while censored > 0 and above[censored - 1] > validation:
        censored -= 1
    score = np.nan
    while math.isnan(score) and intervals <= MOST_INTERVALS:
        table, evidence, bend = converged_table(y, prior, intervals, rule, depth, np.bool_(True))
        if math.isnan(evidence + evidence_of_rest):
            break
        survivals, survival = _survivals(table, evidence, (validation - threshold) / largest)
        # Under its Beta(1/2, 1/2) prior, the rate's mean is (exceedances among the others + 1/2) / n.
        score = (n - m) * math.log1p(-survival * (m + 0.5) / n) if m < n else 0.0
        rate, t = (m - 0.5) / n, math.expm1(max(bend, -30.0))
        for start, end, is_censored in ((0, censored, True), (censored, m - 1, False)):
            score += _sum_terms(table, evidence, survivals, rate, y[start:end], is_censored, t, tolerance)
        score += math.log(rate) + evidence - evidence_of_rest + (m - 1) * math.log(y[m - 2])
        intervals = 2 * (survivals.shape[0] - 1)
    return score - (m - censored) * math.log(largest)
