"""Weighted draws from the posterior, by importance sampling from Laplace's approximations."""

import numpy as np
from scipy.linalg.lapack import dtrtri
from scipy.special import zeta

from tailcut._types import FloatArray
from tailcut.kernels.tail_likelihood import log_likelihoods
from tailcut.kernels.tail_paths import extend
from tailcut.tail.evidence import Modes
from tailcut.tail.knots import Knots
from tailcut.tail.normals import quasi_normals
from tailcut.tail.paths import Paths
from tailcut.tail.prior import LENGTHS_AHEAD, Prior

N_DRAWS = 4000
# The proposal's standard deviations over Laplace's, and the power of the shares that divides the draws.
_WIDER_TOP = 1.25
_WIDER_REST = 1.02
_EVEN = 0.75


def draw_paths(
    knots: Knots, prior: Prior, modes: Modes, generator: np.random.Generator, n_draws: int = N_DRAWS
) -> Paths:
    """Draw whole tails from the posterior.

    Parameters
    ----------
    knots : Knots
    prior : Prior
    modes : Modes
        The result of `weigh_components` for these two.
    generator : numpy.random.Generator
    n_draws : int

    Returns
    -------
    Paths
    """
    gaps, n_pieces = knots.gaps, prior.means.shape[1]
    seen = gaps.size
    # Unlikely components get more than their share of the draws, since they often set the limits.
    expected = modes.shares**_EVEN
    expected *= n_draws / expected.sum()
    components = np.searchsorted(np.cumsum(expected)[:-1], np.arange(n_draws) + generator.random())
    edges = np.searchsorted(components, np.arange(expected.size + 1))

    # The evenest rows go to what matters most: the top scale, then the shapes ahead.
    normals = quasi_normals(n_pieces + 2, n_draws, generator)
    top, ahead, first_depth, rest = np.split(normals, [1, n_pieces - seen + 1, n_pieces - seen + 2])
    log_weights = 0.5 * (top[0] ** 2 + np.einsum("ij,ij->j", rest, rest))
    # The top scale is proposed as lognormal, and the others as Gaussian given it.
    spread = 1 / (modes.roots[:, -1, -1] * modes.scales[:, -1])[components]
    log_ratio = _WIDER_TOP * spread * top[0]
    standard = np.vstack([_WIDER_REST * rest[::-1], np.expm1(log_ratio) / spread])
    log_weights += log_ratio

    levels, depths, scales, shapes = np.empty((4, n_pieces, n_draws))
    for c in np.flatnonzero(np.diff(edges)):
        own = slice(edges[c], edges[c + 1])
        inverse = dtrtri(modes.roots[c], lower=True)[0]
        drawn = scales[: seen + 1, own] = modes.scales[c, :, None] + inverse.T @ standard[:, own]
        within = shapes[:seen, own] = (drawn[1:] - drawn[:-1]) / gaps[:, None]
        white = prior.whiteners[c] @ (within - prior.means[c, :seen, None])
        root = prior.roots[c, seen:]
        centre = prior.means[c, seen:, None] + root[:, :seen] @ white
        shapes[seen:, own] = centre + root[:, seen:] @ ahead[:, own]
        constant = prior.log_weights[c] + np.log(inverse.diagonal()).sum() - np.log(expected[c])
        log_weights[own] += constant - 0.5 * np.einsum("ij,ij->j", white, white)

    impossible = scales[: seen + 1].min(axis=0) <= 0
    scales[:, impossible], shapes[:, impossible], log_weights[impossible] = 1, 0, -np.inf
    fits, lengths = log_likelihoods(scales[: seen + 1], gaps, knots.ranks.astype(np.float64))
    log_weights += fits - np.log(scales[0])

    levels[: seen + 1] = (knots.values[:, None] - knots.values[0]) / knots.unit
    depths[0] = knots.depths[0] + np.sqrt(zeta(2, knots.ranks[0]) - zeta(2, knots.n + 1)) * first_depth[0]
    for j in range(seen):
        depths[j + 1] = depths[j] + lengths[j]
    extend(levels, depths, scales, shapes, LENGTHS_AHEAD)
    return Paths(levels, depths, scales, shapes, _normalised(log_weights), float(knots.values[0]), knots.unit)


def _normalised(log_weights: FloatArray) -> FloatArray:
    weights = np.exp(log_weights - log_weights.max())
    return weights / weights.sum()
