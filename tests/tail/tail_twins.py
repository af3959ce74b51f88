"""The drifting shape written plainly with SciPy, for the tests to compare with."""

import numpy as np
from scipy import stats
from scipy.special import digamma

from tailcut.tail.knots import knot_ranks
from tailcut.tail.prior import LENGTHS_AHEAD, moments, piece_depths


def order_statistics_density(values, ranks, scales):
    """The log density of the higher knots given the lowest, less a constant, by the textbook's formula."""
    shapes = np.diff(scales) / np.diff(values)
    survival = np.cumprod([1, *stats.genpareto.sf(values[1:], shapes, values[:-1], scales[:-1])])
    density = survival[:-1] * stats.genpareto.pdf(values[1:], shapes, values[:-1], scales[:-1])
    return np.sum(np.log(density) + (-np.diff(ranks) - 1) * np.log(-np.diff(survival)))


def prior_moments(n):
    return moments(piece_depths(digamma(n + 1) - digamma(knot_ranks(n))), n)


def level(depth, lengths, shapes, scale=1.0):
    """The level at `depth` past the start of pieces of these lengths. The last piece has no end."""
    total = 0.0
    for length, shape in zip([*lengths, np.inf], shapes, strict=True):
        step = np.clip(depth, 0, length)
        total = total + scale * np.expm1(shape * step) / shape
        depth, scale = depth - step, scale * np.exp(shape * step)
    return total


def tail_from_the_prior(n, rng):
    """A sample, and the function that gives its true level at a probability."""
    weights, means, covariances = prior_moments(n)
    c = rng.choice(weights.size, p=weights / weights.sum())
    shapes = rng.multivariate_normal(means[c], covariances[c], method="cholesky")
    depths = np.sort(rng.exponential(size=n))
    at_knots = depths[-knot_ranks(n)]
    lengths, first = [*np.diff(at_knots), *LENGTHS_AHEAD], at_knots[0]
    x = np.where(depths < first, depths - first, level(depths - first, lengths, shapes))
    return x, lambda p: level(-np.log(p) - first, lengths, shapes)


def metropolis_levels(knots, prior, probability, rng, chains=400, steps=1500):
    """Levels from random-walk Metropolis on the log of the first scale and the standardised shapes.

    `prior` holds weights, means and covariances. A third of the steps propose another component.
    """
    weights, means, covariances = prior
    roots, gaps, ranks = np.linalg.cholesky(covariances), np.diff(knots.values), knots.ranks
    seen = gaps.size

    def tails(c, z, log_scale):
        shapes = means[c] + np.einsum("cij,cj->ci", roots[c], z)
        scales = np.exp(log_scale) + np.cumsum(np.c_[np.zeros(chains), shapes[:, :seen] * gaps], axis=1)
        with np.errstate(invalid="ignore"):
            lengths = np.diff(np.log(scales)) / shapes[:, :seen]
            terms = (-np.diff(ranks) - 1) * np.log(-np.expm1(-lengths)) - ranks[1:] * lengths
            fit = np.nan_to_num((terms - np.log(scales[:, 1:])).sum(axis=1), nan=-np.inf)
        return fit, shapes, lengths

    c, z = np.zeros(chains, dtype=int), np.zeros((chains, means.shape[1]))
    log_scale = np.full((chains, 1), np.log(gaps.sum()))
    fit, levels = tails(c, z, log_scale)[0], []
    for step in range(steps):
        other = rng.choice(weights.size, chains, p=weights / weights.sum()) if step % 3 == 0 else c
        size = rng.choice([0.15, 0.5, 1], (chains, 1))
        # This proposal leaves the standard normal law as it is, so only the likelihood decides.
        new_z = np.sqrt(1 - size**2) * z + size * rng.standard_normal(z.shape)
        new_scale = log_scale + 0.25 * rng.standard_normal((chains, 1))
        new_fit = tails(other, new_z, new_scale)[0]
        taken = np.log(rng.random(chains)) < new_fit - fit
        c = np.where(taken, other, c)
        z[taken], log_scale[taken], fit[taken] = new_z[taken], new_scale[taken], new_fit[taken]
        if step > steps // 3 and step % 10 == 0:
            _, shapes, lengths = tails(c, z, log_scale)
            left = -np.log(probability / rng.beta(ranks[0], knots.n + 1 - ranks[0], chains))
            levels.append(level(left, [*lengths.T, *LENGTHS_AHEAD], shapes.T, np.exp(log_scale[:, 0])))
    return knots.values[0] + np.concatenate(levels)
