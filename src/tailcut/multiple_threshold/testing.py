"""The test of a constant shape above each candidate, and the rules that choose a threshold from them."""

from collections import Counter
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
from scipy.special import chdtrc

from tailcut import gpd
from tailcut._checks import MAX_BOOTSTRAPS, check_choice, check_integer
from tailcut._types import FloatArray, IntArray
from tailcut.candidates import Problem
from tailcut.errors import SelectionError
from tailcut.gpd import piecewise
from tailcut.streams import Stream

RuleName = Literal["sustained", "first"]
RULES = get_args(RuleName)
MIN_EXCESSES = 5
HIGHEST = "highest threshold"
TOO_FEW = f"under {MIN_EXCESSES} excesses"


@dataclass(frozen=True, eq=False)
class Tests:
    """The test at each candidate. Numbers are NaN where there is none, and `status` says why."""

    statistic: FloatArray
    df: FloatArray
    p_chi_squared: FloatArray
    p_simulated: FloatArray
    failed_simulations: IntArray
    status: list[str]
    simulated: bool

    @property
    def p_values(self) -> FloatArray:
        """Those that decide: the simulated ones, if they were asked for."""
        return self.p_simulated if self.simulated else self.p_chi_squared

    def columns(self) -> dict[str, object]:
        """The columns that a table of the tests shows."""
        simulated = ("p_simulated", "failed_simulations") if self.simulated else ()
        return {
            name: getattr(self, name) for name in ("statistic", "df", "p_chi_squared", *simulated, "status")
        }


def run_tests(problem: Problem, test: str, n_null: int) -> Tests:
    """Test each candidate against all those above it. Raises `SelectionError` if none can be tested."""
    check_choice(test, "test", piecewise.TESTS)
    n_null = check_integer(n_null, "n_null", 0, MAX_BOOTSTRAPS)
    candidates, x = problem.candidates, problem.sorted_x
    usable = problem.n_excesses >= MIN_EXCESSES
    thresholds = np.unique(candidates[usable])
    if thresholds.size < 2:
        raise SelectionError(
            f"Northrop and Coleman's test needs two different candidates with at least {MIN_EXCESSES} "
            f"excesses each, but has {thresholds.size}: give more data or lower candidates"
        )
    statistic, df, p_simulated = np.full((3, candidates.size), np.nan)
    failed = np.zeros(candidates.size, dtype=np.int64)
    status = np.where(usable, HIGHEST, TOO_FEW).astype(object)
    for j, threshold in enumerate(thresholds[:-1]):
        y, knots = x[np.searchsorted(x, threshold, side="right") :] - threshold, thresholds[j:] - threshold
        observed = piecewise.statistic(y, knots, test)
        rows = candidates == threshold
        statistic[rows], df[rows], status[rows] = observed.value, knots.size - 1, observed.status
        if n_null and observed.status == piecewise.TESTED:
            null = _null_statistics(y.size, knots, observed, test, n_null, problem.stream)
            failed[rows] = n_null - null.size
            if null.size:
                p_simulated[rows] = np.mean(null > observed.value)
            else:
                status[rows] = "every simulation failed"
    tests = Tests(statistic, df, chdtrc(df, statistic), p_simulated, failed, status.tolist(), n_null > 0)
    if np.isnan(tests.p_values).all():
        reasons = ", ".join(f"{reason} ({count})" for reason, count in Counter(tests.status).items())
        raise SelectionError(f"Northrop and Coleman's test is not valid at any candidate: {reasons}")
    return tests


def apply_rule(candidates: FloatArray, tests: Tests, rule: str, alpha: float) -> int:
    """The index of the candidate that a rule of their Section 4.2 chooses.

    A candidate without a test neither rejects nor is chosen, unless no tested one qualifies. The choice is
    then the next above the last rejection, since a rejection says that the threshold must be higher.
    """
    accepted = tests.p_values > alpha
    rejected = candidates[tests.p_values <= alpha]
    beyond = candidates > rejected.max(initial=-np.inf)
    if rule == "sustained":
        accepted &= beyond
    return int(np.argmax(accepted if accepted.any() else beyond))


def _null_statistics(
    size: int, knots: FloatArray, null: piecewise.Statistic, test: str, n_null: int, stream: Stream
) -> FloatArray:
    """The statistics of samples from the fitted null, at the same thresholds. Failures are left out."""
    values = np.full(n_null, np.nan)
    for i in range(n_null):
        y = np.sort(gpd.sample(size, null.scale, null.shape, stream))
        reached = knots[knots < y[-1]]
        if reached.size > 1:
            values[i] = piecewise.statistic(y, reached, test).value
    return values[np.isfinite(values)]
