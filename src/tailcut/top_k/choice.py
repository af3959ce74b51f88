"""The estimators and the choice of k, for a user's sample."""

import warnings
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from tailcut._checks import check_integer, check_sample, check_varies
from tailcut.errors import TailcutWarning
from tailcut.streams import RandomSource, as_stream
from tailcut.top_k.estimators import ESTIMATORS
from tailcut.top_k.segmentation import Segmentation
from tailcut.top_k.stability import stable_stretch

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False)
class TopKChoice:
    """The chosen k*, with the estimates along k that led to it."""

    k: int
    shape: float
    """The estimate at k*."""
    threshold: float
    """The lowest value that it uses: the (k + 1)-th largest, or for Pickands the 4k-th."""
    estimator: str
    stable_until: int
    """The k at which the longest segment ends."""
    change_points: tuple[int, ...]
    """Each k at which a new level or scale starts."""
    table: pd.DataFrame
    """A row for each k with an estimate: k, threshold, shape, fitted_level, fitted_scale."""
    segmentation: Segmentation

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """The estimates against k, with the change points and k*."""
        from tailcut.plots.top_k import top_k_plot

        return top_k_plot(self, ax=ax)


def pickands(x: ArrayLike, *, max_k: int | None = None) -> pd.Series:
    """Pickands's (1975) estimates of the shape, indexed by k from 1 to `max_k` (by default n / 4).

    With X(k) the k-th largest value, it is log2 of (X(k) - X(2k)) / (X(2k) - X(4k)), or NaN at ties.
    """
    return _along_k(x, "pickands", max_k)


def hill(x: ArrayLike, *, max_k: int | None = None) -> pd.Series:
    """Hill's (1975) estimates of a positive shape, indexed by k from 1 to `max_k` (by default n - 1).

    The estimate M1 is the mean of log(X(i) / X(k + 1)) over i <= k; NaN unless X(k + 1) is positive.
    """
    return _along_k(x, "hill", max_k)


def moment(x: ArrayLike, *, max_k: int | None = None) -> pd.Series:
    """The moment estimates of Dekkers, Einmahl and de Haan (1989), indexed by k from 2 to `max_k` (n - 1).

    With M1 as in `hill` and M2 the mean of the squared logs, it is M1 + 1 - 1 / (2 (1 - M1^2 / M2));
    NaN unless X(k + 1) is positive, or if the k largest values tie.
    """
    return _along_k(x, "moment", max_k)


def select_k(
    x: ArrayLike,
    estimator: str = "moment",
    *,
    max_k: int | None = None,
    n_permutations: int = 1000,
    alpha: float = 0.05,
    rng: RandomSource = None,
) -> TopKChoice:
    """Choose k as the start of the longest stable segment of the estimates along k.

    Parameters
    ----------
    x
        Independent observations.
    estimator
        "moment", "pickands" or "hill".
    max_k
        The last k looked at; by default (n + 1) / 4, rounded down.
    n_permutations, alpha, rng
        As in `rsp`. Estimates at neighbouring k are far from independent, so `alpha` is no error rate here.

    Any k at which the estimator is undefined is left out, with a warning. Raises `SelectionError` if fewer
    than ten are left.
    """
    values = check_sample(x)
    check_varies(values)
    stretch = stable_stretch(np.sort(values)[::-1], estimator, max_k, n_permutations, alpha, as_stream(rng))
    k, found, method = stretch.k, stretch.segmentation, ESTIMATORS[estimator]
    if stretch.n_undefined:
        warnings.warn(
            f"left out {stretch.n_undefined:,} of {stretch.n_undefined + k.size:,} values of k: the "
            f"{method.label} estimator is undefined where {method.undefined_where}",
            TailcutWarning,
            stacklevel=2,
        )
    if stretch.start == 0:
        warnings.warn(
            f"the longest segment is the first, so the estimate is that at k = {k[0]}, the noisiest of all",
            TailcutWarning,
            stacklevel=2,
        )
    columns = {"k": k, "threshold": stretch.thresholds, "shape": found.series}
    return TopKChoice(
        k=int(k[stretch.start]),
        shape=float(found.series[stretch.start]),
        threshold=float(stretch.thresholds[stretch.start]),
        estimator=estimator,
        stable_until=int(k[stretch.end]),
        change_points=tuple(k[found.changes].tolist()),
        table=pd.DataFrame({**columns, "fitted_level": found.level, "fitted_scale": found.scale}),
        segmentation=found,
    )


def _along_k(x: ArrayLike, estimator: str, max_k: int | None) -> pd.Series:
    method = ESTIMATORS[estimator]
    values = check_sample(x, minimum=method.stride * method.first_k + method.offset)
    check_varies(values)
    largest = method.largest_k(values.size)
    last = largest if max_k is None else check_integer(max_k, "max_k", method.first_k, largest)
    estimates = method.along_k(np.sort(values)[::-1], last)[method.first_k - 1 :]
    if np.isnan(estimates).all():
        raise ValueError(f"the {method.label} estimator is undefined at every k: {method.undefined_where}")
    return pd.Series(estimates, index=pd.RangeIndex(method.first_k, last + 1, name="k"), name=estimator)
