"""The density of the knots of a drifting tail, and the mode of its posterior under each Gaussian prior.

The parameters are the scales, or reciprocal hazards, at the knots. Between knots the scale is linear in x.
"""

import math

import numpy as np

from tailcut._types import FloatArray
from tailcut.kernels import simd
from tailcut.kernels.compiler import kernel, step

_MAX_STEPS = 100
_MAX_HALVINGS = 30
_TOLERANCE = 1e-3


@step(allocates=False, inline=True)
def _piece(low: float, high: float, gap: float, rank: float, between: float) -> tuple[float, float]:
    """A piece's length in depth, and the log density of its upper knot given its lower one."""
    rise = (high - low) / low
    rise = rise if rise != 0 else 1e-100
    length = gap / low * simd.log1p(rise) / rise
    return length, between * simd.log(-simd.expm1(-length)) - rank * length - simd.log(high)


@kernel
def log_likelihoods(scales: FloatArray, gaps: FloatArray, ranks: FloatArray) -> tuple[FloatArray, FloatArray]:
    """For each column of positive `scales`: the log likelihood, less a constant, and the pieces' lengths."""
    totals, lengths = np.zeros(scales.shape[1]), np.empty((gaps.size, scales.shape[1]))
    for j in range(gaps.size):
        gap, rank, between = gaps[j], ranks[j + 1], ranks[j] - ranks[j + 1] - 1
        for i in range(totals.size):
            lengths[j, i], density = _piece(scales[j, i], scales[j + 1, i], gap, rank, between)
            totals[i] += density
    return totals, lengths


@step(allocates=False)
def _objective(
    scales: FloatArray,
    gaps: FloatArray,
    ranks: FloatArray,
    mean: FloatArray,
    precision: FloatArray,
    pull: FloatArray,
) -> float:
    """The log posterior plus the log of the top scale. Fills `pull`, the prior's gradient in the shapes."""
    total = 0.0
    for j in range(gaps.size):
        pull[j] = 0.0
        if not (scales[j] > 0 and scales[j + 1] > 0):
            return -math.inf
        total += _piece(scales[j], scales[j + 1], gaps[j], ranks[j + 1], ranks[j] - ranks[j + 1] - 1)[1]
    for j in range(gaps.size):
        centred = (scales[j + 1] - scales[j]) / gaps[j] - mean[j]
        for k in range(gaps.size):
            pull[k] -= precision[j, k] * centred
    for j in range(gaps.size):
        total += 0.5 * pull[j] * ((scales[j + 1] - scales[j]) / gaps[j] - mean[j])
    return total + math.log(scales[gaps.size] / scales[0])


@step(allocates=False)
def _add_likelihood_terms(
    scales: FloatArray, gaps: FloatArray, ranks: FloatArray, gradient: FloatArray, curvature: FloatArray
) -> None:
    """Add all but the Gaussian prior to the gradient, and Fisher's information to the lower triangle."""
    for j in range(gaps.size):
        low, high, count = scales[j], scales[j + 1], ranks[j] - ranks[j + 1]
        rise = (high - low) / low
        if abs(rise) < 1e-5:
            ratio, share = 1 - rise / 2, 0.5 - rise / 12
        else:
            ratio = math.log1p(rise) / rise
            share = (1 + rise - 1 / ratio) / rise
        length = gaps[j] / low * ratio
        # Minus the derivatives of the log of the length.
        by_low, by_high = (1 - share) / low, share / high
        slope = length * (ranks[j + 1] - (count - 1) / math.expm1(length))
        gradient[j] += slope * by_low - 1 / low
        gradient[j + 1] += slope * by_high
        curvature[j, j] += count * by_low * by_low
        curvature[j + 1, j] += count * by_low * by_high
        curvature[j + 1, j + 1] += count * by_high * by_high


@step(allocates=False)
def _factorise(matrix: FloatArray) -> None:
    """Cholesky's factor, in place in the lower triangle. A pivot that rounding has lost is kept positive."""
    for j in range(len(matrix)):
        least = 1e-14 * matrix[j, j]
        for k in range(j + 1):
            rest = matrix[j, k]
            for m in range(k):
                rest -= matrix[j, m] * matrix[k, m]
            matrix[j, k] = rest / matrix[k, k] if k < j else math.sqrt(rest if rest > least else least)


@step(allocates=False)
def _solve(root: FloatArray, vector: FloatArray) -> float:
    """Divide `vector` by root root' in place, and return its product with what it was."""
    product = 0.0
    for j in range(vector.size):
        rest = vector[j]
        for k in range(j):
            rest -= root[j, k] * vector[k]
        vector[j] = rest / root[j, j]
        product += vector[j] * vector[j]
    for j in range(vector.size - 1, -1, -1):
        solved = vector[j] = vector[j] / root[j, j]
        for k in range(j):
            vector[k] -= root[j, k] * solved
    return product


@kernel
def find_modes(
    gaps: FloatArray,
    ranks: FloatArray,
    means: FloatArray,
    precisions: FloatArray,
    curvatures: FloatArray,
    modes: FloatArray,
) -> FloatArray:
    """Fisher scoring under each prior. Returns the objective at each mode.

    A search starts from its row of `modes`, or from the last mode if that is better, and ends in that row.
    `curvatures` come in as the priors' precisions of the scales, and their lower triangles
    go out as Cholesky's factors of the posteriors'.
    """
    size = gaps.size + 1
    peaks, root = np.empty(len(modes)), np.empty((size, size))
    move, trial, pull = np.empty(size), np.empty(size), np.empty(size)
    for c in range(len(modes)):
        scales, mean, precision = modes[c], means[c], precisions[c]
        last = modes[c - 1 if c else 0]
        afresh = _objective(scales, gaps, ranks, mean, precision, pull)
        if _objective(last, gaps, ranks, mean, precision, pull) > afresh:
            for j in range(size):
                scales[j] = last[j]
        peak = _objective(scales, gaps, ranks, mean, precision, pull)
        for _ in range(_MAX_STEPS):
            for j in range(size):
                move[j] = (pull[j - 1] / gaps[j - 1] if j else 0) - (pull[j] / gaps[j] if j < size - 1 else 0)
                for k in range(size):
                    root[j, k] = curvatures[c, j, k]
            _add_likelihood_terms(scales, gaps, ranks, move, root)
            _factorise(root)
            if _solve(root, move) < _TOLERANCE:
                break
            for _ in range(_MAX_HALVINGS):
                for j in range(size):
                    trial[j] = scales[j] + move[j]
                    move[j] /= 2
                value = _objective(trial, gaps, ranks, mean, precision, pull)
                if value > peak:
                    break
            else:
                break
            peak = value
            for j in range(size):
                scales[j] = trial[j]
        peaks[c] = peak
        for j in range(size):
            for k in range(size):
                curvatures[c, j, k] = root[j, k] if k <= j else 0.0
    return peaks
