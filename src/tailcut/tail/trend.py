"""A covariate that moves a tail's location and stretches its scale.

A value is pivot + shift c + exp(stretch c) z, where c is the covariate in standard deviations from its mean,
and the law of z does not depend on c. The slopes are those that leave two scores of z unrelated to c.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from tailcut._checks import check_probability, check_sample, check_varies
from tailcut._types import BoolArray, FloatArray
from tailcut.tail.knots import untie
from tailcut.tail.paths import Paths

_RAMP = np.array([-0.4, 0.4])
"""The first score rises from 0 to 1 between these depths, counted from the pivot."""
_EXCESS = np.array([0, 0.7, 1.5, 2.5, 3.5])
"""The second is the depth past the pivot, which is linear between these and then stops."""
_STRETCH_SD = 0.5
_MAX_STEPS = 60


@dataclass(frozen=True, eq=False)
class Trend:
    """How a tail depends on a covariate.

    Attributes
    ----------
    x, covariate : ndarray
        The sample and its covariate, in the order given.
    pivot : float
        The level, at the covariate's mean, about which the scale stretches.
    shift, stretch : float
        The slopes of that level and of the log of the scale, per standard deviation of the covariate.
    drawn : ndarray
        Draws of the two slopes, in two rows, from the normal approximation to their errors.
    settled : bool
        Whether the search for the slopes converged.
    """

    x: FloatArray
    covariate: FloatArray
    pivot: float
    shift: float
    stretch: float
    drawn: FloatArray
    settled: bool

    def moved(self, paths: Paths, at: float) -> Paths:
        """Draws of the tail at the covariate's mean, each moved to `at` by slopes of its own."""
        c = self._standard(at)
        shift, factor = self.drawn[0] * c / paths.unit, np.exp(np.clip(self.drawn[1] * c, -200, 200))
        pivot = (self.pivot - paths.origin) / paths.unit
        levels = pivot + shift + factor * (paths.levels - pivot)
        return replace(paths, levels=levels, scales=factor * paths.scales)

    def moved_values(self, values: FloatArray, at: float) -> FloatArray:
        """Levels at the covariate's mean, moved to the covariate `at` by the estimated slopes."""
        c = self._standard(at)
        return (
            self.pivot + self.shift * c + np.exp(np.clip(self.stretch * c, -200, 200)) * (values - self.pivot)
        )

    def _standard(self, at: float) -> float:
        return float((at - self.covariate.mean()) / self.covariate.std())


def remove_trend(
    x: FloatArray, covariate: ArrayLike, generator: np.random.Generator, n_draws: int
) -> tuple[FloatArray, Trend]:
    """Estimate the trend of a sample's tail.

    Parameters
    ----------
    x : ndarray
        Finite values, not all equal.
    covariate : array_like
        A number for each.
    generator : numpy.random.Generator
        It orders the ties, and draws the slopes.
    n_draws : int

    Returns
    -------
    values : ndarray
        The sample as it would be at the covariate's mean. Dry values stay in a heap below the rest.
    trend : Trend
    """
    given, c = _checked(covariate, x)
    spread, wet = _untied(x, generator)
    n_wet = int(wet.sum())
    # A fifth of a long record is plenty, and keeps the bulk out. A short one needs half.
    share = min(0.5, max(0.2, 1000 / n_wet))
    pivot, slopes, root, settled = _solve(spread, c, wet, share * n_wet / x.size, stretches=True)
    values = pivot + _residuals(spread, c, wet, pivot, slopes)
    drawn = slopes[:, None] + root @ generator.standard_normal((2, n_draws))
    return values, Trend(x, given, pivot, float(slopes[0]), float(slopes[1]), drawn, settled)


def moving_quantile(x: ArrayLike, covariate: ArrayLike, quantile: float) -> FloatArray:
    """A quantile of `x` that is linear in a covariate, as a level for forming runs.

    Parameters
    ----------
    x, covariate : array_like
        Finite numbers, as many of one as of the other.
    quantile : float
        The share of the values below the level.

    Returns
    -------
    ndarray
        The level at each value. It is constant where the quantile falls in a heap at the least value, such as
        dry days, and is never below that heap.
    """
    values, rate = check_sample(x), 1 - check_probability(quantile, "quantile")
    check_varies(values)
    c = _checked(covariate, values)[1]
    spread, wet = _untied(values, np.random.default_rng(0))
    if wet.mean() <= rate:
        return np.full(values.size, values.min())
    pivot, slopes, _, _ = _solve(spread, c, wet, rate, stretches=False)
    return np.maximum(pivot + slopes[0] * c, -np.inf if wet.all() else values.min())


def _checked(covariate: ArrayLike, x: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The covariate as given, and in standard deviations from its mean."""
    given = check_sample(covariate, "covariate")
    if given.size != x.size:
        raise ValueError(f"covariate has {given.size:,} values, but x has {x.size:,}")
    check_varies(given, "covariate")
    return given, (given - given.mean()) / given.std()


def _untied(x: FloatArray, generator: np.random.Generator) -> tuple[FloatArray, BoolArray]:
    """`x` with its ties spread in a random order, lest they pin a slope to zero; and which are not dry."""
    order = generator.permutation(x.size)
    order = order[np.argsort(x[order], kind="stable")]
    ordered, n_wet = untie(x[order])
    place = np.argsort(order)
    return ordered[place], place >= x.size - n_wet


def _residuals(x: FloatArray, c: FloatArray, wet: BoolArray, pivot: float, slopes: FloatArray) -> FloatArray:
    z = (x - pivot - slopes[0] * c) * np.exp(-slopes[1] * c)
    z[~wet] = 2 * z[wet].min() - np.median(z[wet])
    return z


def _solve(
    x: FloatArray, c: FloatArray, wet: BoolArray, rate: float, stretches: bool
) -> tuple[float, FloatArray, FloatArray, bool]:
    """The level that `rate` of the values pass, the slopes, a root of their covariance, and convergence."""
    # The least squares slope of the values without their extremes brings Newton's method within reach.
    unit, shift, centred = float(np.ptp(np.quantile(x[wet], [0.1, 0.9]))), 0.0, c[wet] - c[wet].mean()
    for _ in range(5):
        left = x[wet] - shift * centred
        shift += centred @ np.clip(left, *np.quantile(left, [0.1, 0.9])) / max(centred @ centred, 1)
    x, slopes = x / unit, np.array([shift / unit, 0.0])
    pivot = float(np.quantile(x - slopes[0] * c, 1 - rate))
    chances = np.minimum(rate * np.exp(-np.concatenate([_RAMP, _EXCESS])), wet.mean() - 1 / x.size)
    used = slice(2 if stretches else 1)
    for count in range(_MAX_STEPS):
        z = _residuals(x, c, wet, pivot, slopes)
        nodes = np.quantile(z, 1 - chances)
        ramp, excess = _score(z, nodes[:2], np.array([0.0, 1.0])), _score(z, nodes[2:], _EXCESS)
        scores, rises = np.stack([ramp, excess], axis=1)[:, used]
        terms = c * (scores - scores.mean(axis=1, keepdims=True))
        # The scores' derivatives are averaged apart from c, of which z is independent at the solution.
        by_shift, by_stretch = rises.mean(axis=1) * (c**2 @ np.exp(-slopes[1] * c)), rises @ z
        jacobian = np.column_stack([by_shift, by_stretch])[:, used]
        # A weak prior on the stretch, as one more observation, keeps a short record's finite.
        system = np.linalg.pinv(np.linalg.cholesky(terms @ terms.T + 1e-9 * np.eye(len(terms))))
        design = np.vstack([system @ jacobian, np.array([0, 1 / _STRETCH_SD])[used]])
        misfit = np.append(system @ terms.sum(axis=1), -slopes[1] / _STRETCH_SD)
        inverse = np.linalg.pinv(design)
        move = inverse @ misfit
        distance = float(np.linalg.norm(design @ move))
        pivot += nodes[2]
        if distance < 0.02:
            break
        slopes[used] += move / max(1, count / 10, 5 * abs(move[-1]) * stretches)
    units = np.array([unit, 1])
    root = units[used, None] * np.linalg.cholesky(inverse @ inverse.T + 1e-18 * np.eye(len(inverse)))
    return pivot * unit, slopes * units, root, distance < 0.5


def _score(z: FloatArray, nodes: FloatArray, heights: FloatArray) -> FloatArray:
    """The broken line through the nodes at each of `z`, and its slope there."""
    rises = np.diff(heights) / np.maximum(np.diff(nodes), 1e-12)
    return np.array([np.interp(z, nodes, heights), np.pad(rises, 1)[np.searchsorted(nodes, z)]])
