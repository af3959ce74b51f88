"""Walks along drawn tails, from a depth to its level and back.

Each array has a row for each piece, which describes the piece's lower end, and a column for each draw.
"""

import math

import numpy as np

from tailcut._types import FloatArray
from tailcut.kernels import simd
from tailcut.kernels.compiler import ZERO, kernel, step


@step(allocates=False, inline=True)
def _climb(scale: float, shape: float, length: float) -> float:
    """How far the level rises over `length` in depth."""
    shape = shape if shape != 0 else 1e-100
    return scale * simd.expm1(shape * length) / shape


@step(allocates=False, inline=True)
def _piece_of(starts: FloatArray, draw: int, target: float, piece: int) -> int:
    """The last piece that starts below `target`, or else the first, sought from `piece`."""
    while piece < len(starts) - 1 and starts[piece + 1, draw] < target:
        piece += 1
    while piece > 0 and starts[piece, draw] >= target:
        piece -= 1
    return piece


@kernel
def extend(
    levels: FloatArray, depths: FloatArray, scales: FloatArray, shapes: FloatArray, lengths: FloatArray
) -> None:
    """Fill the last rows of all but `shapes`, which lie `lengths` apart in depth."""
    first = len(levels) - 1 - lengths.size
    for j in range(first, len(levels) - 1):
        length = lengths[j - first]
        for i in range(levels.shape[1]):
            levels[j + 1, i] = levels[j, i] + _climb(scales[j, i], shapes[j, i], length)
        for i in range(levels.shape[1]):
            scales[j + 1, i] = scales[j, i] * simd.exp(shapes[j, i] * length)
        for i in range(levels.shape[1]):
            depths[j + 1, i] = depths[j, i] + length


@kernel
def levels_at(
    levels: FloatArray, depths: FloatArray, scales: FloatArray, shapes: FloatArray, depth: float
) -> FloatArray:
    """Each draw's level at `depth`."""
    found, j = np.empty(levels.shape[1]), ZERO
    for i in range(found.size):
        j = _piece_of(depths, i, depth, j)
        found[i] = levels[j, i] + _climb(scales[j, i], shapes[j, i], depth - depths[j, i])
    return found


@kernel
def depths_at(
    levels: FloatArray, depths: FloatArray, scales: FloatArray, shapes: FloatArray, level: float
) -> tuple[FloatArray, FloatArray]:
    """Each draw's depth at `level`, which is infinite past its end point, and its hazard there."""
    found, hazards, j = np.empty(levels.shape[1]), np.empty(levels.shape[1]), ZERO
    for i in range(found.size):
        j = _piece_of(levels, i, level, j)
        shape = shapes[j, i] if shapes[j, i] != 0 else 1e-100
        rise = shape * (level - levels[j, i]) / scales[j, i]
        if -1 < rise < math.inf:
            found[i], hazards[i] = depths[j, i] + simd.log1p(rise) / shape, 1 / (scales[j, i] * (1 + rise))
        else:
            found[i], hazards[i] = math.inf if level > levels[j, i] else 0.0, 0.0
    return found, hazards
