"""Northrop and Coleman (2014): test at each candidate whether the shape is constant above it."""

import numpy as np

from tailcut._checks import check_choice, check_probability
from tailcut.gpd import piecewise
from tailcut.multiple_threshold.testing import *  # noqa: F403  (released from here)
from tailcut.multiple_threshold.testing import RULES, RuleName, apply_rule, run_tests
from tailcut.selectors.base import Problem, Selection


def select(
    problem: Problem,
    *,
    test: piecewise.TestName = "score",
    rule: RuleName = "sustained",
    alpha: float = 0.05,
    n_null: int = 0,
) -> Selection:
    """The lowest candidate at and above which nothing is rejected; or the "first" that is not rejected.

    `details["tested"]` is False if the choice has no test of its own, and is only the next above a rejection.

    Parameters
    ----------
    problem : Problem
        The sample and its candidates.
    test : {"score", "likelihood_ratio"}, default "score"
        The test statistic.
    rule : {"sustained", "first"}, default "sustained"
        "sustained" takes the lowest candidate at and above which nothing is rejected; "first" takes the
        lowest that is not rejected.
    alpha : float, default 0.05
        The size of each test: a p-value at or below it rejects.
    n_null : int, default 0
        If positive, p-values come from this many samples of each null fit, in place of chi-squared.

    Returns
    -------
    Selection
    """
    check_choice(rule, "rule", RULES)
    alpha = check_probability(alpha, "alpha")
    tests = run_tests(problem, test, n_null)
    chosen = apply_rule(problem.candidates, tests, rule, alpha)
    tested = bool(np.isfinite(tests.p_values[chosen]))
    details = {"test": test, "rule": rule, "alpha": alpha, "tested": tested}
    return Selection(float(problem.candidates[chosen]), tests.p_values, tests.columns(), details)
