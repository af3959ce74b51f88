"""The paper's fit: Nelder and Mead's simplex on (scale, shape), with the settings of R's `optim`.

It stops about 1e-4 short of a maximum. Where there is none it runs on to shapes below -1, and magnifies
a change in the last digit of any step. So its arithmetic is done exactly as written.
"""

import math

from tailcut._types import FloatArray
from tailcut.kernels.basics import larger, multiply_add
from tailcut.kernels.compiler import kernel, step
from tailcut.kernels.fit import largest_of, sum_of
from tailcut.kernels.likelihood import sum_of_logs

# Below this shape a maximum can be so shallow that the simplex steps over it.
IRREGULAR_SHAPE = -0.5

_RELATIVE_TOLERANCE = 2.0**-26
_MAX_EVALUATIONS = 500

# The objective's value, then the scale and the shape.
Vertex = tuple[float, float, float]
# The excesses, their maximum and sum, and the objective's value outside the support.
Objective = tuple[FloatArray, float, float, float]


@step(exact=True, allocates=False)
def _vertex(objective: Objective, scale: float, shape: float) -> Vertex:
    y, largest, summed, penalty = objective
    if scale <= 0.0:
        return 10.0 * penalty, scale, shape
    t = shape / scale
    if multiply_add(t, largest, 1.0) <= 0.0:
        return penalty, scale, shape
    rest = summed / scale if abs(shape) < 1e-10 else (1.0 + 1.0 / shape) * sum_of_logs(y, t, largest)
    return multiply_add(y.size, math.log(scale), rest), scale, shape


@step(exact=True, allocates=False, inline=True)
def _along(objective: Objective, origin: Vertex, target: Vertex, factor: float) -> Vertex:
    """The vertex that lies `factor` of the way from the origin to the target."""
    return _vertex(
        objective, origin[1] + factor * (target[1] - origin[1]), origin[2] + factor * (target[2] - origin[2])
    )


@step(exact=True, allocates=False, inline=True)
def _distance(a: Vertex, b: Vertex) -> float:
    return abs(b[1] - a[1]) + abs(b[2] - a[2])


@step(exact=True, allocates=False, inline=True)
def _ranked(a: Vertex, b: Vertex, c: Vertex) -> tuple[Vertex, Vertex, Vertex]:
    if b[0] < a[0]:
        a, b = b, a
    if c[0] < b[0]:
        b, c = c, b
    if b[0] < a[0]:
        a, b = b, a
    return a, b, c


@step(exact=True, allocates=False)
def _search(objective: Objective, scale: float, shape: float) -> tuple[float, float]:
    size = 0.1 * larger(abs(scale), abs(shape))
    best = _vertex(objective, scale, shape)
    middle, worst = _vertex(objective, scale + size, shape), _vertex(objective, scale, shape + size)
    tolerance = _RELATIVE_TOLERANCE * (abs(best[0]) + _RELATIVE_TOLERANCE)
    evaluations, size = 3, 2.0 * size
    while evaluations <= _MAX_EVALUATIONS:
        best, middle, worst = _ranked(best, middle, worst)
        if worst[0] <= best[0] + tolerance:
            break
        centre = (0.0, 0.5 * (best[1] + middle[1]), 0.5 * (best[2] + middle[2]))
        reflected = _along(objective, centre, worst, -1.0)
        evaluations += 2
        if reflected[0] < best[0]:
            expanded = _along(objective, centre, worst, -2.0)
            worst = expanded if expanded[0] < reflected[0] else reflected
            continue
        gained = reflected[0] < worst[0]
        if gained:
            worst = reflected
        contracted = _along(objective, centre, worst, 0.5)
        if contracted[0] < worst[0]:
            worst = contracted
        elif not gained:
            shrunk = 0.5 * (_distance(best, middle) + _distance(best, worst))
            middle, worst = _along(objective, best, middle, 0.5), _along(objective, best, worst, 0.5)
            evaluations += 2
            if shrunk >= size:
                break
            size = shrunk
    return best[1], best[2]


@kernel
def simplex_fit(y: FloatArray, scale: float, shape: float, as_published: bool) -> tuple[float, float]:
    """The scale and shape at which the search ends. A NaN scale starts it at the mean excess and shape 0.1.

    The paper's penalty outside the support is 1e6, which attracts the search once the objective passes it.
    So it is infinite unless `as_published`, and the caller must then give excesses with a mean near 1.
    """
    summed = sum_of(y)
    if math.isnan(scale):
        scale, shape = summed / y.size, 0.1
    return _search((y, largest_of(y), summed, 1e6 if as_published else math.inf), scale, shape)
