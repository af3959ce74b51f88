"""Totals and subtotals among the values, known by their arithmetic. One left in would top them all."""

import numpy as np
import pyarrow.compute as pc

from tailcut._types import BoolArray, FloatArray
from tailcut._wording import count
from tailcut.io.grid import mask
from tailcut.io.table import Column, Table

_LABEL = r"\b((sub|zwischen)?(totals?|sum|summe)|gesamt|totaal|totale)\b"
_TOLERANCE = 1e-4  # the parts may have been rounded after they were added
_FEWEST_PARTS = 10  # of a total without a label


def find_totals(table: Table, column: Column, values: FloatArray) -> BoolArray:
    """The rows whose value is the sum of others. The table gets a warning if there are any."""
    labelled = np.zeros(values.size, bool)
    for other in table.columns:
        if other is not column:
            labelled |= mask(pc.match_substring_regex(other.chunks, _LABEL, ignore_case=True))
    values = np.nan_to_num(values)
    totals = _subtotals(values, labelled)
    present = np.flatnonzero((values != 0) & ~totals)
    suspects = np.union1d(present[labelled[present]], [*present[:1], *present[-1:]]).astype(int)
    if present.size > _FEWEST_PARTS:
        totals[suspects] = _same(values[suspects], values[present].sum() - values[suspects])
    if totals.any():
        first = int(totals.argmax())
        table.warnings.append(
            f"Left out {count(int(totals.sum()), 'total')} among the values: {column.text(first)} in "
            f"{table.line(first)} is the sum of other rows."
        )
    return totals


def _same(values: FloatArray, sums: FloatArray) -> BoolArray:
    return (values != 0) & (np.abs(values - sums) <= _TOLERANCE * np.abs(values))


def _subtotals(values: FloatArray, labelled: BoolArray) -> BoolArray:
    """Labelled rows that add up the block above them, or the block below. A "total loss" is no total."""
    rows, block = np.flatnonzero(labelled), np.cumsum(labelled)
    sums = np.bincount(block, np.where(labelled, 0, values)).astype(np.float64)
    sizes = np.bincount(block, ~labelled & (values != 0))
    totals = np.zeros(values.size, bool)
    for side in (slice(None, -1), slice(1, None)):
        adds_up = _same(values[rows], sums[side])
        # Among many labelled rows, a few add up by chance.
        if (adds_up & (sizes[side] > 1)).any() and adds_up.mean() >= 0.5:
            totals[rows[adds_up]] = True
    return totals
