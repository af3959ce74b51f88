"""The prior of the local shape: a mixture of Gaussian processes in depth."""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dtrtri
from scipy.special import digamma

from tailcut._types import FloatArray
from tailcut.tail.knots import Knots

LENGTHS_AHEAD = np.array([0.5, 0.5, 1, 1, 1, 1.5, 2.5])
"""The lengths in depth of the pieces past the largest value. One more piece follows, and has no end."""


class Kind(NamedTuple):
    """One way for the shape to drift: independent terms, each pair a mean and a standard deviation."""

    weight: float
    constant: tuple[float, float]
    trend: tuple[float, float] = (0, 0)
    """The coefficient of 1 / (t + 0.1)."""
    decay: float = 0
    """The standard deviation of the coefficient of exp(-t / 2)."""
    early: float = 0
    """That of the coefficients of exp(-t) and of exp(-2 t), by which most laws approach a power law."""
    roughness: float = 0.02
    """The scale of a wandering that dies down with depth."""
    walk: tuple[float, float] = (0, 0.01)
    """The change over each unit of depth past 2, in a random walk that never stops."""


KINDS = {
    "generalised Pareto": Kind(0.04, (-0.02, 0.27)),
    "mildly heavy": Kind(0.05, (0.1, 0.1)),
    "heavy": Kind(0.035, (0.35, 0.14)),
    "very heavy": Kind(0.015, (0.92, 0.28)),
    "power law": Kind(0.165, (0.85, 0.2), decay=0.1, early=0.5),
    "Weibull-like": Kind(0.35, (-0.085, 0.045), trend=(0.6, 0.27), roughness=0.04, walk=(0.01, 0.014)),
    "gamma-like": Kind(0.035, (-0.04, 0.04), trend=(0.3, 0.25), roughness=0.04, walk=(0.005, 0.014)),
    "rising": Kind(0.05, (0.03, 0.25), trend=(-0.45, 0.24), roughness=0.04, walk=(-0.01, 0.014)),
    "bell-shaped": Kind(0.005, (0.2, 0.3), trend=(-1.3, 0), roughness=0.2, walk=(-0.025, 0.015)),
    "late": Kind(0.011, (-0.03, 0.06), trend=(0, 0.15), roughness=0.05, walk=(0.11, 0.06)),
    "tapered": Kind(0.05, (0.6, 0.3), decay=0.3, early=0.5, roughness=0.2, walk=(-0.13, 0.15)),
    "sharply tapered": Kind(0.15, (0.85, 0.25), decay=0.2, early=0.3, roughness=0.1, walk=(-0.18, 0.12)),
    "wandering": Kind(0.03, (0.28, 0.02), trend=(-0.35, 0), roughness=0.13, walk=(-0.035, 0.115)),
    "rough": Kind(0.012, (0.42, 0.07), trend=(-0.1, 0), decay=2.2, roughness=0.3, walk=(-0.043, 0.09)),
    "wild": Kind(0.002, (0.1, 0.2), trend=(0, 0.3), roughness=0.35, walk=(0, 0.45)),
}
STARTS = {0: 0.77, 0.7: 0.065, 1.3: 0.12, 2.2: 0.015, 3.2: 0.03}
"""The depth below which the bulk is unrelated to the tail, and its weight."""
_MIN_ABOVE_START = 15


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
    later, early = np.maximum.outer(t, t), np.exp(-np.add.outer(t, t))
    trend, decay, walked = 1 / (t + 0.1), np.exp(-t / 2), np.maximum(t - 2, 0)
    means = [kind.constant[0] + kind.trend[0] * trend + kind.walk[0] * walked for kind in KINDS.values()]
    tails = [
        kind.constant[1] ** 2
        + kind.trend[1] ** 2 * np.outer(trend, trend)
        + kind.decay**2 * np.outer(decay, decay)
        + kind.early**2 * (early + early**2)
        + kind.roughness**2 / (later + 0.5) ** 2
        + kind.walk[1] ** 2 * np.minimum.outer(walked, walked)
        + 1e-5 * np.eye(t.size)
        for kind in KINDS.values()
    ]
    starts = [start for start in STARTS if start <= max(np.log(n / _MIN_ABOVE_START), 0)]
    bulks = [bulk_covariance(t, start) for start in starts]
    weights = [kind.weight * STARTS[start] for kind in KINDS.values() for start in starts]
    covariances = [tail + bulk for tail in tails for bulk in bulks]
    return np.array(weights), np.repeat(means, len(starts), axis=0), np.array(covariances)


def bulk_covariance(t: FloatArray, start: float) -> FloatArray:
    """A covariance that frees the shapes at depths below `start` from those above."""
    later = np.maximum.outer(t, t)
    return 50 * (later < start) * (0.3 + (start - later) / (later + 0.2))


def prior_for(knots: Knots) -> Prior:
    """The prior of the shapes between and beyond `knots`. Its depths leave out the dry values."""
    return _prior(knots.n_wet, tuple(knots.ranks.tolist()))


@lru_cache(maxsize=8)
def _prior(n: int, ranks: tuple[int, ...]) -> Prior:
    return Prior.from_moments(*moments(piece_depths(digamma(n + 1) - digamma(ranks)), n))
