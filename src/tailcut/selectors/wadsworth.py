"""Wadsworth (2016): a change point in the standardised increments of the shape estimates, equation (S.3)."""

import numpy as np

from tailcut._checks import MAX_BOOTSTRAPS, check_integer, check_probability
from tailcut._types import FloatArray
from tailcut.errors import SelectionError
from tailcut.gpd import MIN_EXCESSES
from tailcut.kernels.fit import maximum_likelihood
from tailcut.selectors.base import Problem, Selection

_LOWEST_SHAPE = -0.5
_NORMALS_AT_ONCE = 1_000_000


def select(problem: Problem, *, alpha: float = 0.05, n_null: int = 1000) -> Selection:
    """The candidate from which the increments are white noise, or the lowest if they are so throughout.

    Parameters
    ----------
    problem : Problem
        The sample and its candidates.
    alpha : float, default 0.05
        The size of the test.
    n_null : int, default 1000
        How many simulated series give the null distribution.

    Returns
    -------
    Selection
    """
    alpha = check_probability(alpha, "alpha")
    n_null = check_integer(n_null, "n_null", 1, MAX_BOOTSTRAPS)
    if problem.candidates.size < 3:
        raise SelectionError(
            f"Wadsworth's test needs 3 distinct candidates, and has {problem.candidates.size}"
        )
    shapes = _shapes(problem)
    variances = (1 + shapes) ** 2 / problem.n_excesses
    rises = np.diff(variances)
    if np.any(rises <= 0):
        at = int(np.argmax(rises <= 0))
        raise SelectionError(
            f"the variance of the shape estimate does not rise from candidate {problem.candidates[at]:g} to "
            f"{problem.candidates[at + 1]:g}, so their increment cannot be standardised: try a coarser grid"
        )
    increments = -np.diff(shapes) / np.sqrt(rises)
    statistics = _statistics(increments)
    larger, rows = 0, max(_NORMALS_AT_ONCE // increments.size, 1)
    for done in range(0, n_null, rows):
        noise = problem.stream.normal(min(rows, n_null - done) * increments.size).reshape(-1, increments.size)
        larger += int(np.count_nonzero(_statistics(noise).max(axis=-1) > statistics.max()))
    p_value = larger / n_null
    best = int(np.argmax(statistics)) + 2 if p_value < alpha else 0
    return Selection(
        float(problem.candidates[best]),
        np.concatenate([[np.nan, np.nan], statistics]),
        columns={"increment": np.append(increments, np.nan)},
        details={"p_value": p_value},
    )


def _shapes(problem: Problem) -> FloatArray:
    """The shape estimate at each candidate, found from the top down, where failures are likeliest."""
    shapes = []
    for threshold, count in zip(problem.candidates[::-1], problem.n_excesses[::-1], strict=True):
        if count < MIN_EXCESSES:
            raise SelectionError(f"candidate {threshold:g} has {count} excesses, too few for a fit")
        shapes.append(maximum_likelihood(problem.sorted_x[-count:] - threshold)[1])
        if shapes[-1] <= _LOWEST_SHAPE:
            raise SelectionError(
                f"the shape estimate at candidate {threshold:g} is {shapes[-1]:.3g}, and at {_LOWEST_SHAPE} "
                "or below it has no asymptotic variance: try a grid that ends lower"
            )
    return np.array(shapes[::-1])


def _statistics(series: FloatArray) -> FloatArray:
    """Twice the log-likelihood ratio of a fitted normal to N(0, 1) on the first j terms, for j = 2, 3, ..."""
    j = np.arange(2, series.shape[-1] + 1)
    sums, squares = np.cumsum(series, axis=-1)[..., 1:], np.cumsum(series**2, axis=-1)[..., 1:]
    with np.errstate(divide="ignore"):
        return squares - j - j * np.log(np.maximum(squares / j - (sums / j) ** 2, 0))
