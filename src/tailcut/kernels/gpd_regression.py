"""Maximum likelihood for excesses whose scale and shape depend on covariates: Minkah and de Wet, (2) and (3).

Designs are laid out as in `normal_equations`. Coefficients are the scale's, then the shape's. The loss is
minus the log likelihood.
"""

import math

import numpy as np

from tailcut._types import FloatArray, IntArray
from tailcut.kernels.compiler import kernel, step
from tailcut.kernels.normal_equations import dot, least_squares, predict, solve_positive, weighted_dot
from tailcut.kernels.simd import exp, log

# How a fit ends, best first. SHAPE_ZERO: under the log link the likelihood is greatest with the shape at
# zero, for some excesses or all. SHAPE_MINUS_ONE: under the identity link the shape runs into -1.
CONVERGED, SHAPE_ZERO, SHAPE_MINUS_ONE, NOT_CONVERGED, TOO_FEW = range(5)

MAX_STEPS = 200
TOLERANCE = 1e-9  # on twice the gain in log likelihood that Newton's step promises
VANISHED = 1e-7  # a shape under this counts as zero
FIRST_SHAPES = (0.3, 0.05, 1.0)
FIRST_TILTS = (-1.0, 1.0, -3.0, 3.0)  # of the log shape, along each of its terms
FEW = 60  # excesses a coefficient, under which the likelihood may well have several peaks

# The rows of the workspace, which has a column an excess. The last five are derivatives of the loss in the
# scale's predictor (A) and the shape's (B).
LOG_SCALE, INVERSE, PREDICTOR, SHAPE, A, B, AA, AB, BB = range(9)


@step(allocates=False)
def _parameters(log_scale: bool, log_shape: bool, work: FloatArray) -> bool:
    """Apply the links to the predictors in LOG_SCALE and PREDICTOR. False if a value is out of range."""
    logs, inverse, predictor, shape = work[LOG_SCALE], work[INVERSE], work[PREDICTOR], work[SHAPE]
    bad = 0
    if log_scale:
        for i in range(logs.size):
            bad += abs(logs[i]) > 600.0
            inverse[i] = exp(-min(max(logs[i], -600.0), 600.0))
    else:
        for i in range(logs.size):
            bad += logs[i] < 1e-260
            inverse[i] = 1.0 / logs[i]
            logs[i] = log(max(logs[i], 1e-260))
    if log_shape:
        for i in range(shape.size):
            bad += predictor[i] > 20.0
            shape[i] = exp(min(max(predictor[i], -200.0), 20.0))
    else:
        for i in range(shape.size):
            bad += predictor[i] <= -1.0
            shape[i] = predictor[i]
    return bad == 0


@step(allocates=False)
def _loss(y: FloatArray, log_scale: bool, log_shape: bool, work: FloatArray) -> float:
    """The loss at the workspace's predictors, with its derivatives. Infinite outside the support."""
    if not _parameters(log_scale, log_shape, work):
        return np.inf
    logs, inverse, shape = work[LOG_SCALE], work[INVERSE], work[SHAPE]
    a, b, aa, ab, bb = work[A], work[B], work[AA], work[AB], work[BB]
    total, outside = 0.0, 0
    for i in range(y.size):
        # With z = y / scale and t = shape z, the loss is log scale + (1 + shape) z g(t), g = log(1 + t) / t.
        z = y[i] * inverse[i]
        t = shape[i] * z
        outside += t <= -1.0
        w, over_t = 1.0 / (1.0 + t), 1.0 / t
        g = log(min(max(1.0 + t, 1e-300), 1e300)) * over_t
        g1 = (w - g) * over_t
        g2 = -(w * w + 2.0 * g1) * over_t
        # Near t = 0 those cancel: take the second derivative's series, and run the recurrence backwards.
        s2 = 2 / 3 - t * (3 / 2 - t * (12 / 5 - t * (10 / 3 - t * (30 / 7 - t * (21 / 4 - t * 56 / 9)))))
        s1 = -0.5 * (w * w + t * s2)
        small = abs(t) < 0.02
        g = w - t * s1 if small else g
        g1 = s1 if small else g1
        g2 = s2 if small else g2
        total += logs[i] + (z + t) * g
        a[i] = 1.0 - (z + t) * w
        b[i] = z * (w + z * g1)
        aa[i] = (z + t) * w * w
        ab[i] = z * w * w * (z - 1.0)
        bb[i] = z * z * (z * g2 - w * w)
    if not log_scale:
        for i in range(y.size):
            aa[i] = (aa[i] - a[i]) * inverse[i] * inverse[i]
            a[i] *= inverse[i]
            ab[i] *= inverse[i]
    if log_shape:
        for i in range(y.size):
            bb[i] = (bb[i] * shape[i] + b[i]) * shape[i]
            b[i] *= shape[i]
            ab[i] *= shape[i]
    return total if outside == 0 else np.inf


@step(allocates=False)
def _derivatives(
    design: FloatArray, split: int, work: FloatArray, score: FloatArray, hessian: FloatArray
) -> None:
    """Write the log likelihood's gradient, and the observed information."""
    for i in range(score.size):
        score[i] = -dot(design[i], work[A if i < split else B])
        for j in range(i + 1):
            weights = work[AA if i < split else AB if j < split else BB]
            hessian[i, j] = hessian[j, i] = weighted_dot(design[i], design[j], weights)


@step(allocates=False)
def _reach(predictor: FloatArray, change: FloatArray) -> float:
    """The largest change in the log shape, as a multiple of what one step is allowed.

    The likelihood is flat where the shape is near zero, so a long step could be stranded there. A shape that
    has already vanished may move faster.
    """
    reach = 0.0
    for i in range(predictor.size):
        ratio = abs(change[i]) / max(1.5, -0.5 * predictor[i])
        reach = ratio if ratio > reach else reach
    return reach


@step
def _climb(
    y: FloatArray,
    design: FloatArray,
    split: int,
    log_scale: bool,
    log_shape: bool,
    coefficients: FloatArray,
    hessian: FloatArray,
) -> tuple[int, float]:
    """Move the coefficients uphill by damped Newton steps. Returns the status and the loss."""
    size = coefficients.size
    work = np.empty((9, y.size))
    score, change, last = np.empty(size), np.zeros(size), np.empty(size)
    loss, gain, length, reach, damping, lowest = np.inf, 0.0, 1.0, 0.0, 0.0, 0.0
    for m in range(size):
        last[m] = coefficients[m]
    for _ in range(MAX_STEPS):
        trial = np.inf
        for _ in range(40):
            for m in range(size):
                coefficients[m] = last[m] + length * change[m]
            predict(design[:split], coefficients[:split], work[LOG_SCALE])
            predict(design[split:], coefficients[split:], work[PREDICTOR])
            trial = _loss(y, log_scale, log_shape, work)
            if trial <= loss - 1e-4 * length * gain + 1e-14 * (abs(loss) + y.size):
                break
            length *= 0.5
            trial = np.inf
        if trial == np.inf:
            break
        loss = trial
        _derivatives(design, split, work, score, hessian)
        damping = 0.0
        while damping < 1e12 and not solve_positive(hessian, score, damping, change):
            damping = max(1e-6, 4.0 * damping)
        if damping >= 1e12:
            break
        if damping > 0.0:
            solve_positive(hessian, score, 2.0 * damping, change)
        gain = dot(score, change)
        if log_shape:
            predict(design[split:], change[split:], work[B])
            reach = _reach(work[PREDICTOR], work[B])
        if gain < TOLERANCE or not log_shape:
            lowest = np.inf
            for i in range(y.size):
                lowest = min(lowest, work[SHAPE, i])
        if gain < TOLERANCE and lowest > -1.0 + 1e-6:
            if log_shape and lowest < VANISHED:
                return SHAPE_ZERO, loss
            # At a maximum the steps shrink with the gain. On the way to shape zero they do not.
            if damping == 0.0 and reach < 0.01:
                for m in range(size):
                    coefficients[m] += change[m]
                return CONVERGED, loss
        if lowest <= -1.0 + 1e-6:
            break
        length = 1.0 / max(1.0, reach)
        for m in range(size):
            last[m] = coefficients[m]
    return SHAPE_MINUS_ONE if lowest < -0.99 else NOT_CONVERGED, loss


@step
def _first_guess(
    y: FloatArray,
    design: FloatArray,
    split: int,
    log_scale: bool,
    log_shape: bool,
    start: int,
    out: FloatArray,
) -> None:
    """Write a fresh start. The first few have a constant shape, and a scale fitted to log y.

    The later ones leave the trend to the shape instead.
    """
    logs, ones = np.empty(y.size), np.empty(y.size)
    for i in range(y.size):
        logs[i], ones[i] = math.log(y[i]), 1.0
    for m in range(out.size):
        out[m] = 0.0
    tilted = start - len(FIRST_SHAPES)
    shape = FIRST_SHAPES[start if tilted < 0 else 0]
    least_squares(design[: split if log_scale and tilted < 0 else 1], logs, ones, out)
    out[0] += np.euler_gamma - 0.5 * shape  # roughly, the mean of log(y / scale) is minus this
    if not log_scale:
        out[0] = math.exp(out[0])
    out[split] = math.log(shape) if log_shape else shape
    if tilted >= 0:
        term = split + 1 + tilted // len(FIRST_TILTS)
        out[term] = FIRST_TILTS[tilted % len(FIRST_TILTS)]
        out[split] -= out[term] * dot(design[term], ones) / y.size


@kernel
def fit_regressions(
    residuals: FloatArray, design: FloatArray, split: int, log_scale: bool, log_shape: bool, minimum: int
) -> tuple[IntArray, FloatArray, FloatArray, FloatArray]:
    """Fit the positive values in each row of `residuals`, if there are `minimum` or more.

    The first `split` terms are the scale's. Returns each row's status, coefficients, observed information
    and log likelihood. A row starts from the last one's maximum. If that leads to no maximum, or the excesses
    are few, fresh starts are tried too, and the highest likelihood wins.
    """
    rows, n = residuals.shape
    size = design.shape[0]
    statuses, likelihoods = np.empty(rows, np.int64), np.empty(rows)
    fits, informations = np.zeros((rows, size)), np.zeros((rows, size, size))
    trial, hessian, places = np.empty(size), np.zeros((size, size)), np.empty(n + 1, np.int64)
    starts = len(FIRST_SHAPES) + (len(FIRST_TILTS) * (size - split - 1) if log_shape else 0)
    for row in range(rows):
        count = 0
        for i in range(n):
            places[count] = i
            count += residuals[row, i] > 0.0
        statuses[row], likelihoods[row] = TOO_FEW, -np.inf
        if count < minimum:
            continue
        y, terms = np.empty(count), np.empty((size, count))
        for i in range(count):
            y[i] = residuals[row, places[i]]
            for m in range(size):
                terms[m, i] = design[m, places[i]]
        warm = row > 0 and statuses[row - 1] == CONVERGED
        for start in range(-1 if warm else 0, starts):
            if start < 0:
                for m in range(size):
                    trial[m] = fits[row - 1, m]
            else:
                _first_guess(y, terms, split, log_scale, log_shape, start, trial)
            status, loss = _climb(y, terms, split, log_scale, log_shape, trial, hessian)
            rivals = status == statuses[row] or max(status, statuses[row]) <= SHAPE_ZERO
            if (-loss > likelihoods[row] + 10 * TOLERANCE) if rivals else (status < statuses[row]):
                statuses[row], likelihoods[row] = status, -loss
                for i in range(size):
                    fits[row, i] = trial[i]
                    for j in range(size):
                        informations[row, i, j] = hessian[i, j]
            if start < 0 and status == CONVERGED and count >= FEW * size:
                break
    return statuses, fits, informations, likelihoods
