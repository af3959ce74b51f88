"""The posterior of the binomial-GPD model at one threshold."""

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from tailcut import gpd
from tailcut._checks import check_integer, check_number, check_numbers, check_sample, check_varies
from tailcut._types import FloatArray
from tailcut.bayes.predictive import Predictive
from tailcut.errors import SelectionError
from tailcut.gpd.priors import MIN_EXCESSES, Prior, PriorName, make_prior
from tailcut.kernels.posterior import converged_table
from tailcut.kernels.predictive import chance_of_passing, invert_table
from tailcut.streams import RandomSource, as_stream

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MAX_DRAWS = 1_000_000

_INTERVALS, _COLUMNS, _DEPTH = 256, 128, 18.0
_MIDPOINT_RULE = np.array([(np.arange(_COLUMNS) + 0.5) / _COLUMNS, np.full(_COLUMNS, -math.log(_COLUMNS))])
_GOLDEN = (math.sqrt(5) - 1) / 2


@dataclass(frozen=True, eq=False)
class Posterior(Predictive):
    """Draws of the three parameters at one threshold, and their predictions.

    Attributes
    ----------
    threshold : float
        The threshold.
    prior : Prior
        The prior of the scale and shape.
    years : float or None
        The length of the record.
    rate, scale, shape : numpy.ndarray
        The draws. The rate is p_u, the chance of exceeding the threshold.
    sorted_x : numpy.ndarray
        The sample, in rising order.
    n_excesses : int
        How many values lie above the threshold.
    """

    threshold: float
    prior: Prior
    years: float | None
    rate: FloatArray = field(repr=False)
    scale: FloatArray = field(repr=False)
    shape: FloatArray = field(repr=False)
    sorted_x: FloatArray = field(repr=False)
    n_excesses: int

    @property
    def excesses(self) -> FloatArray:
        """The excesses of the threshold, in rising order."""
        return self.sorted_x[-self.n_excesses :] - self.threshold

    def log_density(self, scale: ArrayLike, shape: ArrayLike) -> FloatArray:
        """The log posterior density of the scale and shape, up to a constant.

        Parameters
        ----------
        scale, shape : array_like
            They broadcast.

        Returns
        -------
        numpy.ndarray
        """
        scale, shape = np.broadcast_arrays(np.asarray(scale, np.float64), np.asarray(shape, np.float64))
        prior, excesses = self.prior.density(shape), self.excesses
        result = np.full(scale.shape, -np.inf)
        inside = np.flatnonzero((scale > 0) & (prior > 0) & (scale + shape * excesses[-1] > 0))
        for block in np.array_split(inside, 1 + inside.size * excesses.size // 1_000_000):
            scales, shapes = scale.flat[block], shape.flat[block]
            likelihood = gpd.logpdf(excesses, scales[:, None], shapes[:, None]).sum(axis=1)
            result.flat[block] = likelihood + np.log(prior.flat[block] / scales)
        return result

    def levels(self, probabilities: ArrayLike) -> FloatArray:
        """Each draw's return levels.

        Parameters
        ----------
        probabilities : array_like
            The chance that one observation exceeds each level.

        Returns
        -------
        numpy.ndarray
            A row for each draw, and a column for each probability.
        """
        chances = check_numbers(probabilities, "probabilities")
        if not ((chances > 0) & (chances < 1)).all():
            raise ValueError(f"probabilities must lie strictly between 0 and 1, not {chances.tolist()}")
        rate = self.rate[:, None]
        levels = gpd.return_level(
            np.minimum(chances, rate), self.threshold, rate, self.scale[:, None], self.shape[:, None]
        )
        below = self.sorted_x[: -self.n_excesses]
        if below.size:
            draw, column = np.nonzero(chances > rate)
            share = (1 - chances[column]) / (1 - self.rate[draw])
            levels[draw, column] = below[np.ceil(share * below.size).astype(np.int64) - 1]
        return levels

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """The draws of the scale and shape, with the density's contours and the edge of its support.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default, a new figure.

        Returns
        -------
        matplotlib.axes.Axes
        """
        from tailcut.plots.bayes import posterior_plot

        return posterior_plot(self, ax=ax)

    def _chance_of_passing(self, level: float, count: float) -> float:
        if level >= self.threshold:
            return chance_of_passing(level - self.threshold, count, self.rate, self.scale, self.shape)
        lower = int(np.searchsorted(self.sorted_x, level, side="right"))
        if lower == 0:
            return 1.0
        share = lower / (self.sorted_x.size - self.n_excesses)
        return 1 - float(np.mean(((1 - self.rate) * share) ** count))


def sample_posterior(
    x: ArrayLike,
    threshold: float,
    *,
    years: float | None = None,
    prior: PriorName = "mdi",
    prior_parameter: float | None = None,
    n_draws: int = 10_000,
    rng: RandomSource = None,
) -> Posterior:
    """Draw from the posterior of the exceedance rate, scale and shape above `threshold`.

    The rate's prior is Beta(1/2, 1/2).

    Parameters
    ----------
    x : array_like
        Independent, finite values. They are not changed.
    threshold : float
        At least five values must lie strictly above it.
    years : float, optional
        The length of the record, which predictions over a period need.
    prior : {"mdi", "flat", "jeffreys", "cauchy"}, default "mdi"
        The prior of the scale and shape.
    prior_parameter : float, optional
        The MDI prior's a (by default 0.6), or the Cauchy prior's scale (0.154).
    n_draws : int, default 10000
        The draws are stratified, so their averages vary less than those of independent ones.
    rng : int, numpy.random.Generator or RStream, optional
        The source of random numbers. None means seed 1.

    Returns
    -------
    Posterior
    """
    sample = check_sample(x, minimum=MIN_EXCESSES)
    check_varies(sample)
    return draw_posterior(
        np.sort(sample),
        check_number(threshold, "threshold"),
        make_prior(prior, prior_parameter),
        check_integer(n_draws, "n_draws", 1, MAX_DRAWS),
        as_stream(rng).generator(),
        None if years is None else check_number(years, "years", positive=True),
    )


def prior_density(
    shape: ArrayLike, *, prior: PriorName = "mdi", prior_parameter: float | None = None
) -> FloatArray:
    """A prior's density of the shape. The flat prior has none, and gives 1.

    Parameters
    ----------
    shape : array_like
        Where to evaluate it.
    prior : {"mdi", "flat", "jeffreys", "cauchy"}, default "mdi"
        The prior of the scale and shape.
    prior_parameter : float, optional
        The MDI prior's a (by default 0.6), or the Cauchy prior's scale (0.154).

    Returns
    -------
    numpy.ndarray
    """
    return make_prior(prior, prior_parameter).density(shape)


def draw_posterior(
    sorted_x: FloatArray,
    threshold: float,
    prior: Prior,
    n_draws: int,
    generator: np.random.Generator,
    years: float | None,
) -> Posterior:
    """`sample_posterior`, for arguments that are already checked."""
    excesses = sorted_x[np.searchsorted(sorted_x, threshold, side="right") :] - threshold
    count = excesses.size
    if count < MIN_EXCESSES:
        raise SelectionError(
            f"a posterior needs at least {MIN_EXCESSES} excesses, but the threshold {threshold:g} has {count}"
        )
    if prior.name == "flat" and excesses[-1] == excesses[-2]:
        raise SelectionError(
            f"under the flat prior the posterior is improper, since the largest value, {sorted_x[-1]:g}, "
            "is tied: use another prior"
        )
    y = excesses / excesses[-1]
    table, evidence, _ = converged_table(y, prior.code, _INTERVALS, _MIDPOINT_RULE, _DEPTH, False)
    if math.isnan(evidence):
        raise SelectionError(
            f"the posterior above {threshold:g} is too diffuse to integrate under the {prior} prior: its "
            f"{count} excesses range from {excesses[0]:g} to {excesses[-1]:g}"
        )
    # A randomly shifted lattice, in random order: each point is uniform, and together they leave no gaps.
    order, shift = generator.permutation(n_draws), generator.random(2)
    first, second = (order / n_draws + shift[0]) % 1, (order * _GOLDEN + shift[1]) % 1
    scale, shape = invert_table(table, evidence, prior.lowest_shape, first, second)
    rate = generator.beta(count + 0.5, sorted_x.size - count + 0.5, n_draws)
    return Posterior(threshold, prior, years, rate, scale * excesses[-1], shape, sorted_x, count)
