"""Linear algebra for regressions with a handful of terms.

A design has a row a term and a column an observation, so that inner loops run along memory.
Its terms have a mean square of one, and the first is the constant.
"""

import math

import numpy as np

from tailcut._types import FloatArray
from tailcut.kernels.compiler import step

# A residual under this share of the coefficients' size is rounding: the point is on the curve.
ON_CURVE = 1e-11


@step(allocates=False)
def predict(design: FloatArray, coefficients: FloatArray, out: FloatArray) -> None:
    """Write each observation's linear predictor to `out`."""
    for i in range(out.size):
        out[i] = 0.0
    for j in range(design.shape[0]):
        coefficient, term = coefficients[j], design[j]
        for i in range(out.size):
            out[i] += coefficient * term[i]


@step(allocates=False)
def dot(a: FloatArray, b: FloatArray) -> float:
    total = 0.0
    for i in range(a.size):
        total += a[i] * b[i]
    return total


@step(allocates=False)
def weighted_dot(a: FloatArray, b: FloatArray, weights: FloatArray) -> float:
    total = 0.0
    for i in range(a.size):
        total += a[i] * b[i] * weights[i]
    return total


@step
def solve_positive(matrix: FloatArray, right: FloatArray, damping: float, out: FloatArray) -> bool:
    """Solve by Cholesky's method, after adding `damping` times its size to each diagonal entry.

    Reads the lower triangle. Returns False if the damped matrix is not positive definite.
    """
    size = right.size
    factor = np.empty((size, size))
    for i in range(size):
        for j in range(i + 1):
            rest = matrix[i, j] + (damping * abs(matrix[i, i]) if i == j else 0.0)
            for m in range(j):
                rest -= factor[i, m] * factor[j, m]
            if j < i:
                factor[i, j] = rest / factor[j, j]
            elif rest > 0.0:
                factor[i, i] = math.sqrt(rest)
            else:
                return False
    for i in range(size):
        rest = right[i]
        for m in range(i):
            rest -= factor[i, m] * out[m]
        out[i] = rest / factor[i, i]
    for i in range(size - 1, -1, -1):
        rest = out[i]
        for m in range(i + 1, size):
            rest -= factor[m, i] * out[m]
        out[i] = rest / factor[i, i]
    return True


@step
def least_squares(design: FloatArray, y: FloatArray, weights: FloatArray, out: FloatArray) -> bool:
    """Weighted least squares. Returns False if the terms are collinear."""
    terms = design.shape[0]
    gram, right = np.empty((terms, terms)), np.empty(terms)
    for i in range(terms):
        right[i] = weighted_dot(design[i], y, weights)
        for j in range(i + 1):
            gram[i, j] = weighted_dot(design[i], design[j], weights)
    return solve_positive(gram, right, 0.0, out)


@step(allocates=False)
def residuals_from(y: FloatArray, design: FloatArray, curve: FloatArray, out: FloatArray) -> int:
    """Write the residuals, exactly zero on the curve, and count the positive ones."""
    predict(design, curve, out)
    rounding = ON_CURVE * math.sqrt(dot(curve, curve))
    above = 0
    for i in range(y.size):
        residual = y[i] - out[i]
        out[i] = residual if abs(residual) > rounding else 0.0
        above += residual > rounding
    return above
