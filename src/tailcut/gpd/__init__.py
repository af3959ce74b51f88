"""The generalised Pareto distribution of excesses, its fit, and return levels.

P(Y > y) = (1 + shape y / scale)^(-1 / shape), so a positive shape is a heavy tail. It is SciPy's `genpareto`
with `c=shape`. The distribution functions broadcast, and keep their accuracy as the shape nears 0.
"""

from tailcut.gpd.fit import MIN_EXCESSES as MIN_EXCESSES
from tailcut.gpd.fit import GPDFit, fit_gpd
from tailcut.gpd.fit import fit_above as fit_above
from tailcut.gpd.fit import warn_if_doubtful as warn_if_doubtful
from tailcut.gpd.functions import cdf, isf, logpdf, pdf, ppf, return_level, sample, sf

__all__ = ["GPDFit", "cdf", "fit_gpd", "isf", "logpdf", "pdf", "ppf", "return_level", "sample", "sf"]
