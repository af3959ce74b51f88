"""Frechet, P(X <= x) = exp(-x^-4) (tail shape 1/4).

A distribution for the bench. The line above describes it in the report.
"""

import numpy as np


def sample(n, rng):
    """n independent values, drawn from the NumPy generator `rng` and from nothing else."""
    return rng.standard_exponential(n) ** -0.25


def upper_quantile(probability):
    """The level that one value exceeds with this probability."""
    return (-np.log1p(-probability)) ** -0.25
