"""Binomial draws by Kachitvichyanukul and Schmeiser (1988), using uniforms as R does."""

import math

from tailcut._types import IntArray, WordArray
from tailcut.kernels.compiler import kernel, step
from tailcut.kernels.twister import next_uniform


@step(exact=True, allocates=False)
def _by_inversion(state: WordArray, n: int, p: float) -> int:
    odds = p / (1.0 - p)
    while True:
        u, mass = next_uniform(state), (1.0 - p) ** float(n)
        for count in range(112):
            if u < mass:
                return count
            u -= mass
            mass *= odds * (n + 1) / (count + 1) - odds


@step(exact=True, allocates=False)
def _by_envelope(state: WordArray, n: int, p: float) -> int:
    """Algorithm BTPE: a triangle, two parallelograms and two exponential tails cover the distribution."""
    q, peak = 1.0 - p, n * p + p
    mode = int(peak)
    triangle = int(2.195 * math.sqrt(n * p * q) - 4.6 * q) + 0.5
    middle = mode + 0.5
    left, right = middle - triangle, middle + triangle
    height = 0.134 + 20.5 / (15.3 + mode)
    left_rate, right_rate = (peak - left) / (peak - left * p), (right - peak) / (right * q)
    left_rate *= 1.0 + 0.5 * left_rate
    right_rate *= 1.0 + 0.5 * right_rate
    body = triangle * (1.0 + 2.0 * height)
    with_left = body + height / left_rate
    area = with_left + height / right_rate
    log_at_mode = -math.lgamma(mode + 1.0) - math.lgamma(n - mode + 1.0)
    while True:
        u = next_uniform(state) * area
        v = next_uniform(state)
        if u <= triangle:
            return int(middle - triangle * v + u)
        if u <= body:
            x = left + (u - triangle) / height
            v = v * height + 1.0 - abs(middle - x) / triangle
        elif u <= with_left:
            x = left + math.log(v) / left_rate
            v *= (u - body) * left_rate
        else:
            x = right - math.log(v) / right_rate
            v *= (u - with_left) * right_rate
        count = int(x)
        if 0 <= count <= n and 0.0 < v <= 1.0:
            log_at_count = -math.lgamma(count + 1.0) - math.lgamma(n - count + 1.0)
            if math.log(v) <= log_at_count - log_at_mode + (count - mode) * math.log(p / q):
                return count


@kernel(exact=True)
def fill_binomial(state: WordArray, n: int, p: float, out: IntArray) -> None:
    """Fill `out` with counts of successes in n trials. A certain count uses no uniform."""
    rarer = min(p, 1.0 - p)
    for k in range(out.size):
        if n == 0 or rarer == 0.0:
            count = 0
        elif n * rarer < 30.0:
            count = _by_inversion(state, n, rarer)
        else:
            count = _by_envelope(state, n, rarer)
        out[k] = n - count if p > 0.5 else count
