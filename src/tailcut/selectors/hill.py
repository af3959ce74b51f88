"""What Danielsson's two methods share."""

import numpy as np

from tailcut._types import FloatArray
from tailcut.errors import SelectionError
from tailcut.selectors.base import ENOUGH_EXCESSES, Problem

# The paper's code starts its simplex here for both methods.
PUBLISHED_START = (0.1, 0.1)


def falling_logs(problem: Problem) -> FloatArray:
    """The logs of the positive values from the largest down, less the first."""
    positive = problem.sorted_x[problem.sorted_x > 0][::-1]
    if positive.size <= ENOUGH_EXCESSES:
        raise SelectionError(
            f"Hill's estimator takes the logs of the largest values, and only {positive.size} of the "
            f"{problem.x.size} values are positive: use a method such as 'eqd', which takes any numbers"
        )
    logs = np.log(positive)
    return logs - logs[0]
