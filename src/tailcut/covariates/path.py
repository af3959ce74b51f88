"""The conditional shape along the number of excesses, under each threshold: Minkah and de Wet, Figure 6."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, cast

import numpy as np
import pandas as pd

from tailcut._checks import check_choice, check_integer
from tailcut._types import FloatArray
from tailcut.covariates.model import COLLINEAR_EXCESSES, STATUSES, Link, make_model
from tailcut.covariates.regression import normal_limit
from tailcut.covariates.terms import check_data, make_terms
from tailcut.covariates.thresholds import METHODS, Curve, check_form, threshold_curves
from tailcut.errors import TailcutWarning
from tailcut.kernels.gpd_regression import SHAPE_ZERO, TOO_FEW, VANISHED

if TYPE_CHECKING:
    from matplotlib.axes import Axes

DEFAULT_SHARES = np.arange(1, 20) / 20
MAX_CELLS = 20_000_000  # residuals held at once


@dataclass(frozen=True, eq=False)
class ShapePath:
    """The shape along the number of excesses, under each kind of threshold.

    Attributes
    ----------
    table : pandas.DataFrame
        A row for each method, k and point: the covariates, `point` (the row of `points`), `method`, `k`,
        `n_excesses` (under k if there are ties), `level`, `shape`, `se`, `lower`, `upper`, `extrapolated` and
        `status`. A fit that failed has no shape.
    points : pandas.DataFrame
        A row for each point.
    confidence_level : float
        The coverage of the limits.

    Notes
    -----
    A status other than "ok" is one of these.

    - "shape_zero": under the log link, the shape falls below 1e-7 at some or all excesses.
    - "shape_minus_one": under the identity link, the shape reaches -1 at some excess.
    - "too_few": there are under two excesses for each coefficient.
    - "collinear": the covariates are constant or collinear among the excesses.
    - "no_threshold": no curve leaves k values above it.
    - "not_converged": Newton's method stalled.
    """

    table: pd.DataFrame = field(repr=False)
    points: pd.DataFrame
    confidence_level: float

    def plot(self, ax: "Axes | None" = None, *, point: int = 0) -> "Axes":
        """Draw the shape against k at one point, with a line and a band for each threshold.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default, a new figure.
        point : int, default 0
            The row of `points`.

        Returns
        -------
        matplotlib.axes.Axes
        """
        from tailcut.plots.covariates import shape_path_plot

        return shape_path_plot(self, ax=ax, point=point)


def shape_path(
    y: Any,
    covariates: Any,
    at: Any,
    *,
    n_excesses: Sequence[int] | None = None,
    methods: Sequence[Curve] = METHODS,
    degree: int = 1,
    log_response: bool = False,
    scale_covariates: Sequence[str] | None = None,
    shape_covariates: Sequence[str] | None = None,
    scale_link: Link = "log",
    shape_link: Link = "identity",
    confidence_level: float = 0.95,
) -> ShapePath:
    """Estimate the shape at some points, for each kind of threshold and each number of excesses.

    Each fit starts from the one at the next larger k, so at a small k it can find a higher peak of the
    likelihood than `fit_regression` does. Fits that fail are counted in a warning.

    Parameters
    ----------
    y, covariates
        As in `fit_threshold`.
    at : array_like, DataFrame or dict
        New values of the covariates, in any form that `fit_threshold` takes.
    n_excesses : sequence of int, optional
        The values of k. By default 5%, 10%, ..., 95% of the data.
    methods : sequence of {"constant", "quantile", "expectile"}
        By default all three.
    degree, log_response, scale_covariates, shape_covariates, scale_link, shape_link
        As in `fit_regression`.
    confidence_level : float, default 0.95
        The coverage of each interval.

    Returns
    -------
    ShapePath
    """
    data = check_data(y, covariates)
    points, z = data.points(at), normal_limit(confidence_level)
    model = make_model(data, scale_covariates, shape_covariates, scale_link, shape_link)
    degree, log_response = check_form(data, degree, log_response)
    listed = [methods] if isinstance(methods, str) else methods
    methods = list(dict.fromkeys(cast(Curve, check_choice(m, "threshold method", METHODS)) for m in listed))
    curve_design, design = make_terms(data, degree).design(data.x), model.design(data.x)
    most = data.y.size - len(curve_design)
    default = np.clip(np.rint(DEFAULT_SHARES * data.y.size), 1, most).astype(int)
    wanted = np.atleast_1d(default if n_excesses is None else n_excesses).tolist()
    counts = np.array(sorted({check_integer(k, "n_excesses", 1, most) for k in wanted}, reverse=True))
    if not methods or counts.size == 0:
        raise ValueError(f"{'n_excesses' if methods else 'methods'} is empty")

    def along(values: Any) -> FloatArray:
        return np.repeat(values, points.shape[1])

    tables, batch = [], max(1, MAX_CELLS // data.y.size)
    for method in methods:
        for ks in np.split(counts, range(batch, counts.size, batch)):
            levels, _, residuals = threshold_curves(data.y, curve_design, method, ks, log_response)
            statuses, estimates, covariances, _ = model.fit(residuals, design)
            for row in np.flatnonzero(statuses < TOO_FEW):
                if not model.is_identified(design[:, residuals[row] > 0]):
                    statuses[row] = COLLINEAR_EXCESSES
            estimates[statuses > SHAPE_ZERO] = covariances[statuses > SHAPE_ZERO] = np.nan
            shapes = model.predict("shape", model.design(points), estimates, covariances, z)
            extrapolated = np.array([data.outside(points, row > 0) for row in residuals])
            # Beyond the excesses a fit on the boundary can grow without limit.
            shapes[0][extrapolated & (statuses == SHAPE_ZERO)[:, None] & (shapes[0] > VANISHED)] = np.nan
            columns = {
                "point": np.tile(np.arange(points.shape[1]), ks.size),
                "method": method,
                "k": along(ks),
                "n_excesses": along((residuals > 0).sum(axis=1)),
                "level": along(levels),
                **dict(zip(("shape", "se", "lower", "upper"), map(np.ravel, shapes), strict=True)),
                "extrapolated": extrapolated.ravel(),
                "status": along(np.array(STATUSES)[statuses]),
            }
            tables.append(data.table(np.tile(points, ks.size), columns))
    table = pd.concat(tables).sort_values(["point", "method", "k"], ignore_index=True)
    outcomes = table.loc[table["point"] == 0, "status"]
    if (outcomes != "ok").any():
        reasons = ", ".join(
            f"{n} {status}" for status, n in outcomes[outcomes != "ok"].value_counts().items()
        )
        message = f"of {outcomes.size} fits along k, some have no regular maximum: {reasons}"
        warnings.warn(message, TailcutWarning, stacklevel=2)
    return ShapePath(table, pd.DataFrame(points.T, columns=data.names), confidence_level)
