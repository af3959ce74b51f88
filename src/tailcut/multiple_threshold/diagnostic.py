"""`shape_test`: the table of tests behind the multiple-threshold diagnostic plot."""

import warnings
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from tailcut import gpd
from tailcut._checks import check_choice, check_probability
from tailcut._types import FloatArray
from tailcut.candidates import check_selectable, lay_out, make_grid
from tailcut.errors import TailcutWarning
from tailcut.gpd import piecewise
from tailcut.multiple_threshold.testing import HIGHEST, MIN_EXCESSES, RULES, RuleName, apply_rule, run_tests
from tailcut.streams import RandomSource, as_stream

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False)
class ShapeTest:
    """The tests of a constant shape above each candidate, and the threshold that they lead to.

    Attributes
    ----------
    table : pandas.DataFrame
        A row for each candidate. `threshold`, `level`, `n_excesses`, `scale` and `shape` describe the single
        GPD above it. `statistic` has `df` degrees of freedom, one for each threshold above, and gives
        `p_chi_squared`. `p_simulated` is the share of simulated statistics above the observed one, among the
        samples that have one, and `failed_simulations` counts those that have none. `p_value` is the one that
        decides.
    threshold : float
        The choice of `rule`.
    choices : dict
        The choice of each rule.
    test, rule, alpha
        As they were given to `shape_test`.

    Notes
    -----
    The table's `status` is "tested", or else one of these.

    - "highest threshold": the candidate only bounds the piece below.
    - "under 5 excesses": the candidate is left out of every test.
    - "shape at or below -1/2": the information is infinite, and neither statistic has its chi-squared limit.
    - "no maximum found": the likelihood is unbounded, as when many values lie on a threshold.
    """

    table: "pd.DataFrame"
    threshold: float
    choices: dict[str, float]
    test: str
    rule: str
    alpha: float

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """The multiple-threshold diagnostic plot: p-values against the lowest threshold.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default, a new figure.

        Returns
        -------
        matplotlib.axes.Axes
        """
        from tailcut.plots.multiple_threshold import p_value_plot

        return p_value_plot(self, ax=ax)


def shape_test(
    x: ArrayLike,
    *,
    quantiles: ArrayLike | None = None,
    candidates: ArrayLike | None = None,
    test: piecewise.TestName = "score",
    rule: RuleName = "sustained",
    alpha: float = 0.05,
    n_null: int = 0,
    rng: RandomSource = None,
) -> ShapeTest:
    """Test, at each candidate threshold, that the shape is the same between all the candidates above it.

    Parameters
    ----------
    x : array_like
        Independent, finite values. They are not changed.
    quantiles : array_like, optional
        The candidate thresholds as probabilities. By default 0, 0.05, ..., 0.95.
    candidates : array_like, optional
        The candidate thresholds as values, in place of `quantiles`.
    test : {"score", "likelihood_ratio"}, default "score"
        The test statistic.
    rule : {"sustained", "first"}, default "sustained"
        "sustained" takes the lowest candidate at and above which nothing is rejected; "first" takes the
        lowest that is not rejected.
    alpha : float, default 0.05
        The size of each test: a p-value at or below it rejects.
    n_null : int, default 0
        If positive, p-values come from this many samples of each null fit, in place of chi-squared.
    rng : int, numpy.random.Generator or RStream, optional
        The source of random numbers. None means seed 1.

    Returns
    -------
    ShapeTest

    Raises
    ------
    SelectionError
        If no candidate can be tested.

    Warns
    -----
    TailcutWarning
        If some cannot, if many values are tied on candidates, or if the choice has no test of its own.
    """
    import pandas as pd

    values = check_selectable(x)
    check_choice(rule, "rule", RULES)
    alpha = check_probability(alpha, "alpha")
    problem = lay_out(values, make_grid(quantiles, candidates), as_stream(rng))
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


def _doubts(sorted_x: FloatArray, table: "pd.DataFrame", chosen: int) -> list[str]:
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
