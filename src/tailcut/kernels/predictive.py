"""Draws from a tabulated posterior, and the predictions that they make."""

import math

import numpy as np

from tailcut._types import FloatArray
from tailcut.kernels import simd
from tailcut.kernels.compiler import kernel, step
from tailcut.kernels.posterior import BEND, LOG_SUM, Table


@step(allocates=False)
def _locate(cumulative: FloatArray, share: float) -> tuple[int, float]:
    """Invert a histogram, whose cell i is centred on i. The answer is a node, and a distance beyond it.

    The distance lies in (0, 1), except in the outer halves of the two end cells.
    """
    target, low, high = share * cumulative[cumulative.size - 1], 0, cumulative.size - 1
    while high - low > 1:
        middle = (low + high) // 2
        if cumulative[middle] <= target:
            low = middle
        else:
            high = middle
    position = low - 0.5 + (target - cumulative[low]) / (cumulative[high] - cumulative[low])
    node = min(max(int(position), 0), cumulative.size - 3)
    return node, position - node


@step(allocates=False, inline=True)
def _between(values: FloatArray, node: int, distance: float) -> float:
    return values[node] + distance * (values[node + 1] - values[node])


@kernel
def invert_table(
    table: Table, evidence: float, lowest_shape: float, first: FloatArray, second: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Scales and shapes, from a table with evenly spaced columns and two sets of uniforms in [0, 1).

    `first` picks the bend from its marginal distribution, and `second` the load from the rows on either side.
    """
    facts, _, log_loads, log_weights = table
    rows, columns = log_weights.shape
    bends, log_sums = facts[BEND], facts[LOG_SUM]
    across, down = np.empty((rows, columns + 1)), np.empty(rows + 1)
    down[0] = 0.0
    for j in range(rows):
        row, offset = across[j], log_weights[j, columns // 2]
        for k in range(columns):
            row[k + 1] = simd.exp(log_weights[j, k] - offset)
        row[0] = 0.0
        for k in range(columns):
            row[k + 1] += row[k]
        down[j + 1] = down[j] + row[columns] * math.exp(offset - evidence)
    scales, shapes = np.empty(first.size), np.empty(first.size)
    for i in range(first.size):
        j, distance = _locate(down, first[i])
        log_scale = 0.0
        for row_number, weight in ((j, 1.0 - distance), (j + 1, distance)):
            k, beyond = _locate(across[row_number], second[i])
            log_scale += weight * (log_sums[row_number] - _between(log_loads[row_number], k, beyond))
        t = math.expm1(_between(bends, j, distance))
        scales[i] = math.exp(log_scale)
        shapes[i] = t * scales[i]
        if shapes[i] < lowest_shape:
            scales[i], shapes[i] = lowest_shape / t, lowest_shape
    return scales, shapes


@kernel
def chance_of_passing(
    excess: float, count: float, rates: FloatArray, scales: FloatArray, shapes: FloatArray
) -> float:
    """The chance that the largest of `count` values passes the threshold by `excess`, averaged over draws."""
    total = 0.0
    for i in range(rates.size):
        shape = shapes[i] if shapes[i] != 0.0 else 1e-100
        stretch = min(shape * (excess / scales[i]), 1e300)
        inside = stretch > -1.0
        survival = rates[i] * simd.exp(-simd.log1p(stretch if inside else 0.0) / shape)
        chance = -simd.expm1(count * simd.log1p(-min(survival, 1.0 - 1e-16)))
        total += chance if inside else 0.0
    return total / rates.size
