"""Bayesian prediction of extremes, at one threshold or averaged over many.

After Northrop, Attalides and Jonathan (2017). `sample_posterior` works at one threshold; `average_thresholds`
weighs many by cross-validation. Both results predict the N-year maximum and the N-year return level.
"""

from tailcut.bayes.averaging import ThresholdAverage, average_thresholds
from tailcut.bayes.single import Posterior, prior_density, sample_posterior

__all__ = ["Posterior", "ThresholdAverage", "average_thresholds", "prior_density", "sample_posterior"]
