"""A fixed sample quantile, as practitioners often take."""

import numpy as np

from tailcut._checks import check_number
from tailcut.candidates import sample_quantiles
from tailcut.selectors.base import Problem, Selection


def select(problem: Problem, *, level: float = 0.9) -> Selection:
    """The sample quantile at `level`, whatever the grid.

    Parameters
    ----------
    problem : Problem
        The sample and its candidates.
    level : float, default 0.9
        The quantile's probability.

    Returns
    -------
    Selection
    """
    if not 0 <= check_number(level, "level") < 1:
        raise ValueError(f"level must be at least 0 and below 1, not {level:g}")
    candidates = sample_quantiles(problem.sorted_x, np.array([level]), snap=not problem.as_published)
    return Selection(float(candidates[0]), candidates=candidates)
