"""Laplace's approximation to the posterior, and to the evidence, under each component of the prior."""

from dataclasses import dataclass

import numpy as np
from scipy.special import exprel

from tailcut._types import FloatArray
from tailcut.kernels.tail_likelihood import find_modes
from tailcut.tail.knots import Knots
from tailcut.tail.prior import Prior


@dataclass(frozen=True, eq=False)
class Modes:
    """Gaussian approximations to the posterior of the scales at the knots. Each array has a row a component.

    Attributes
    ----------
    scales : ndarray
        The mode, in the knots' unit, when the top scale is taken by its logarithm. So taken, it has a mode
        at shapes below -1 too.
    roots : ndarray
        Cholesky's factor of the precision.
    log_evidence : ndarray
        The log of the component's prior weight times its evidence, less a constant of the knots.
    """

    scales: FloatArray
    roots: FloatArray
    log_evidence: FloatArray

    @property
    def shares(self) -> FloatArray:
        """Each component's posterior probability."""
        odds = np.exp(self.log_evidence - self.log_evidence.max())
        return odds / odds.sum()


def weigh_components(knots: Knots, prior: Prior) -> Modes:
    """Each component's mode and evidence.

    Parameters
    ----------
    knots : Knots
    prior : Prior
        A prior of the shapes of these knots' pieces.

    Returns
    -------
    Modes
    """
    gaps = knots.gaps
    to_shapes = np.diff(np.eye(gaps.size + 1), axis=0) / gaps[:, None]
    roots = to_shapes.T @ prior.precisions @ to_shapes
    scales = np.tile(_constant_shape(gaps, knots.depths), (len(roots), 1))
    peaks = find_modes(gaps, knots.ranks.astype(np.float64), prior.means, prior.precisions, roots, scales)
    log_volumes = -np.log(roots.diagonal(0, 1, 2)).sum(axis=1) - np.log(scales[:, -1])
    return Modes(scales, roots, prior.log_weights + peaks + log_volumes)


def _constant_shape(gaps: FloatArray, depths: FloatArray) -> FloatArray:
    """The scales of the GPD through the lowest level, the highest, and the one halfway in depth.

    The search starts here because no prior is far from it. From rough scales it can run into zero and stall.
    """
    levels, half = np.concatenate([[0], np.cumsum(gaps)]), (depths[-1] - depths[0]) / 2
    middle = np.interp(depths[0] + half, depths, levels)
    growth = np.clip(1 / middle - 1, 1e-5, None)
    lowest = middle / half / exprel(np.log(growth))
    return lowest * (np.maximum(1 - levels, 0) + growth**2 * levels)
