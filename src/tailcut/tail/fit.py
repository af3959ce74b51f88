"""`fit_tail`, and its result."""

import warnings
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from tailcut._checks import check_number, check_numbers, check_probability, check_sample, check_varies
from tailcut._types import FloatArray
from tailcut.errors import TailcutWarning
from tailcut.streams import RandomSource, as_stream
from tailcut.tail.doubts import doubts
from tailcut.tail.draws import draw_paths
from tailcut.tail.evidence import weigh_components
from tailcut.tail.knots import MIN_VALUES, Knots, place_knots
from tailcut.tail.paths import Paths
from tailcut.tail.prior import piece_depths, prior_for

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
        The sample, from the least value to the largest.
    knots : Knots
        The order statistics that the fit rests on.
    paths : Paths
        The weighted draws from the posterior.
    doubts : tuple of str
        The text of each warning that the fit gave.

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

    @property
    def max_probability(self) -> float:
        """The share of the values from the lowest knot up. The fit says nothing of likelier levels."""
        return float(self.knots.ranks[0] / (self.n + 1))

    def return_levels(
        self,
        periods: ArrayLike | None = None,
        *,
        years: float | None = None,
        probabilities: ArrayLike | None = None,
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
        rows = [
            [*self.paths.quantiles(self.paths.level(p), shares), self.paths.predictive_level(p)]
            for p in chances
        ]
        columns = ["period", "probability", "estimate", "lower", "upper", "predictive"]
        return pd.DataFrame(np.column_stack([periods, chances, rows]), columns=columns)

    def return_period(
        self, values: ArrayLike, *, years: float | None = None, confidence_level: float = 0.95
    ) -> pd.DataFrame:
        """How rarely each of `values` is exceeded.

        Parameters
        ----------
        values : array_like
            Levels, in the data's unit.
        years : float, optional
            The length of the record. Without it, periods count observations.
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
        if levels.min() < self.knots.values[0]:
            raise ValueError(
                f"the value {levels.min():g} lies below the first knot, {self.knots.values[0]:g}, where the "
                "fit says nothing: count how often the record exceeds it"
            )
        drawn = map(self.paths.probability, levels)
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
            the largest value.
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
        self, ax: "Axes | None" = None, *, years: float | None = None, confidence_level: float = 0.95
    ) -> "Axes":
        """Draw the level against the return period: see `tailcut.plots.tail.tail_level_plot`."""
        from tailcut.plots.tail import tail_level_plot

        return tail_level_plot(self, years=years, confidence_level=confidence_level, ax=ax)

    def plot_shape(self, ax: "Axes | None" = None, *, confidence_level: float = 0.95) -> "Axes":
        """Draw the local shape against depth: see `tailcut.plots.tail.local_shape_plot`."""
        from tailcut.plots.tail import local_shape_plot

        return local_shape_plot(self, confidence_level=confidence_level, ax=ax)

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


def fit_tail(x: ArrayLike, *, rng: RandomSource = None) -> TailFit:
    """Fit the upper tail of a sample without a threshold.

    The local shape may drift with depth in the tail, the data weigh how fast, and the drift goes on past the
    largest value. The method is this project's own, and has not been peer reviewed.

    Parameters
    ----------
    x : array_like
        At least 20 independent values. They may be tied, rounded, zero or negative.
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
    values = check_sample(x, minimum=MIN_VALUES)
    check_varies(values)
    generator = as_stream(rng).generator()
    values.sort()
    knots = place_knots(values)
    prior = prior_for(knots)
    paths = draw_paths(knots, prior, weigh_components(knots, prior), generator)
    reasons = tuple(doubts(values, knots, paths))
    for reason in reasons:
        warnings.warn(reason, TailcutWarning, stacklevel=2)
    return TailFit(values.size, values, knots, paths, reasons)


def _shares(confidence_level: float) -> FloatArray:
    """The posterior probabilities below the estimate, the lower limit and the upper one."""
    outside = (1 - check_probability(confidence_level, "confidence_level")) / 2
    return np.array([0.5, outside, 1 - outside])
