"""A sample's body as a Taylor polynomial in t, so that one pass over a resample serves every Newton step.

About the parent's t0, and with z = y / (1 + t0 y),

    log(1 + t y) / t = sum over k of I_k (t0 - t)^k,    I_k = integral from 0 to z of w^k / (1 - t0 w) dw.

As I_k = z^(k+1) / (k+1) + t0 I_(k+1), a resample needs only eight power sums and its sum of I_8. The largest
excesses, for which the series converges slowly, are left to be summed exactly. See docs/performance.md.
"""

from typing import Any

import numpy as np

from tailcut._types import FloatArray, SingleArray, WordArray
from tailcut.kernels import simd
from tailcut.kernels.basics import empty, larger, polynomial, real
from tailcut.kernels.compiler import ZERO, step
from tailcut.kernels.lanes import REGISTER, SINGLES, all_register, register, total
from tailcut.kernels.likelihood import Series
from tailcut.kernels.resample import Counts

EXACT_TOP = 32
# The series is used at most while |t - t0| z is under this, where it errs by under 4e-6 of each term.
_REACH = 0.3
# The recurrence magnifies rounding errors by (t0 z)^8, so the body ends where t0 z reaches this.
_LOWEST_PRODUCT = -2.0
# -log(1 - a) is the sum of a^k / k. I_8 is what follows the first eight terms, over t0^9.
_FIRST_TERMS, _NEAR = tuple(1 / k for k in range(8, 0, -1)), tuple(1 / k for k in range(16, 8, -1))
_CANCELS = 0.15


@step(allocates=False)
def body_size(y: FloatArray, t0: float) -> int:
    """How many of the rising excesses the series covers."""
    size = larger(y.size - EXACT_TOP, 0)
    while size > 0 and t0 * y[size - 1] < _LOWEST_PRODUCT * (1.0 + t0 * y[size - 1]):
        size -= 1
    return size


@step(allocates=False, inline=True)
def trusted_radius(largest: float, t0: float) -> float:
    """How far t may move for a body that ends at `largest`: less in a heavy tail, which magnifies errors."""
    return _REACH / (1.0 + 0.5 * larger(t0, 0.0)) * (t0 + 1.0 / largest)


@step
def body_terms(y: SingleArray, order: WordArray, body: int, t0: float) -> tuple[SingleArray, SingleArray]:
    """z and I_8 for each excess, in sample order and padded to whole vectors; zeros outside the body.

    As y rises, I_8 comes first from its power series in a = t0 z, since the closed form would cancel.
    """
    padded = y.size + -y.size % SINGLES
    z, last = empty(padded, np.float32), empty(padded, np.float32)
    ratios, integrals = empty(body, np.float64), empty(body, np.float64)
    near = ZERO
    for rank in range(body):
        ratios[rank] = real(y[rank]) / (1.0 + t0 * real(y[rank]))
        near += abs(t0 * ratios[rank]) < _CANCELS
    for rank in range(near):
        integrals[rank] = ratios[rank] ** 9 * polynomial(_NEAR, t0 * ratios[rank])
    for rank in range(body - near):
        at = np.uint64(near + rank)
        a = t0 * ratios[at]
        integrals[at] = (simd.log(1.0 + t0 * real(y[at])) - a * polynomial(_FIRST_TERMS, a)) * (1.0 / t0**9)
    for i in range(padded):
        z[i] = last[i] = 0.0
    for rank in range(body):
        z[order[rank]], last[order[rank]] = ratios[rank], integrals[rank]
    return z, last


@step(allocates=False, inline=True)
def _power_sums(counts: Counts, z: SingleArray, last: SingleArray, start: int) -> tuple[Any, ...]:
    """Sums over one register of each vector, from `start` on."""
    p1 = p2 = p3 = p4 = p5 = p6 = p7 = p8 = lasts = all_register(0.0)
    for i in range(start, z.size, SINGLES):
        count, z1 = register(counts, i), register(z, i)
        z2 = z1 * z1
        z3, z4 = z2 * z1, z2 * z2
        weighted = count * z4
        p1, p2, p3, p4 = p1 + count * z1, p2 + count * z2, p3 + count * z3, p4 + weighted
        p5, p6, p7, p8 = p5 + weighted * z1, p6 + weighted * z2, p7 + weighted * z3, p8 + weighted * z4
        lasts += count * register(last, i)
    return p1, p2, p3, p4, p5, p6, p7, p8, lasts


@step(allocates=False, inline=True)
def resample_series(counts: Counts, z: SingleArray, last: SingleArray, t0: float, radius: float) -> Series:
    """The series for the body of the resample with these counts."""
    a = _power_sums(counts, z, last, ZERO)
    # Where a vector takes two registers, a second pass gives the same sums, to the last bit.
    b = _power_sums(counts, z, last, ZERO + REGISTER if REGISTER < SINGLES else z.size)
    i8 = total(a[8] + b[8])
    i7 = total(a[7] + b[7]) * (1 / 8) + t0 * i8
    i6 = total(a[6] + b[6]) * (1 / 7) + t0 * i7
    i5 = total(a[5] + b[5]) * (1 / 6) + t0 * i6
    i4 = total(a[4] + b[4]) * (1 / 5) + t0 * i5
    i3 = total(a[3] + b[3]) * (1 / 4) + t0 * i4
    i2 = total(a[2] + b[2]) * (1 / 3) + t0 * i3
    i1 = total(a[1] + b[1]) * (1 / 2) + t0 * i2
    return (total(a[0] + b[0]) + t0 * i1, i1, i2, i3, i4, i5, i6, i7, i8), t0, radius
