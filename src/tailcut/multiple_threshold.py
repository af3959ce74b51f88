"""Is the shape constant above here? The multiple-threshold model and tests of Northrop and Coleman (2014)."""

import warnings
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from tailcut import gpd, piecewise
from tailcut._checks import check_choice, check_probability, check_sample, check_varies
from tailcut._types import FloatArray, IntArray
from tailcut.errors import BoundaryWarning, SelectionError, TailcutWarning
from tailcut.kernels.fit import maximum_likelihood
from tailcut.selectors.choice import check_selectable, make_selector
from tailcut.selectors.northrop_coleman import HIGHEST, MIN_EXCESSES, RULES, apply_rule, run_tests
from tailcut.streams import RandomSource, as_stream

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["MultipleThresholdFit", "ShapeTest", "fit_multiple_threshold", "shape_test"]


@dataclass(frozen=True, eq=False)
class MultipleThresholdFit:
    """A GPD for the values above `thresholds[0]`, whose shape changes at each threshold (their equation 4).

    Each array has an entry for each threshold, and describes the piece from it to the next.
    """

    thresholds: FloatArray
    scales: FloatArray
    shapes: FloatArray
    counts: IntArray
    """How many values each piece holds. A value on a threshold belongs to the piece below."""
    log_likelihood: float

    def sf(self, value: ArrayLike) -> FloatArray:
        """The chance of exceeding `value`, given that the lowest threshold is exceeded."""
        piece, excess, reach = self._locate(value)
        return reach * gpd.sf(excess, self.scales[piece], self.shapes[piece])

    def pdf(self, value: ArrayLike) -> FloatArray:
        """The density at `value`, given that the lowest threshold is exceeded."""
        piece, excess, reach = self._locate(value)
        return reach * gpd.pdf(excess, self.scales[piece], self.shapes[piece])

    def _locate(self, value: ArrayLike) -> tuple[IntArray, FloatArray, FloatArray]:
        """Each value's piece, its excess of that piece's threshold, and the chance p_j of reaching it."""
        values = np.asarray(value, dtype=np.float64)
        piece = np.maximum(np.searchsorted(self.thresholds, values) - 1, 0)
        passing = gpd.sf(np.diff(self.thresholds), self.scales[:-1], self.shapes[:-1])
        return piece, values - self.thresholds[piece], np.cumprod(np.append(1.0, passing))[piece]


@dataclass(frozen=True, eq=False)
class ShapeTest:
    """The tests of a constant shape above each candidate, and the threshold that they lead to."""

    table: pd.DataFrame
    """A row for each candidate. `p_value` decides; `status` says why a row has none."""
    threshold: float
    """The choice of `rule`."""
    choices: dict[str, float]
    """The choice of each rule."""
    test: str
    rule: str
    alpha: float

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """The multiple-threshold diagnostic plot: p-values against the lowest threshold."""
        from tailcut.plots.multiple_threshold import p_value_plot

        return p_value_plot(self, ax=ax)


def fit_multiple_threshold(x: ArrayLike, thresholds: ArrayLike) -> MultipleThresholdFit:
    """Fit the model by maximum likelihood, with the top shape at or above -1.

    Raises `SelectionError` if no maximum is found, as when many values lie exactly on a threshold.
    """
    values = np.sort(check_sample(x))
    check_varies(values)
    rising = np.unique(check_sample([thresholds] if np.isscalar(thresholds) else thresholds, "thresholds"))
    starts = np.searchsorted(values, rising, side="right")
    counts = np.diff(starts, append=values.size)
    if counts[-1] < MIN_EXCESSES:
        raise ValueError(
            f"the highest of the thresholds, {rising[-1]:g}, has {counts[-1]} excesses, "
            f"and needs at least {MIN_EXCESSES}"
        )
    # The scale at a threshold with no value in the piece on either side grows without limit.
    bare = np.flatnonzero(counts + np.append(0, counts[:-1]) == 0)
    if bare.size:
        raise SelectionError(
            f"no value lies in a piece next to the threshold {rising[bare[0]]:g}, so the likelihood has no "
            "maximum: leave that threshold out"
        )
    y, knots = values[starts[0] :] - rising[0], rising - rising[0]
    log_likelihood, scales, top_shape = piecewise.fit_pieces(y, knots, *maximum_likelihood(y)[:2])
    if np.isnan(log_likelihood):
        raise SelectionError(
            "the multiple-threshold likelihood has no maximum that could be found: use fewer thresholds, "
            "and none that is a tied value"
        )
    if top_shape <= -1:
        warnings.warn(f"the shape above {rising[-1]:g} is at its bound of -1", BoundaryWarning, stacklevel=2)
    shapes = np.append(np.diff(scales) / np.diff(rising), top_shape)
    return MultipleThresholdFit(rising, scales, shapes, counts, log_likelihood)


def shape_test(
    x: ArrayLike,
    *,
    quantiles: ArrayLike | None = None,
    candidates: ArrayLike | None = None,
    test: str = "score",
    rule: str = "sustained",
    alpha: float = 0.05,
    n_null: int = 0,
    rng: RandomSource = None,
) -> ShapeTest:
    """Test, at each candidate threshold, that the shape is the same between all the candidates above it.

    Parameters
    ----------
    x
        Independent observations.
    quantiles, candidates
        The thresholds, as probabilities or as values, as in `select_threshold`.
    test
        "score" or "likelihood_ratio".
    rule
        "sustained" takes the lowest candidate at and above which nothing is rejected; "first" takes the
        lowest that is not rejected.
    alpha
        The size of each test: a p-value at or below it rejects.
    n_null
        If positive, p-values come from this many samples of each null fit, in place of chi-squared.
    rng
        The seed, Generator or RStream for those samples.

    Raises `SelectionError` if no candidate can be tested, and warns of those that cannot.
    """
    values = check_selectable(x)
    check_choice(rule, "rule", RULES)
    alpha = check_probability(alpha, "alpha")
    selector = make_selector("northrop_coleman", quantiles=quantiles, candidates=candidates)
    problem = selector.problem(values, as_stream(rng))
    tests = run_tests(problem, test, n_null)
    fits = [
        gpd.fit_above(values, threshold) if count >= MIN_EXCESSES else None
        for threshold, count in zip(problem.candidates, problem.n_excesses, strict=True)
    ]
    table = pd.DataFrame(
        {
            "threshold": problem.candidates,
            "level": problem.levels,
            "n_excesses": problem.n_excesses,
            "scale": [np.nan if fit is None else fit.scale for fit in fits],
            "shape": [np.nan if fit is None else fit.shape for fit in fits],
            "p_value": tests.p_values,
            **tests.columns(),
        }
    ).astype({"df": "Int64"})
    chosen = {name: apply_rule(problem.candidates, tests, name, alpha) for name in RULES}
    for doubt in _doubts(problem.sorted_x, table, chosen[rule]):
        warnings.warn(doubt, TailcutWarning, stacklevel=2)
    choices = {name: float(problem.candidates[row]) for name, row in chosen.items()}
    return ShapeTest(table, choices[rule], choices, test, rule, alpha)


def _doubts(sorted_x: FloatArray, table: pd.DataFrame, chosen: int) -> list[str]:
    doubts = [
        f"no test at {count} of the {len(table)} candidates: {status}"
        for status, count in table["status"].value_counts().items()
        if status not in (piecewise.TESTED, HIGHEST)
    ]
    # Ties on a threshold all fall to the piece below. They matter once they outweigh the noise in a count.
    ties = sorted_x.size - np.searchsorted(sorted_x, table["threshold"]) - table["n_excesses"].to_numpy()
    counts = -np.diff(table["n_excesses"])
    if crowded := np.count_nonzero(ties[1:] > 1 + np.sqrt(counts)):
        doubts.append(
            f"many values are tied on {crowded} of the candidates: the tests assume continuous data, and "
            "rounding alone can make them reject"
        )
    if np.isnan(table["p_value"][chosen]):
        doubts.append(
            f"the highest test rejects a constant shape, so the threshold {table['threshold'][chosen]:g} "
            "is only the next candidate up, and has no test of its own"
        )
    return doubts
