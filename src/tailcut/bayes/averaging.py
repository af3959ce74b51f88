"""Bayesian model averaging over thresholds."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from tailcut._checks import check_integer, check_number
from tailcut._types import FloatArray, IntArray
from tailcut.bayes.cross_validation import weigh
from tailcut.bayes.predictive import Predictive
from tailcut.bayes.single import MAX_DRAWS, Posterior, draw_posterior
from tailcut.candidates import Problem, check_selectable, lay_out, make_grid
from tailcut.gpd.priors import PriorName, make_prior
from tailcut.streams import RandomSource, as_stream

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False)
class ThresholdAverage(Predictive):
    """A posterior at each scored threshold, their weights, and the predictions of their mixture.

    Attributes
    ----------
    thresholds, levels : numpy.ndarray
        The thresholds, and each one's probability on the grid.
    scores : numpy.ndarray
        The log predictive scores, equation (8).
    weights : numpy.ndarray
        Proportional to exp(score), equation (16).
    validation : float
        The value above which predictions were judged.
    years : float or None
        The length of the record.
    posteriors : tuple of Posterior
        One for each threshold.
    sorted_x : numpy.ndarray
        The sample, in rising order.
    """

    thresholds: FloatArray
    levels: FloatArray = field(repr=False)
    scores: FloatArray = field(repr=False)
    weights: FloatArray
    validation: float
    years: float | None
    posteriors: tuple[Posterior, ...] = field(repr=False)
    sorted_x: FloatArray = field(repr=False)

    @property
    def best(self) -> Posterior:
        """The posterior at the threshold with the greatest weight."""
        return self.posteriors[int(np.argmax(self.weights))]

    @property
    def table(self) -> "pd.DataFrame":
        """A row for each threshold, with the posterior medians of its scale and shape."""
        import pandas as pd

        return pd.DataFrame(
            {
                "threshold": self.thresholds,
                "level": self.levels,
                "n_excesses": [one.n_excesses for one in self.posteriors],
                "scale": [np.median(one.scale) for one in self.posteriors],
                "shape": [np.median(one.shape) for one in self.posteriors],
                "score": self.scores,
                "weight": self.weights,
            }
        )

    @property
    def draws(self) -> "pd.DataFrame":
        """Every threshold's draws. With their `weight`, which adds up to 1, they are draws of the mixture."""
        import pandas as pd

        parts = [
            pd.DataFrame(
                {"threshold": one.threshold, "rate": one.rate, "scale": one.scale, "shape": one.shape}
            ).assign(weight=weight / one.rate.size)
            for one, weight in zip(self.posteriors, self.weights, strict=True)
        ]
        return pd.concat(parts, ignore_index=True)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """The weights against the thresholds' levels.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default, a new figure.

        Returns
        -------
        matplotlib.axes.Axes
        """
        from tailcut.plots.bayes import weight_plot

        return weight_plot(self, ax=ax)

    def _chance_of_passing(self, level: float, count: float) -> float:
        chances = [one._chance_of_passing(level, count) for one in self.posteriors]
        return min(float(np.dot(self.weights, chances)), 1.0)


def average_thresholds(
    x: ArrayLike,
    *,
    years: float | None = None,
    quantiles: ArrayLike | None = None,
    candidates: ArrayLike | None = None,
    validation: float | None = None,
    prior: PriorName = "mdi",
    prior_parameter: float | None = None,
    n_draws: int = 10_000,
    rng: RandomSource = None,
) -> ThresholdAverage:
    """Weigh thresholds by how well they predict left-out values, and draw from the posterior at each.

    Equal candidates are merged.

    Parameters
    ----------
    x : array_like
        Independent, finite values. They are not changed.
    years : float, optional
        The length of the record, which predictions over a period need.
    quantiles : array_like, optional
        The candidate thresholds as probabilities. By default 0, 0.05, ..., 0.95.
    candidates : array_like, optional
        The candidate thresholds as values, in place of `quantiles`.
    validation : float, optional
        The value above which predictions are judged: by default the highest candidate with five excesses.
        Candidates above it, or with fewer excesses, get no score.
    prior : {"mdi", "flat", "jeffreys", "cauchy"}, default "mdi"
        The prior of the scale and shape.
    prior_parameter : float, optional
        The MDI prior's a (by default 0.6), or the Cauchy prior's scale (0.154).
    n_draws : int, default 10000
        At each threshold.
    rng : int, numpy.random.Generator or RStream, optional
        The source of the draws. The weights do not depend on it.

    Returns
    -------
    ThresholdAverage
    """
    grid = make_grid(quantiles, candidates)
    return average_over(
        lay_out(check_selectable(x), grid, as_stream(rng)),
        years=None if years is None else check_number(years, "years", positive=True),
        validation=validation,
        prior=prior,
        prior_parameter=prior_parameter,
        n_draws=n_draws,
    )


def average_over(
    problem: Problem,
    *,
    years: float | None,
    n_draws: int,
    validation: float | None = None,
    prior: str = "mdi",
    prior_parameter: float | None = None,
    share_draws: bool = False,
) -> ThresholdAverage:
    """`average_thresholds`, for a checked problem.

    With `share_draws`, `n_draws` is the total, shared out by weight. Thresholds with none are left out.
    """
    n_draws = check_integer(n_draws, "n_draws", 1, MAX_DRAWS)
    belief = make_prior(prior, prior_parameter)
    scores, weights, validation = weigh(problem, belief, validation)
    generator = problem.stream.generator()
    if share_draws:
        counts = _share_out(n_draws, weights)
    else:
        _, first_of_equals = np.unique(problem.candidates, return_index=True)
        counts = np.zeros(weights.size, dtype=np.int64)
        counts[first_of_equals] = n_draws * np.isfinite(scores[first_of_equals])
    kept = np.flatnonzero(counts)
    return ThresholdAverage(
        thresholds=problem.candidates[kept],
        levels=problem.levels[kept],
        scores=scores[kept],
        weights=weights[kept] / weights[kept].sum(),
        validation=validation,
        years=years,
        posteriors=tuple(
            draw_posterior(problem.sorted_x, threshold, belief, count, generator, years)
            for threshold, count in zip(problem.candidates[kept].tolist(), counts[kept].tolist(), strict=True)
        ),
        sorted_x=problem.sorted_x,
    )


def _share_out(total: int, weights: FloatArray) -> IntArray:
    """Whole numbers that add up to `total`, each within 1 of its share."""
    return np.diff(np.rint(total * np.cumsum(weights)), prepend=0.0).astype(np.int64)
