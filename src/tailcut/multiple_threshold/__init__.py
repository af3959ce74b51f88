"""Is the shape constant above here? The multiple-threshold model and tests of Northrop and Coleman (2014)."""

from tailcut.multiple_threshold.diagnostic import ShapeTest, shape_test
from tailcut.multiple_threshold.fit import MultipleThresholdFit, fit_multiple_threshold

__all__ = ["MultipleThresholdFit", "ShapeTest", "fit_multiple_threshold", "shape_test"]
