"""Danielsson and others (2019): the k whose Pareto quantiles stay closest to the top values."""

import math

import numpy as np

from tailcut._checks import check_probability
from tailcut.errors import SelectionError
from tailcut.selectors.base import ENOUGH_EXCESSES, Problem, Selection
from tailcut.selectors.hill import PUBLISHED_START, falling_logs


def select(problem: Problem, *, tail_share: float = 0.2) -> Selection:
    """The k-th largest value, for the k that minimises the largest distance over the top `tail_share`.

    Each level of the grid gives k = n (1 - level). The paper's code has one term of Hill's sum in place of
    the whole, and `as_published` follows it.

    Parameters
    ----------
    problem : Problem
        The sample and its candidates.
    tail_share : float, default 0.2
        The share of the sample, from the top, over which the distance is taken.

    Returns
    -------
    Selection
    """
    logs, n = falling_logs(problem), problem.x.size
    falling = problem.sorted_x[::-1]
    compared = min(math.ceil(check_probability(tail_share, "tail_share") * n), n - 1)
    ks = np.rint(n * (1 - problem.levels)).astype(np.int64)
    usable = (ks > 0) & (ks < logs.size)
    candidates = falling[np.clip(ks, 1, n) - 1]
    if not problem.as_published:
        usable &= n - np.searchsorted(problem.sorted_x, candidates, side="right") >= ENOUGH_EXCESSES
    if not usable.any():
        raise SelectionError(
            f"no candidate is positive, as Hill's estimator needs, and has {ENOUGH_EXCESSES} excesses"
        )
    ks, candidates = ks[usable], candidates[usable]
    hill = (logs[ks - 1] - logs[ks]) / ks if problem.as_published else np.cumsum(logs)[ks - 1] / ks - logs[ks]
    log_ranks = np.log(np.arange(1, compared + 1))
    with np.errstate(over="ignore"):
        scores = np.array(
            [
                np.abs(falling[1 : compared + 1] - anchor * np.exp(shape * (math.log(k) - log_ranks))).max()
                for k, anchor, shape in zip(ks, candidates, hill, strict=True)
            ]
        )
    best = scores.size - 1 - int(np.argmin(scores[::-1]))
    return Selection(
        float(candidates[best]),
        scores,
        columns={"level": problem.levels[usable], "k": ks, "hill": hill},
        details={"k": int(ks[best])},
        candidates=candidates,
        fit_start=PUBLISHED_START if problem.as_published else None,
    )
