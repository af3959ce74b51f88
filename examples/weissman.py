"""An estimator for the bench: Weissman's, which extends the k largest values by Hill's tail index."""

import numpy as np
from scipy import stats


def estimate(x, probabilities, confidence_level, rng):
    """The levels, with limits from the asymptotic variance of Hill's estimator."""
    k = round(np.sqrt(x.size))
    *top, base = np.sort(x)[::-1][: k + 1]
    if base <= 0:
        raise ValueError("the largest values must be positive")
    index = np.mean(np.log(np.divide(top, base)))
    margin = stats.norm.isf((1 - confidence_level) / 2) / np.sqrt(k)
    return [base * (k / x.size / probabilities) ** (index * (1 + side * margin)) for side in (0, -1, 1)]
