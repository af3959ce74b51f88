"""The top-k rule: the threshold is the lowest value used at k*, the start of the longest stable segment."""

from typing import Literal

import numpy as np

from tailcut.errors import SelectionError
from tailcut.selectors.base import Problem, Selection
from tailcut.top_k.stability import stable_stretch

_MIN_EXCESSES = 5
_MAX_ROWS = 500  # the diagnostics fit a GPD for each row


def select(
    problem: Problem,
    *,
    estimator: Literal["hill", "moment", "pickands"] = "moment",
    max_k: int | None = None,
    n_permutations: int = 1000,
    alpha: float = 0.05,
) -> Selection:
    """The candidates are the sample's own largest values, so the problem's grid is not used.

    The score is the estimate at each k, for at most about 500 of them, and the fit is the usual one by
    maximum likelihood. It fails if k* leaves under five excesses.

    Parameters
    ----------
    problem : Problem
        The sample and its candidates.
    estimator, max_k, n_permutations, alpha
        As in `tailcut.top_k.select_k`.

    Returns
    -------
    Selection
    """
    stretch = stable_stretch(problem.sorted_x[::-1], estimator, max_k, n_permutations, alpha, problem.stream)
    k, found, start = stretch.k, stretch.segmentation, stretch.start
    threshold = float(stretch.thresholds[start])
    if (n_excesses := np.count_nonzero(problem.x > threshold)) < _MIN_EXCESSES:
        raise SelectionError(
            f"the longest stable segment starts at k = {k[start]}, which leaves {n_excesses} excesses; "
            f"a fit needs at least {_MIN_EXCESSES}"
        )
    # One row for each different threshold, rising. Of tied ones, k* or else the lowest k stands for them all.
    shown = np.append(start, np.arange(0, k.size, -(-k.size // _MAX_ROWS)))
    candidates, firsts = np.unique(stretch.thresholds[shown], return_index=True)
    rows = shown[firsts]
    details = {
        "estimator": estimator,
        "k": int(k[start]),
        "estimate": float(found.series[start]),
        "stable_until": int(k[stretch.end]),
        "change_points": k[found.changes].tolist(),
        "n_undefined": stretch.n_undefined,
    }
    return Selection(threshold, found.series[rows], {"k": k[rows]}, details, candidates)
