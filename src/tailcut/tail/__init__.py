"""A tail whose shape drifts, which needs no threshold. docs/drifting-shape.md states the model.

A fit passes through `knots`, `prior`, `evidence`, `draws` and `paths`, in that order.
"""

from tailcut.tail.fit import TailFit, fit_tail

__all__ = ["TailFit", "fit_tail"]
