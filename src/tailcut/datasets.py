"""Example data."""

from pathlib import Path

import numpy as np

from tailcut._types import FloatArray

__all__ = ["NIDD_FILE", "NIDD_YEARS", "nidd"]

NIDD_FILE = Path(__file__).parent / "data" / "nidd.csv"
NIDD_YEARS = 35


def nidd() -> FloatArray:
    """The 154 peak flows above 65 cubic metres a second of the River Nidd, Yorkshire, in 35 years from 1934.

    From the Natural Environment Research Council's Flood Studies Report (1975), as analysed by Davison and
    Smith (1990), in the order of `nidd.thresh` in the R package evir.

    Returns
    -------
    numpy.ndarray

    Examples
    --------
    >>> import tailcut
    >>> tailcut.datasets.nidd().size
    154
    """
    return np.loadtxt(NIDD_FILE, skiprows=1)
