"""Series that are whole though they have many empty stretches: a slower variable, and a season each year."""

import numpy as np
import pandas as pd

from tailcut._types import BoolArray, FloatArray

OFF_SEASON = 30  # days

_WINDOW = 101  # values
_REGULAR = 0.6  # the share of them that must keep the rhythm
_SAME_SEASON = 0.6  # the usual season's share of the part of the year that has any value


def own_steps(waits: FloatArray, table_step: FloatArray) -> tuple[BoolArray, FloatArray, FloatArray]:
    """Where a variable keeps a slower rhythm than its table: every third row, say, or two rows in six.

    Parameters
    ----------
    waits : array
        The days between its values.
    table_step : array
        The table's step at the start of each wait.

    Returns
    -------
    regular : array of bool
        The waits that lie in such a stretch.
    step, longest : array
        There, the mean time between values, and the longest wait that is no gap.
    """
    regular, step, longest = np.zeros(waits.size, bool), table_step.copy(), table_step.copy()
    for values in (1, 2, 3):  # in each cycle
        cycles = pd.Series(waits).rolling(values).sum().bfill()
        usual = cycles.rolling(_WINDOW, center=True, min_periods=1).quantile(0.5, "lower")
        kept = ((cycles / usual - 1).abs() < 0.12).rolling(_WINDOW, center=True, min_periods=10).mean()
        found = ((kept >= _REGULAR) & (usual > 1.5 * values * table_step)).to_numpy() & ~regular
        found &= (values == 1) | (usual < OFF_SEASON).to_numpy()  # a longer cycle is a season's
        step[found], longest[found] = usual[found] / values, usual[found] * (1.5 if values == 1 else 1)
        regular |= found
    return regular, step, longest


def in_seasons(elapsed: FloatArray, covered: FloatArray, year: float) -> FloatArray | None:
    """The share of each year's season that has values, if the series keeps to one season; else None.

    Parameters
    ----------
    elapsed, covered : array
        In days: when each value came, and the time that it covers.
    year : float
        The days in a year.
    """
    step = float(np.median(covered))
    in_year = np.sort(elapsed % year)
    lulls = np.diff(in_year, append=in_year[0] + year)
    quiet = lulls.max() - step
    if step > 32 or quiet < OFF_SEASON - 3:
        return None
    season = (elapsed - in_year[lulls.argmax()] - lulls.max() / 2) // year
    starts = np.flatnonzero(np.diff(season, prepend=-np.inf))
    ends = np.append(starts[1:], season.size) - 1
    spans = elapsed[ends] - elapsed[starts] + covered[ends]
    # The first and the last may be cut short.
    usual = np.quantile(spans[1:-1], 0.5, method="lower") if spans.size > 2 else spans.max()
    alike = spans.size > 2 or (spans.size == 2 and spans.min() > year - quiet - 4)
    if not alike or usual < max(_SAME_SEASON * (year - quiet), 28):
        return None
    shares = np.bincount((season - season[0]).astype(int), covered) / usual
    return np.minimum(shares, 1)
