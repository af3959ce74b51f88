"""The estimators and the choice of k, for a user's sample."""

import warnings
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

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
    """The chosen k*, with the estimates along k that led to it.

    Attributes
    ----------
    k : int
        The choice, k*.
    shape : float
        The estimate at k*.
    threshold : float
        The lowest value that it uses: the (k + 1)-th largest, or for Pickands the 4k-th.
    estimator : str
        The estimator's name.
    stable_until : int
        The k at which the longest segment ends.
    change_points : tuple of int
        Each k at which a new level or scale starts.
    table : pandas.DataFrame
        A row for each k with an estimate: `k`, `threshold`, `shape`, `fitted_level` and `fitted_scale`.
    segmentation : Segmentation
        The steps that were found in the estimates.
    """

    k: int
    shape: float
    threshold: float
    estimator: str
    stable_until: int
    change_points: tuple[int, ...]
    table: pd.DataFrame
    segmentation: Segmentation

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the estimates against k, with the change points and k*.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default, a new figure.

        Returns
        -------
        matplotlib.axes.Axes
        """
        from tailcut.plots.top_k import top_k_plot

        return top_k_plot(self, ax=ax)


def pickands(x: ArrayLike, *, max_k: int | None = None) -> pd.Series:
    """Pickands's (1975) estimates of the shape.

    With X(k) the k-th largest value, each is log2 of (X(k) - X(2k)) / (X(2k) - X(4k)), or NaN at ties. Of the
    three estimators, only this is unchanged by adding a constant to the data.

    Parameters
    ----------
    x : array_like
        The sample.
    max_k : int, optional
        The last k. By default n / 4.

    Returns
    -------
    pandas.Series
        The estimates, indexed by k from 1.
    """
    return _along_k(x, "pickands", max_k)


def hill(x: ArrayLike, *, max_k: int | None = None) -> pd.Series:
    """Hill's (1975) estimates of a positive shape.

    The estimate M1 is the mean of log(X(i) / X(k + 1)) over i <= k, or NaN unless X(k + 1) is positive.

    Parameters
    ----------
    x : array_like
        The sample.
    max_k : int, optional
        The last k. By default n - 1.

    Returns
    -------
    pandas.Series
        The estimates, indexed by k from 1.
    """
    return _along_k(x, "hill", max_k)


def moment(x: ArrayLike, *, max_k: int | None = None) -> pd.Series:
    """The moment estimates of the shape, of Dekkers, Einmahl and de Haan (1989).

    With M1 as in `hill` and M2 the mean of the squared logs, each is M1 + 1 - 1 / (2 (1 - M1^2 / M2)). It is
    NaN unless X(k + 1) is positive, or if the k largest values tie.

    Parameters
    ----------
    x : array_like
        The sample.
    max_k : int, optional
        The last k. By default n - 1.

    Returns
    -------
    pandas.Series
        The estimates, indexed by k from 2.
    """
    return _along_k(x, "moment", max_k)


def select_k(
    x: ArrayLike,
    estimator: Literal["hill", "moment", "pickands"] = "moment",
    *,
    max_k: int | None = None,
    n_permutations: int = 1000,
    alpha: float = 0.05,
    rng: RandomSource = None,
) -> TopKChoice:
    """Choose k as the start of the longest stable segment of the estimates along k.

    Parameters
    ----------
    x : array_like
        Independent values, about 45 or more.
    estimator : {"moment", "pickands", "hill"}, default "moment"
        See the function of that name.
    max_k : int, optional
        The last k looked at. By default (n + 1) / 4, rounded down.
    n_permutations, alpha, rng
        As in `rsp`. Estimates at neighbouring k are far from independent, so `alpha` is no error rate here,
        and k* can change with the seed.

    Returns
    -------
    TopKChoice

    Raises
    ------
    SelectionError
        If the estimator is defined at fewer than ten values of k.

    Warns
    -----
    TailcutWarning
        If any k is left out because the estimator is undefined there, or the longest segment is the first.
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
