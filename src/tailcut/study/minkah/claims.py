"""The checks of Minkah and de Wet's claims, under each model for the scale and each form of curve.

A check averages over k and n. Estimates along k share their samples, so their standard errors are averaged,
which can only overstate the noise. So does ignoring that the thresholds share their samples.
"""

from collections.abc import Callable, Iterator
from itertools import combinations, product
from typing import Any

import numpy as np
import pandas as pd

from tailcut.covariates.thresholds import METHODS
from tailcut.study.engine.findings import Check

Checks = Callable[..., Iterator[Check]]


def _each_reading(checks: Checks) -> Checks:
    """Run `checks` on each reading's cells: a row a law, n, x and k, and a column a measure and threshold."""

    def run(summary: pd.DataFrame, where: str = "k > 0", **options: Any) -> Iterator[Check]:
        cells, values = summary.query(where), ["mad", "mad_se", "bias", "bias_se", "runs"]
        for scale, curve in cells.query("curve != 'none'").groupby(["scale", "curve"], sort=False).groups:
            own = cells[(cells["scale"] == scale) & cells["curve"].isin([curve, "none"])]
            table = own.pivot(index=["law", "n", "x", "k"], columns="method", values=values)
            reading = ("the scale's model", f"{scale} scale"), ("the curve's form", curve.replace("_", " "))
            yield from (check._replace(reading=reading) for check in checks(table, **options))

    return run


def _averages(table: pd.DataFrame, margin: pd.Series, se: pd.Series, what: str) -> Iterator[Check]:
    """That the margin's average is positive, for each law and x."""
    paths = pd.DataFrame({"margin": margin, "se": se}).groupby(["law", "x", "n"]).mean()
    for (law, x), sizes in paths.groupby(["law", "x"]):
        average = sizes["margin"].mean(), np.linalg.norm(sizes["se"]) / len(sizes)
        yield Check(f"{law}, x = {x:g}, {what}", average, int(table["runs"].min(axis=None)), low=0)


def _leads(table: pd.DataFrame, method: str, rival: str, measure: str = "mad") -> Iterator[Check]:
    sizes, errors = table[measure].abs(), table[f"{measure}_se"]
    se = np.hypot(errors[rival], errors[method])
    return _averages(table, sizes[rival] - sizes[method], se, f"{rival}'s {measure} less {method}'s")


@_each_reading
def beats(table: pd.DataFrame, method: str, rivals: list[str], measures: list[str]) -> Iterator[Check]:
    for rival, measure in product(rivals, measures):
        yield from _leads(table, method, rival, measure)


@_each_reading
def bias(table: pd.DataFrame, methods: list[str], sign: int) -> Iterator[Check]:
    for method in methods:
        for check in _averages(table, table["bias"][method], table["bias_se"][method], f"{method}'s bias"):
            yield check if sign > 0 else check._replace(low=-np.inf, high=0)


@_each_reading
def no_winner(table: pd.DataFrame) -> Iterator[Check]:
    defeats = [
        [check for rival in METHODS if rival != method for check in _leads(table, rival, method)]
        for method in METHODS
    ]
    mildest = min(
        (max(checks, key=lambda check: check.measure) for checks in defeats), key=lambda c: c.measure
    )
    # The worst of many defeats must stand out by a third standard error.
    yield mildest._replace(low=mildest.measure[1])


@_each_reading
def less_variable(table: pd.DataFrame) -> Iterator[Check]:
    points, means = table.index.unique("x"), table.T.groupby(level=0).mean().T
    large, small = means.xs(points.min(), level="x", drop_level=False), means.xs(points.max(), level="x")
    fall, se = large["mad"] - small["mad"].to_numpy(), large["mad_se"] + small["mad_se"].to_numpy()
    return _averages(table, fall, se, "fall in the MAD")


@_each_reading
def converge(table: pd.DataFrame) -> Iterator[Check]:
    for measure in ("mad", "bias"):
        ranges = table[measure].max(axis=1) - table[measure].min(axis=1)
        paths = pd.DataFrame({"range": ranges, "se": np.sqrt(2) * table[f"{measure}_se"].max(axis=1)})
        early, late = (
            paths.query(ks).groupby(["law", "x", "n"]).mean() for ks in ("k <= n / 2", "k > 0.6 * n")
        )
        fall, se = (early - late)["range"].dropna(), (early + late)["se"].dropna()
        yield from _averages(table, fall, se, f"fall in the range of the {measure}")


@_each_reading
def laws_agree(table: pd.DataFrame) -> Iterator[Check]:
    for (x, cells), pair in product(table.groupby("x"), combinations(METHODS, 2)):
        leads = sorted(_leads(cells, *pair), key=lambda check: check.measure)
        if len(leads) > 1:
            reversal = min((-leads[0].measure[0], leads[0].measure[1]), leads[-1].measure)
            label = f"x = {x:g}, reversal of {' and '.join(pair)}"
            yield Check(label, reversal, leads[0].runs, high=cells["mad"].mean(axis=None) / 10)


def observations(summary: pd.DataFrame) -> Iterator[str]:
    """What we saw that the paper does not claim."""
    fits = summary.query("x == x.min()")
    runs, failed, at_zero = fits[["runs", "failed", "shape_zero"]].sum()
    yield (
        f"Of {runs:,} fits, {failed:,} failed and are left out. In {at_zero:,} the shape ran to zero at some "
        "excesses; these count as estimates."
    )
    centres = fits.query("k <= 0.15 * n").groupby(["method", "curve"])["mean_x"].mean()
    listed = "; ".join(f"{' by '.join(names)} {x:.2f}" for names, x in centres.items())
    yield (
        "Excesses spread evenly over the covariate would have a mean x of 0.5. For k up to 15% of n it is: "
        f"{listed.replace(' by none', '').replace('_', ' ')}. Near x = 0 the response has infinite variance, "
        "which tilts an expectile that is fitted to y."
    )
