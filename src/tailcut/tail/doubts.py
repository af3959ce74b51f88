"""The reasons to doubt a fitted tail."""

from collections.abc import Iterator

import numpy as np

from tailcut._types import FloatArray
from tailcut.tail.knots import Knots
from tailcut.tail.paths import Paths

FEW_VALUES = 50
FEW_DISTINCT = 8
TOP_HEAP = 5
FEW_DRAWS = 50
FAR_APART = 30


def doubts(ordered: FloatArray, knots: Knots, paths: Paths) -> Iterator[str]:
    """A sentence for each reason to doubt the fit of these `knots` and `paths` to the `ordered` sample."""
    if knots.n_wet < FEW_VALUES:
        yield f"only {knots.n_wet} values describe the tail, so rare levels rest largely on the prior"
    used = ordered[-knots.ranks[0] :]
    distinct = 1 + np.count_nonzero(np.diff(used))
    if distinct < min(FEW_DISTINCT, used.size / 2):
        yield (
            f"the largest {used.size:,} values are heavily tied, with only {distinct} distinct: "
            "they were taken as rounded from a continuous quantity, and the levels are no finer than that"
        )
    if (at_top := np.count_nonzero(used == used[-1])) >= TOP_HEAP:
        yield (
            f"{at_top:,} values are tied at the largest, {used[-1]:g}: "
            "if that is a cap or an instrument's limit, the true levels are higher than these"
        )
    if knots.heap is not None:
        yield (
            f"the values have a heap or a gap near {knots.heap:g}, "
            f"so the fit uses only the {used.size:,} from {used[0]:g} up"
        )
    gaps, spans = np.diff(knots.values)[-5:], knots.values[-6:-1] - knots.values[0]
    if np.any((gaps > FAR_APART * spans) & (spans > 0)):
        yield (
            f"the largest value, {used[-1]:g}, lies far beyond the bulk and drives the levels: "
            "check that it is no error, nor a code for a missing value"
        )
    if paths.effective_draws < FEW_DRAWS:
        yield (
            f"the model fits these values badly, and its draws are worth only {paths.effective_draws:.0f}, "
            "so the limits are rough: look for outliers, heaps or codes for missing values"
        )
