"""Bader, Yan and Zhang (2018): Anderson-Darling tests along the candidates, with the ForwardStop rule."""

import numpy as np

from tailcut._checks import MAX_BOOTSTRAPS, check_integer, check_probability
from tailcut._types import FloatArray
from tailcut.errors import SelectionError
from tailcut.gpd import anderson_darling
from tailcut.gpd.anderson_darling import MIN_EXCESSES
from tailcut.selectors.base import Problem, Selection


def select(problem: Problem, *, alpha: float = 0.05, n_null: int = 0) -> Selection:
    """The candidate after the last at which the mean of -log(1 - p), from the lowest up, is at most `alpha`.

    Candidates with under 10 excesses are not tested, and cannot be chosen.

    Parameters
    ----------
    problem : Problem
        The sample and its candidates.
    alpha : float, default 0.05
        The false discovery rate.
    n_null : int, default 0
        If positive, p-values come from this many parametric bootstraps at each candidate, not from a table.

    Returns
    -------
    Selection
    """
    alpha = check_probability(alpha, "alpha")
    n_null = check_integer(n_null, "n_null", 0, MAX_BOOTSTRAPS)
    n_tested = int(np.count_nonzero(problem.n_excesses >= MIN_EXCESSES))
    if not n_tested:
        raise SelectionError(
            f"the Anderson-Darling test needs a candidate with at least {MIN_EXCESSES} excesses, "
            f"but the lowest has {problem.n_excesses[0]}"
        )
    statistics, p_values = np.full((2, problem.candidates.size), np.nan)
    for i, size in enumerate(problem.n_excesses[:n_tested].tolist()):
        value, shape = anderson_darling.statistic(problem.sorted_x[-size:] - problem.candidates[i])
        statistics[i] = value
        if n_null:
            p_values[i] = anderson_darling.simulated_p_value(value, size, shape, n_null, problem.stream)
        else:
            p_values[i] = anderson_darling.table_p_value(value, size, shape)
    means, n_rejected = forward_stop(p_values, alpha)
    if n_rejected == n_tested:
        raise SelectionError(
            f"ForwardStop rejects the GPD at all {n_tested} candidates with {MIN_EXCESSES} or more excesses, "
            f"up to {problem.candidates[n_tested - 1]:g}: try higher candidates. Rounded values are often "
            "rejected at every candidate"
        )
    return Selection(
        float(problem.candidates[n_rejected]),
        p_values,
        columns={"statistic": statistics, "forward_stop": means},
        details={"alpha": alpha, "n_rejected": n_rejected},
    )


def forward_stop(p_values: FloatArray, alpha: float) -> tuple[FloatArray, int]:
    """The running means of -log(1 - p), and how many of the ordered hypotheses are rejected."""
    means = np.cumsum(-np.log1p(-p_values)) / np.arange(1, p_values.size + 1)
    return means, int(np.flatnonzero(means <= alpha).max(initial=-1)) + 1
