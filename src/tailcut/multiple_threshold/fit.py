"""The fit of a GPD whose shape changes at each of several thresholds."""

import warnings
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from tailcut import gpd
from tailcut._checks import check_sample, check_varies
from tailcut._types import FloatArray, IntArray
from tailcut.errors import BoundaryWarning, SelectionError
from tailcut.gpd import piecewise
from tailcut.kernels.fit import maximum_likelihood
from tailcut.multiple_threshold.testing import MIN_EXCESSES


@dataclass(frozen=True, eq=False)
class MultipleThresholdFit:
    """A GPD for the values above `thresholds[0]`, whose shape changes at each threshold (their equation 4).

    Each array has an entry for each threshold, and describes the piece from it to the next.

    Attributes
    ----------
    thresholds, scales, shapes : numpy.ndarray
        Where each piece begins, and its parameters.
    counts : numpy.ndarray
        How many values each piece holds. A value on a threshold belongs to the piece below.
    log_likelihood : float
        At the maximum.
    """

    thresholds: FloatArray
    scales: FloatArray
    shapes: FloatArray
    counts: IntArray
    log_likelihood: float

    def sf(self, value: ArrayLike) -> FloatArray:
        """The chance of exceeding `value`, given that the lowest threshold is exceeded.

        Parameters
        ----------
        value : array_like
            In the data's unit, not as an excess.

        Returns
        -------
        numpy.ndarray
        """
        piece, excess, reach = self._locate(value)
        return reach * gpd.sf(excess, self.scales[piece], self.shapes[piece])

    def pdf(self, value: ArrayLike) -> FloatArray:
        """The density at `value`, given that the lowest threshold is exceeded.

        Parameters
        ----------
        value : array_like
            In the data's unit, not as an excess.

        Returns
        -------
        numpy.ndarray
        """
        piece, excess, reach = self._locate(value)
        return reach * gpd.pdf(excess, self.scales[piece], self.shapes[piece])

    def _locate(self, value: ArrayLike) -> tuple[IntArray, FloatArray, FloatArray]:
        """Each value's piece, its excess of that piece's threshold, and the chance p_j of reaching it."""
        values = np.asarray(value, dtype=np.float64)
        piece = np.maximum(np.searchsorted(self.thresholds, values) - 1, 0)
        passing = gpd.sf(np.diff(self.thresholds), self.scales[:-1], self.shapes[:-1])
        return piece, values - self.thresholds[piece], np.cumprod(np.append(1.0, passing))[piece]


def fit_multiple_threshold(x: ArrayLike, thresholds: ArrayLike) -> MultipleThresholdFit:
    """Fit a GPD whose shape changes at each threshold, by maximum likelihood with a top shape of -1 or more.

    Parameters
    ----------
    x : array_like
        Independent, finite values. They are not changed.
    thresholds : array_like
        Where the pieces begin. The highest needs five values above it.

    Returns
    -------
    MultipleThresholdFit

    Raises
    ------
    SelectionError
        If no maximum is found, as when many values lie exactly on a threshold.
    """
    values = np.sort(check_sample(x))
    check_varies(values)
    rising = np.unique(check_sample([thresholds] if np.isscalar(thresholds) else thresholds, "thresholds"))
    starts = np.searchsorted(values, rising, side="right")
    counts = np.diff(starts, append=values.size)
    if counts[-1] < MIN_EXCESSES:
        raise ValueError(
            f"the highest of the thresholds, {rising[-1]:g}, has {counts[-1]} excesses, "
            f"and needs at least {MIN_EXCESSES}"
        )
    # The scale at a threshold with no value in the piece on either side grows without limit.
    bare = np.flatnonzero(counts + np.append(0, counts[:-1]) == 0)
    if bare.size:
        raise SelectionError(
            f"no value lies in a piece next to the threshold {rising[bare[0]]:g}, so the likelihood has no "
            "maximum: leave that threshold out"
        )
    y, knots = values[starts[0] :] - rising[0], rising - rising[0]
    log_likelihood, scales, top_shape = piecewise.fit_pieces(y, knots, *maximum_likelihood(y)[:2])
    if np.isnan(log_likelihood):
        raise SelectionError(
            "the multiple-threshold likelihood has no maximum that could be found: use fewer thresholds, "
            "and none that is a tied value"
        )
    if top_shape <= -1:
        warnings.warn(f"the shape above {rising[-1]:g} is at its bound of -1", BoundaryWarning, stacklevel=2)
    shapes = np.append(np.diff(scales) / np.diff(rising), top_shape)
    return MultipleThresholdFit(rising, scales, shapes, counts, log_likelihood)
