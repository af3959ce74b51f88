"""The paper's formulas, written plainly in its own parameters. Nothing here uses the package."""

import numpy as np
from scipy import special, stats

LOWEST = {"flat": -4.0, "jeffreys": -0.5, "mdi": -1.0, "cauchy": -1.0}


def log_prior(shape, prior):
    if prior == "jeffreys":
        return -np.log1p(shape) - 0.5 * np.log1p(2 * shape)
    return {"flat": 0 * shape, "mdi": -0.6 * shape, "cauchy": -np.log1p((shape / 0.154) ** 2)}[prior]


def log_sf(y, scale, shape):
    with np.errstate(divide="ignore"):
        return -np.log1p(np.maximum(shape * y / scale, -1)) / shape


def log_pdf(y, scale, shape):
    survival = log_sf(y, scale, shape)
    with np.errstate(invalid="ignore"):
        return np.where(np.isfinite(survival), (1 + shape) * survival - np.log(scale), -np.inf)


def log_posterior(y, scale, shape, prior):
    """A density of the shape and the log of the scale."""
    return log_prior(shape, prior) + sum(log_pdf(value, scale, shape) for value in y)


def grid_posterior(y, prior, size=200):
    """Scales, shapes and weights on a grid of the shape, and the scale's distance from the support's edge."""
    root = (np.arange(size) + 0.5) / size * np.sqrt(6 - LOWEST[prior])
    shape = LOWEST[prior] + root[:, None] ** 2
    distance = np.exp(np.linspace(-16, 4, size)) * np.median(y)
    scale = np.maximum(0, -shape * y.max()) + distance
    log_weights = log_posterior(y, scale, shape, prior) + np.log(root[:, None] * distance / scale)
    return scale, shape, special.softmax(log_weights)


def score_by_refitting(x, threshold, validation, prior):
    """Equations (2) and (8), with a new posterior for each value that is left out."""
    total = 0.0
    for value, count in zip(*np.unique(np.maximum(x, threshold), return_counts=True), strict=True):
        rest = np.delete(x, np.argmax(np.maximum(x, threshold) == value))
        y = rest[rest > threshold] - threshold
        scale, shape, weights = grid_posterior(y, prior)
        rate = (y.size + 0.5) / x.size
        if value > validation:
            density = rate * np.sum(weights * np.exp(log_pdf(value - threshold, scale, shape)))
        else:
            density = 1 - rate * np.sum(weights * np.exp(log_sf(validation - threshold, scale, shape)))
        total += count * np.log(density)
    return total


def ratio_of_uniforms(y, prior, log2_tries, seed=1):
    """Exact draws by the paper's own sampler (Wakefield and others 1991, r = 1/2), from quasi-random tries.

    The density must be bounded.
    """
    scale, shape, _ = grid_posterior(y, prior, 120)
    heights = log_posterior(y, scale, shape, prior).ravel()
    places = np.array([np.log(scale).ravel(), np.broadcast_to(shape, scale.shape).ravel()])
    mode, top = places[:, [heights.argmax()]], heights.max() + 0.2
    reach = 1.1 * (places - mode) * np.exp((heights - top) / 4)
    low, high = reach.min(axis=1, keepdims=True), reach.max(axis=1, keepdims=True)
    tries = stats.qmc.Sobol(3, seed=seed).random_base2(log2_tries).T
    log_scale, shape = mode + (low + (high - low) * tries[1:]) / np.sqrt(tries[0])
    inside = (shape > LOWEST[prior]) & (abs(log_scale) < 100)
    scale, shape = np.exp(log_scale[inside]), shape[inside]
    ratio = np.exp((log_posterior(y, scale, shape, prior) - top) / 2)
    assert ratio.max() < 1
    return scale[tries[0, inside] < ratio], shape[tries[0, inside] < ratio]


def score_by_sampling(x, threshold, validation, prior, log2_tries):
    """The paper's own estimator, equation (7), with a second sample for the largest value."""
    y, n = np.sort(x[x > threshold]) - threshold, x.size
    scale, shape = ratio_of_uniforms(y, prior, log2_tries)
    passing = np.exp(log_sf(validation - threshold, scale, shape))
    total, rate = (n - y.size) * np.log1p(-(y.size + 0.5) / n * passing.mean()), (y.size - 0.5) / n
    for value in y[:-1]:
        ratio = np.exp(-log_pdf(value, scale, shape))
        if value > validation - threshold:
            total += np.log(rate / ratio.mean())
        else:
            total += np.log1p(-rate * np.average(passing, weights=ratio))
    return total + np.log(rate * np.exp(log_pdf(y[-1], *ratio_of_uniforms(y[:-1], prior, log2_tries))).mean())
