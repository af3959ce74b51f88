"""Danielsson and others (2001): the k that minimises the bootstrapped error of Hill's estimator."""

import math

import numpy as np

from tailcut._checks import MAX_BOOTSTRAPS, check_integer
from tailcut.errors import SelectionError
from tailcut.kernels.hill_bootstrap import summed_errors
from tailcut.selectors.base import ENOUGH_EXCESSES, Problem, Selection
from tailcut.selectors.hill import PUBLISHED_START, falling_logs


def select(problem: Problem, *, n_bootstraps: int = 500) -> Selection:
    """The k0-th largest value, whatever the grid.

    The scores are the mean squared errors of the larger resamples, each at the same share of the sample as
    its candidate. They show the first stage only: k0 combines the minima of both.

    Parameters
    ----------
    problem : Problem
        The sample and its candidates.
    n_bootstraps : int, default 500
        The number of resamples of each of the two sizes.

    Returns
    -------
    Selection
    """
    n_bootstraps = check_integer(n_bootstraps, "n_bootstraps", 1, MAX_BOOTSTRAPS)
    logs, n = falling_logs(problem), problem.x.size
    n1 = math.floor(n**0.9)
    n2 = n1 * n1 // n
    order = np.argsort(problem.x)[::-1][: logs.size].astype(np.uint32)
    errors = (np.zeros(n1 - 1), np.zeros(n2 - 1))
    counts = np.empty(1 << (n - 1).bit_length(), dtype=np.int32)
    summed_errors(logs, order, n, counts, n_bootstraps, problem.stream.state, errors)
    if np.isnan(errors[0][0]) or np.isnan(errors[1][0]):
        raise SelectionError(
            f"only {logs.size} of the {n} values are positive, so some resamples have too few for Hill's "
            "estimator"
        )
    k1, k2 = (int(np.nanargmin(summed)) + 1 for summed in errors)
    log_k1, log_n1 = math.log(k1), math.log(n1)
    k0 = 1 + math.floor(k1**2 / k2 * (log_k1 / (2 * log_n1 - log_k1)) ** (2 * (log_n1 - log_k1) / log_n1))
    if k0 > logs.size:
        raise SelectionError(f"the bootstrap asks for the top {k0} values, but only {logs.size} are positive")
    threshold = float(problem.sorted_x[n - k0])
    n_excesses = np.count_nonzero(problem.x > threshold)
    if n_excesses < ENOUGH_EXCESSES and not problem.as_published:
        raise SelectionError(
            f"the bootstrap chose k = {k0}, which leaves {n_excesses} excesses: too few for a fit, "
            f"which needs {ENOUGH_EXCESSES}"
        )
    k = np.rint(problem.n_excesses * (n1 / n)).astype(np.int64)
    scores = np.concatenate([[np.nan], errors[0], [np.nan]])[k] / n_bootstraps
    details = {"k": k0, "k1": k1, "k2": k2, "n1": n1, "n2": n2}
    return Selection(
        threshold, scores, details=details, fit_start=PUBLISHED_START if problem.as_published else None
    )
