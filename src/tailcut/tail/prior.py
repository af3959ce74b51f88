"""The prior of the local shape: a mixture of Gaussian processes in depth."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import product

import numpy as np
from scipy.linalg.lapack import dtrtri
from scipy.special import digamma

from tailcut._types import FloatArray
from tailcut.tail.knots import Knots

LENGTHS_AHEAD = np.array([0.5, 0.5, 1, 1, 1, 1.5, 2.5])
"""The lengths in depth of the pieces past the largest value. One more piece follows, and has no end."""


@dataclass(frozen=True)
class Prior:
    """Gaussian laws of the shapes of the pieces, the observed ones first. Each array has a row a component.

    Attributes
    ----------
    log_weights : ndarray
        The log of each component's weight, over the root of the determinant of the observed shapes.
    means : ndarray
        The mean of every piece's shape.
    roots : ndarray
        Cholesky's factor of their covariance.
    whiteners : ndarray
        The inverse of the observed pieces' part of that factor.
    precisions : ndarray
        The inverse of the observed pieces' covariance.
    """

    log_weights: FloatArray
    means: FloatArray
    roots: FloatArray
    whiteners: FloatArray
    precisions: FloatArray

    @classmethod
    def from_moments(cls, weights: FloatArray, means: FloatArray, covariances: FloatArray) -> "Prior":
        """The mixture with these weights, and these moments of the shapes at `piece_depths`."""
        seen = means.shape[1] - LENGTHS_AHEAD.size - 1
        roots = np.asarray(np.linalg.cholesky(covariances), dtype=np.float64)
        whiteners = np.array([dtrtri(root[:seen, :seen], lower=True)[0] for root in roots])
        log_weights = np.log(weights / weights.sum()) + np.log(whiteners.diagonal(0, 1, 2)).sum(axis=1)
        return cls(log_weights, means, roots, whiteners, whiteners.mT @ whiteners)


def piece_depths(depths: FloatArray) -> FloatArray:
    """The depth of the middle of each piece, observed or ahead, from the `depths` of the knots."""
    ends = np.concatenate([depths, depths[-1] + np.cumsum([*LENGTHS_AHEAD, 4])])
    return (ends[1:] + ends[:-1]) / 2


def moments(t: FloatArray, n: int) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Each component's weight for `n` values, and its mean and covariance of the shapes at depths `t`."""
    later, earlier = np.maximum.outer(t, t), np.minimum.outer(t, t)
    trend = np.outer(1 / (t + 0.1), 1 / (t + 0.1))
    kinds = [
        (s, c, 0.0, a * b)
        for (s, a), (c, b) in product(
            [(0.05, 0.25), (0.2, 0.35), (0.6, 0.3), (1.5, 0.1)], [(0, 0.4), (0.6, 0.6)]
        )
    ]
    weights, covariances = [], []
    for s, c, wild, weight in [*kinds, (0.3, 0.6, 0.25, 0.1)]:
        base = 0.28**2 + 2 * wild**2 + (s / (later + 0.5)) ** 2 + c**2 * trend
        base += (0.03**2 + wild**2) * np.maximum(earlier - 2, 0) + 1e-5 * np.eye(t.size)
        for start, share in [(0, 3), (0.7, 3), (1.3, 2), (2.2, 1), (3.2, 0.5)]:
            if start <= max(np.log(n / 15), 0):
                weights.append(weight * share)
                covariances.append(base + (later < start) * (0.3 + (start - later) / (later + 0.2)))
    return np.array(weights), np.full((len(weights), t.size), 0.05), np.array(covariances)


def prior_for(knots: Knots) -> Prior:
    """The prior of the shapes between and beyond `knots`. Its depths leave out the dry values."""
    return _prior(knots.n_wet, tuple(knots.ranks.tolist()))


@lru_cache(maxsize=8)
def _prior(n: int, ranks: tuple[int, ...]) -> Prior:
    return Prior.from_moments(*moments(piece_depths(digamma(n + 1) - digamma(ranks)), n))
