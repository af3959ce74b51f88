"""`fit_tail`, and its result."""

import warnings
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from tailcut._checks import check_number, check_numbers, check_probability, check_sample, check_varies
from tailcut._types import FloatArray
from tailcut.errors import TailcutWarning
from tailcut.streams import RandomSource, as_stream
from tailcut.tail.doubts import doubts
from tailcut.tail.draws import N_DRAWS, draw_paths
from tailcut.tail.evidence import weigh_components
from tailcut.tail.knots import MIN_VALUES, Knots, place_knots
from tailcut.tail.paths import Paths
from tailcut.tail.prior import piece_depths, prior_for
from tailcut.tail.trend import Trend, remove_trend

if TYPE_CHECKING:
    from matplotlib.axes import Axes

DEFAULT_PERIODS = (10, 100, 1000)


@dataclass(frozen=True, eq=False)
class TailFit:
    """The posterior of a tail whose shape drifts: the result of `fit_tail`.

    Attributes
    ----------
    n : int
        The size of the sample.
    values : ndarray
        The sample, from the least value to the largest. With a covariate, as it would be at its mean.
    knots : Knots
        The order statistics that the fit rests on.
    paths : Paths
        The weighted draws from the posterior.
    doubts : tuple of str
        The text of each warning that the fit gave.
    trend : Trend or None
        How the tail depends on the covariate, if there is one.

    Examples
    --------
    >>> import tailcut
    >>> tail = tailcut.fit_tail(tailcut.datasets.nidd())
    >>> tail.n, round(tail.max_probability, 2)
    (154, 0.74)
    """

    n: int
    values: FloatArray = field(repr=False)
    knots: Knots = field(repr=False)
    paths: Paths = field(repr=False)
    doubts: tuple[str, ...] = ()
    trend: Trend | None = field(default=None, repr=False)

    @property
    def max_probability(self) -> float:
        """The share of the values from the lowest knot up. The fit says nothing of likelier levels."""
        return float(self.knots.ranks[0] / (self.n + 1))

    def at(self, covariate: float) -> "TailFit":
        """The tail at one value of the covariate, as a fit without one.

        Parameters
        ----------
        covariate : float
            If it is outside the range that was fitted, the result's `doubts` say so.

        Returns
        -------
        TailFit
        """
        if self.trend is None:
            raise ValueError("at needs a tail that was fitted with a covariate")
        value, reasons = check_number(covariate, "at"), self.doubts
        low, high = self.trend.covariate.min(), self.trend.covariate.max()
        if not low <= value <= high:
            reasons += (
                f"{value:g} lies outside the covariate's range, {low:g} to {high:g}: "
                "the levels assume that the trend goes on as it was",
            )
        knots = replace(self.knots, values=self.trend.moved_values(self.knots.values, value))
        values, paths = self.trend.moved_values(self.values, value), self.trend.moved(self.paths, value)
        return TailFit(self.n, values, knots, paths, reasons)

    def return_levels(
        self,
        periods: ArrayLike | None = None,
        *,
        years: float | None = None,
        probabilities: ArrayLike | None = None,
        at: float | None = None,
        confidence_level: float = 0.95,
    ) -> pd.DataFrame:
        """The levels that are exceeded once in `periods` years on average.

        Design to `predictive` when the structure must fail no more often than stated; quote `estimate` and
        its limits when a code asks for the level itself, or adds its own margin.

        Parameters
        ----------
        periods : array_like, default (10, 100, 1000)
            Return periods in years.
        years : float, optional
            The length of the record, which `periods` need.
        probabilities : array_like, optional
            In place of `periods`: the chances that one value exceeds each level.
        at : float, optional
            The covariate's value, which a fit with a covariate needs.
        confidence_level : float, default 0.95
            The posterior probability between the limits.

        Returns
        -------
        DataFrame
            A row for each level: `period` (NaN without `years`), `probability`, `estimate` (the posterior
            median), `lower`, `upper`, and `predictive`, the level that is exceeded with that probability
            once the uncertainty of the fit is counted.

        Raises
        ------
        ValueError
            If a probability is above `max_probability`.
        """
        shares = _shares(confidence_level)
        periods, chances = self._targets(periods, probabilities, years)
        paths = self._at(at).paths
        rows = [[*paths.quantiles(paths.level(p), shares), paths.predictive_level(p)] for p in chances]
        columns = ["period", "probability", "estimate", "lower", "upper", "predictive"]
        return pd.DataFrame(np.column_stack([periods, chances, rows]), columns=columns)

    def level_change(
        self,
        periods: ArrayLike | None = None,
        *,
        start: float,
        at: float,
        years: float | None = None,
        probabilities: ArrayLike | None = None,
        confidence_level: float = 0.95,
    ) -> pd.DataFrame:
        """How much each level changes as the covariate goes from `start` to `at`.

        Parameters
        ----------
        start, at : float
            Two values of the covariate.
        periods, years, probabilities, confidence_level
            As for `return_levels`.

        Returns
        -------
        DataFrame
            A row for each level: `period`, `probability`, and the change's `estimate`, `lower` and `upper`.
        """
        shares = _shares(confidence_level)
        periods, chances = self._targets(periods, probabilities, years)
        before, after = self._at(check_number(start, "start")).paths, self._at(at).paths
        rows = [after.quantiles(after.level(p) - before.level(p), shares) for p in chances]
        columns = ["period", "probability", "estimate", "lower", "upper"]
        return pd.DataFrame(np.column_stack([periods, chances, rows]), columns=columns)

    def return_period(
        self,
        values: ArrayLike,
        *,
        years: float | None = None,
        at: float | None = None,
        confidence_level: float = 0.95,
    ) -> pd.DataFrame:
        """How rarely each of `values` is exceeded.

        Parameters
        ----------
        values : array_like
            Levels, in the data's unit.
        years : float, optional
            The length of the record. Without it, periods count observations.
        at : float, optional
            The covariate's value, which a fit with a covariate needs.
        confidence_level : float, default 0.95
            The posterior probability between the limits.

        Returns
        -------
        DataFrame
            A row for each value: `value`, `probability` (the posterior median of the chance that one value
            exceeds it), and its period's `estimate`, `lower`, `upper` and `predictive`, the last from the
            mean chance. A period is infinite where the tail may end below the value.

        Raises
        ------
        ValueError
            If a value lies below the lowest knot.
        """
        shares, levels = 1 - _shares(confidence_level), check_numbers(values, "values")
        interval = 1 if years is None else check_number(years, "years", positive=True) / self.n
        tail = self._at(at)
        if levels.min() < tail.knots.values[0]:
            raise ValueError(
                f"the value {levels.min():g} lies below the first knot, {tail.knots.values[0]:g}, where the "
                "fit says nothing: count how often the record exceeds it"
            )
        drawn = map(tail.paths.probability, levels)
        chances = np.array([[*self.paths.quantiles(p, shares), p @ self.paths.weights] for p in drawn])
        with np.errstate(divide="ignore", over="ignore"):
            table = np.column_stack([levels, chances[:, 0], interval / chances])
        columns = ["value", "probability", "estimate", "lower", "upper", "predictive"]
        return pd.DataFrame(table, columns=columns)

    def local_shape(self, *, confidence_level: float = 0.95) -> pd.DataFrame:
        """The local shape against depth in the tail, within the data and beyond them.

        Parameters
        ----------
        confidence_level : float, default 0.95
            The posterior probability between the limits, piece by piece.

        Returns
        -------
        DataFrame
            A row for each piece: its middle's `depth` (minus the log of `probability`), `probability` and
            median `level`; the shape's `estimate`, `lower` and `upper`; and `observed`, which is False past
            the largest value. With a covariate, `level` is that at its mean.
        """
        shares, depths = _shares(confidence_level), piece_depths(self.knots.depths)
        table = pd.DataFrame({"depth": depths, "probability": np.exp(-depths)})
        table["level"] = [self.paths.quantiles(self.paths.level(p), 0.5) for p in table["probability"]]
        table[["estimate", "lower", "upper"]] = [
            self.paths.quantiles(row, shares) for row in self.paths.shapes
        ]
        table["observed"] = depths < self.knots.depths[-1]
        return table

    def plot(
        self,
        ax: "Axes | None" = None,
        *,
        years: float | None = None,
        at: float | None = None,
        confidence_level: float = 0.95,
    ) -> "Axes":
        """Draw the level against the return period, with the observations.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default, a new figure.
        years, at, confidence_level
            As for `return_levels`.

        Returns
        -------
        matplotlib.axes.Axes
        """
        from tailcut.plots.tail import tail_level_plot

        return tail_level_plot(self._at(at), years=years, confidence_level=confidence_level, ax=ax)

    def plot_shape(self, ax: "Axes | None" = None, *, confidence_level: float = 0.95) -> "Axes":
        """Draw the local shape against depth, with its band.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default, a new figure.
        confidence_level : float, default 0.95
            The posterior probability within the band, piece by piece.

        Returns
        -------
        matplotlib.axes.Axes
        """
        from tailcut.plots.tail import local_shape_plot

        return local_shape_plot(self, confidence_level=confidence_level, ax=ax)

    def plot_trend(
        self,
        ax: "Axes | None" = None,
        *,
        periods: ArrayLike | None = None,
        years: float | None = None,
        probabilities: ArrayLike | None = None,
        confidence_level: float = 0.95,
    ) -> "Axes":
        """Draw the levels moving over the data, for a fit with a covariate.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default, a new figure.
        periods, years, probabilities, confidence_level
            As for `return_levels`.

        Returns
        -------
        matplotlib.axes.Axes
        """
        from tailcut.plots.tail import trend_plot

        return trend_plot(
            self, periods, years=years, probabilities=probabilities, confidence_level=confidence_level, ax=ax
        )

    def _at(self, at: float | None) -> "TailFit":
        """`at`, with a warning of any new doubt; or the fit itself, if it has no covariate."""
        if at is None:
            if self.trend is not None:
                raise ValueError("this tail moves with a covariate, so give at, the covariate's value")
            return self
        tail = self.at(at)
        for reason in tail.doubts[len(self.doubts) :]:
            warnings.warn(reason, TailcutWarning, stacklevel=3)
        return tail

    def _targets(
        self, periods: ArrayLike | None, probabilities: ArrayLike | None, years: float | None
    ) -> tuple[FloatArray, FloatArray]:
        """The periods and the probabilities, each from the other."""
        interval = np.nan if years is None else check_number(years, "years", positive=True) / self.n
        if probabilities is None:
            if years is None:
                raise ValueError(
                    "periods need years, the length of the record; without it, give probabilities"
                )
            spans = check_numbers(DEFAULT_PERIODS if periods is None else periods, "periods")
            check_number(float(spans.min()), "each of periods", positive=True)
            chances = interval / spans
            fault = f"the period of {spans.min():g} years is under {interval / self.max_probability:.3g}"
        elif periods is None:
            given = check_numbers(probabilities, "probabilities")
            chances = np.array([check_probability(p, "each of probabilities") for p in given])
            spans = interval / chances
            fault = f"the probability {chances.max():g} is over {self.max_probability:.3g}"
        else:
            raise ValueError("give periods or probabilities, not both")
        if chances.max() > self.max_probability * (1 + 1e-12):
            raise ValueError(
                f"{fault}, so its level lies below the first knot, {self.knots.values[0]:g}, where the fit "
                "says nothing: ask for a rarer level"
            )
        return spans, chances


def fit_tail(x: ArrayLike, *, covariate: ArrayLike | None = None, rng: RandomSource = None) -> TailFit:
    """Fit the upper tail of a sample without a threshold.

    The local shape may drift with depth in the tail, the data weigh how fast, and the drift goes on past the
    largest value. The method is this project's own, and has not been peer reviewed.

    Parameters
    ----------
    x : array_like
        At least 20 independent values. They may be tied, rounded, zero or negative.
    covariate : array_like, optional
        A number for each value, such as its year, which may move the tail's location and its scale.
    rng : int, numpy.random.Generator or RStream, optional
        The source of the posterior's draws. None means seed 1.

    Returns
    -------
    TailFit

    Raises
    ------
    ValueError
        If the values are too few, constant or not finite.

    Warns
    -----
    TailcutWarning
        If the values are few, coarsely rounded, heaped or capped, or the model fits them badly.

    Examples
    --------
    >>> import tailcut
    >>> tail = tailcut.fit_tail(tailcut.datasets.nidd(), rng=1)
    >>> levels = tail.return_levels([10, 100], years=35)
    >>> levels["estimate"].round(-2).tolist()
    [200.0, 400.0]
    """
    tail = fit_quietly(x, covariate=covariate, rng=rng)
    for reason in tail.doubts:
        warnings.warn(reason, TailcutWarning, stacklevel=2)
    return tail


def fit_quietly(x: ArrayLike, *, covariate: ArrayLike | None = None, rng: RandomSource = None) -> TailFit:
    """`fit_tail` without its warnings, which threads cannot catch safely. Read the result's `doubts`."""
    given = check_sample(x, minimum=MIN_VALUES)
    check_varies(given)
    generator = as_stream(rng).generator()
    values, trend = (given, None) if covariate is None else remove_trend(given, covariate, generator, N_DRAWS)
    values.sort()
    knots = place_knots(values)
    prior = prior_for(knots)
    paths = draw_paths(knots, prior, weigh_components(knots, prior), generator)
    # Ties and caps show only in the values as they were given.
    reasons = tuple(doubts(values if trend is None else np.sort(given), knots, paths))
    if trend is not None and not trend.settled:
        reasons += ("the search for the trend did not settle, so the trend and its interval are rough",)
    return TailFit(values.size, values, knots, paths, reasons, trend)


def _shares(confidence_level: float) -> FloatArray:
    """The posterior probabilities below the estimate, the lower limit and the upper one."""
    outside = (1 - check_probability(confidence_level, "confidence_level")) / 2
    return np.array([0.5, outside, 1 - outside])
