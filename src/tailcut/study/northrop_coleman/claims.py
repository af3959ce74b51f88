"""The checks of Northrop and Coleman's claims."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from tailcut.gpd import piecewise
from tailcut.multiple_threshold import ShapeTest
from tailcut.study.engine import measures
from tailcut.study.engine.findings import Check

_NULL_IS_TRUE = "(law == 'exponential' or (law == 'hybrid' and percent >= 75))"
_NAMES = {"law": "{}", "n": "N = {:,}", "m": "m = {}", "percent": "q = {:g}"}
# As printed in Section 4.1, for comparing only: the shape above each threshold, and its limits.
_PUBLISHED_SHAPES = {70: (0.32, 0.13, 0.58), 75: (0.47, 0.22, 0.82)}


class Results(NamedTuple):
    """Both studies' replicates, with `rejected` as 1, 0 or NaN; the main grid's size; and the Nidd."""

    power: pd.DataFrame
    null: pd.DataFrame
    alpha: float
    main_m: int
    tests: dict[str, ShapeTest]
    simulations: int
    fits: pd.DataFrame


def _falls(rows: pd.DataFrame, varied: str, held: list[str], *, rises: bool = False) -> Iterator[Check]:
    """That the rejection rate falls from the least value of `varied` to the greatest.

    Differences are taken within a replicate, and averaged over the cells that both values have.
    """
    others = [name for name in ("replicate", "law", "n", "test", "m", "percent") if name != varied]
    for labels, part in rows.groupby(held):
        sides = part.pivot(index=others, columns=varied, values="rejected")
        if sides.shape[1] > 1:
            falls = (sides.iloc[:, 0] - sides.iloc[:, -1]).dropna().groupby("replicate").mean()
            where = ", ".join(_NAMES[name].format(label) for name, label in zip(held, labels, strict=True))
            ends = [_NAMES.get(varied, "{}").format(sides.columns[i]).replace("_", " ") for i in (0, -1)]
            label = f"{where}, {' less '.join(ends[::-1] if rises else ends)}"
            yield Check(label, measures.mean(-falls if rises else falls), len(falls), low=0)


def size(results: Results) -> Iterator[Check]:
    rows = results.power.query(f"{_NULL_IS_TRUE} and test == 'score' and m == {results.main_m}")
    for (law, n, percent), cell in rows.dropna(subset="rejected").groupby(["law", "n", "percent"]):
        rate, alpha = measures.proportion(cell["rejected"]), results.alpha
        yield Check(f"{law}, N = {n:,}, q = {percent:g}", rate, len(cell), alpha / 2, 1.5 * alpha)


def power(results: Results) -> Iterator[Check]:
    rows = results.power.query(f"not {_NULL_IS_TRUE} and test == 'score' and m == {results.main_m}")
    yield from _falls(rows, "percent", ["law", "n"])
    yield from _falls(rows, "n", ["law"], rises=True)


def fewer_thresholds(results: Results) -> Iterator[Check]:
    return _falls(results.power.query(f"not {_NULL_IS_TRUE} and test == 'score'"), "m", ["law", "n"])


def likelihood_ratio(results: Results) -> Iterator[Check]:
    rows = results.power.query(f"law == 'normal' and n == n.max() and m <= {results.main_m}")
    return _falls(rows, "test", ["m"], rises=True)


def conservatism(results: Results) -> Iterator[Check]:
    yield from _falls(results.null, "percent", ["n"])
    yield from _falls(results.null, "n", ["percent"], rises=True)


def more_thresholds(results: Results) -> Iterator[Check]:
    return _falls(results.null, "m", ["n"], rises=True)


def opposition(results: Results) -> Iterator[Check]:
    yield Check("correlation", (results.fits["modified_scale"].corr(results.fits["shape"]), 0), high=-0.9)


def agreement(results: Results) -> Iterator[Check]:
    for name, test in results.tests.items():
        for row in test.table.dropna(subset="p_simulated").itertuples():
            runs = results.simulations - int(row.failed_simulations)
            share, se = measures.proportion(np.arange(runs) < round(row.p_simulated * runs))
            label = f"{name.replace('_', ' ')} at {row.threshold:g}"
            yield Check(label, (share - row.p_chi_squared, se), runs, -0.05, 0.05)


def choice(results: Results) -> Iterator[Check]:
    if results.alpha == 0.05:
        kept = results.tests["score"].table.query("not p_chi_squared <= 0.05")
        yield Check("threshold", (kept["threshold"].min(), 0), low=70, high=70)


def shapes(results: Results) -> Iterator[Check]:
    for row in results.fits[results.fits["threshold"].isin(_PUBLISHED_SHAPES)].itertuples():
        ours = {"shape": row.shape, "lower limit": row.profile_lower, "upper limit": row.profile_upper}
        for (name, value), printed in zip(ours.items(), _PUBLISHED_SHAPES[row.threshold], strict=True):
            yield Check(f"{name} at {row.threshold:g}", (value, 0), low=printed - 0.005, high=printed + 0.005)


def observations(results: Results) -> Iterator[str]:
    """What we saw that the paper does not claim."""
    sizes = results.null.groupby(["n", "percent", "m"])["rejected"].mean()
    yield f"In Figure 3, the size at level {results.alpha:g} is {sizes.min():.3f} to {sizes.max():.3f}."
    statuses = results.power.query("test == 'likelihood_ratio'")["status"]
    yield (
        f"Our search for the maximum failed in {(statuses == piecewise.NO_MAXIMUM).sum():,} of "
        f"{statuses.size:,} likelihood-ratio tests. The failures that Section 2.1 reports belong to another "
        "optimiser, of which this says nothing."
    )
