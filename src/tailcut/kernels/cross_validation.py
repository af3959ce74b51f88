"""The leave-one-out score of Northrop, Attalides and Jonathan (2017), equation (8), by quadrature.

Leaving out an excess divides the posterior by that excess's density, so one table serves for all of them but
the largest, which bounds the support and gets a table of its own. A left-out value's term is smooth in that
value, so long runs of terms are summed through a Chebyshev interpolant.
"""

import math

import numpy as np

from tailcut._types import FloatArray
from tailcut.kernels import simd
from tailcut.kernels.compiler import kernel, step
from tailcut.kernels.posterior import PriorCode, Table, converged_table, log_factor

_ORDER = 7
_CHEBYSHEV = np.cos(np.outer(np.arange(_ORDER), np.arange(_ORDER) + 0.5) * np.pi / _ORDER)


@step
def _survivals(table: Table, evidence: float, y: float) -> tuple[FloatArray, float]:
    """The chance that an excess passes y: at each node, and its posterior mean."""
    bends, totals, loads, _, log_weights = table
    survivals, mean, mass = np.empty(loads.shape), 0.0, 0.0
    for j in range(bends.size):
        share = log_factor(y, bends[j]) / totals[j]
        for k in range(loads.shape[1]):
            survivals[j, k] = simd.exp(-share * loads[j, k])
            weight = simd.exp(log_weights[j, k] - evidence)
            mean, mass = mean + weight * survivals[j, k], mass + weight
    return survivals, mean / mass


@step
def _term(table: Table, evidence: float, survivals: FloatArray, rate: float, y: float, censored: bool) -> float:
    """The log predictive density of the left-out excess y or, if censored, the log chance of being so."""
    bends, totals, loads, log_loads, log_weights = table
    rows, columns = loads.shape
    middle, offset = columns // 2, -np.inf
    shares, shifts = np.empty(rows), np.empty(rows)
    for j in range(rows):
        part = log_factor(y, bends[j])
        shares[j], shifts[j] = part / totals[j], part + math.log(totals[j] / math.expm1(bends[j]))
        offset = max(offset, log_weights[j, middle] + shifts[j] + shares[j] * loads[j, middle])
    mass = passing = 0.0
    for j in range(rows):
        share, shift = shares[j], shifts[j] - offset
        for k in range(columns):
            weight = simd.exp(log_weights[j, k] + shift + share * loads[j, k] - log_loads[j, k])
            mass, passing = mass + weight, passing + weight * survivals[j, k]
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
        total += z * near - far + 0.5 * coefficients[0]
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

    Terms are nearly linear in the hazard log(1 + t y) / t at the posterior's mode. A run is halved until its
    interpolant's last two coefficients, times its length, are under `tolerance`.
    """
    hazards, coefficients = np.empty(y.size), np.empty(_ORDER)
    for i in range(y.size):
        hazards[i] = simd.log1p(t * y[i]) / t
    total, start, end = 0.0, 0, y.size
    while start < y.size:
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
                node = min(math.expm1(t * (centre + radius * _CHEBYSHEV[1, i])) / t, 1.0)
                value = _term(table, evidence, survivals, rate, node, censored)
                for k in range(_ORDER):
                    coefficients[k] += 2.0 / _ORDER * value * _CHEBYSHEV[k, i]
            if (abs(coefficients[_ORDER - 1]) + abs(coefficients[_ORDER - 2])) * (end - start) >= tolerance:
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
    """The score of a threshold, from the rising values above it in a sample of n. NaN if it does not converge.

    The largest value must exceed `validation`.
    """
    m, largest = above.size, above[above.size - 1] - threshold
    y, rest = _scaled_excesses(above, threshold), _scaled_excesses(above[: m - 1], threshold)
    table, evidence, bend = converged_table(y, prior, intervals, rule, depth, m > 0)
    _, evidence_of_rest, _ = converged_table(rest, prior, intervals, rule, depth, m < 0)
    if math.isnan(evidence + evidence_of_rest):
        return np.nan
    censored = m
    while censored > 0 and above[censored - 1] > validation:
        censored -= 1
    survivals, survival = _survivals(table, evidence, (validation - threshold) / largest)
    # Under a Beta(1/2, 1/2) prior, the rate's mean is (exceedances + 1/2) / n among the other n - 1 values.
    score = (n - m) * math.log1p(-survival * (m + 0.5) / n) if m < n else 0.0
    rate, t = (m - 0.5) / n, math.expm1(max(bend, -30.0))
    for start, end, is_censored in ((0, censored, True), (censored, m - 1, False)):
        score += _sum_terms(table, evidence, survivals, rate, y[start:end], is_censored, t, tolerance)
    score += math.log(rate) + evidence - evidence_of_rest + (m - 1) * math.log(y[m - 2])
    return score - (m - censored) * math.log(largest)
