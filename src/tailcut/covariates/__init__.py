"""Thresholds and generalised Pareto tails that depend on covariates, after Minkah and de Wet."""

from tailcut.covariates.path import ShapePath, shape_path
from tailcut.covariates.regression import GPDRegression, fit_regression
from tailcut.covariates.thresholds import CovariateThreshold, fit_threshold

__all__ = [
    "CovariateThreshold",
    "GPDRegression",
    "ShapePath",
    "fit_regression",
    "fit_threshold",
    "shape_path",
]
