"""A tail whose shape drifts, which needs no threshold. docs/drifting-shape.md states the model.

A fit passes through `knots`, `prior`, `evidence`, `draws` and `paths`, in that order. `trend` first
takes a covariate's effect out of the values, and `pooling` gives each station a prior from its `region`.
"""

from tailcut.tail.fit import TailFit, fit_tail
from tailcut.tail.pooling import PooledTails, pool_tails

__all__ = ["PooledTails", "TailFit", "fit_tail", "pool_tails"]
