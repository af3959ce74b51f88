"""Plain, slow versions of the kernels, written from the paper's formulas, for the tests to compare with."""

import numpy as np
from scipy import optimize, stats


def negative_log_likelihood(parameters, y):
    scale, shape = parameters
    if scale <= 0 or np.any(shape * y / scale <= -1):
        return np.inf
    return y.size * np.log(scale) + (1 + 1 / shape) * np.log1p(shape * y / scale).sum()


def plain_fit(y):
    """The highest local maximum on a fine grid of t = shape / scale, polished; None if there is none."""

    def slope(t):
        return (1 + np.log1p(np.multiply.outer(t, y)).mean(-1)) * (1 / (1 + np.multiply.outer(t, y))).mean(
            -1
        ) - 1

    grid = np.expm1(np.arange(-16.01, np.log(y.max() / y.min()) + 4, 0.25)) / y.max()
    slopes = slope(grid)
    fits = []
    for k in np.flatnonzero((slopes[:-1] > 0) & (slopes[1:] < 0)):
        # The slope has a double root at 0, which dividing by t^2 removes.
        t = optimize.brentq(lambda t: slope(t) / t**2, grid[k], grid[k + 1], xtol=1e-11 / y.max())
        shape = np.log1p(t * y).mean()
        fits.append((shape / t, shape))
    return min(fits, key=lambda fit: negative_log_likelihood(fit, y), default=None)


def plain_discrepancies(x, threshold, stream, n_bootstraps, p, exponential=False, observed=False):
    """d_b(u) of equation (2) for each resample; NaN where the likelihood has no maximum."""
    y = x[x > threshold] - threshold
    out = []
    for _ in range(max(n_bootstraps, 1)):
        resample = y[stream.indices(y.size, y.size)] if n_bootstraps else y
        fit = plain_fit(resample)
        if fit is None:
            out.append(np.nan)
            continue
        model = stats.genpareto(fit[1], scale=fit[0])
        if exponential:
            gaps = -np.log1p(-p) - np.quantile(-model.logsf(resample), p)
        else:
            gaps = model.ppf(p) - np.quantile(y if observed else resample, p)
        out.append(np.abs(gaps).mean())
    return np.array(out)


def plain_algorithm_1(x, threshold, probabilities, stream, n_simulations, draw_count=False):
    y = x[x > threshold] - threshold
    scale, shape = plain_fit(y)
    levels = []
    for _ in range(n_simulations):
        count = stream.binomial(x.size, y.size / x.size, 1)[0] if draw_count else y.size
        new_scale, new_shape = plain_fit(stats.genpareto.ppf(stream.uniform(count), shape, scale=scale))
        levels.append(stats.genpareto.isf(probabilities * x.size / count, new_shape, threshold, new_scale))
    return np.array(levels)


def plain_algorithm_2(x, levels, probabilities, stream, n_resamples, n_simulations, n_bootstraps):
    p = np.arange(1, 501) / 501
    out = []
    for _ in range(n_resamples):
        resample = x[stream.indices(x.size, x.size)]
        candidates = np.quantile(resample, levels)
        scores = [plain_discrepancies(resample, u, stream, n_bootstraps, p).mean() for u in candidates]
        out.append(
            plain_algorithm_1(resample, candidates[np.argmin(scores)], probabilities, stream, n_simulations)
        )
    return np.concatenate(out)
