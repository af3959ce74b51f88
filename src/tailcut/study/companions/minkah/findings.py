"""Minkah and de Wet's findings, each judged from our numbers.

A finding is a comparison made in many cells (law, n, covariate value, k). For one form of the threshold curve
it holds if it is true in two thirds of the cells or more, does not hold if in a third or fewer, and else
holds partly. The paper does not give the form, so forms that disagree make the verdict "partly".
"""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
import pandas as pd

from tailcut.covariates.thresholds import METHODS
from tailcut.study.companions.findings import CANNOT, FAILS, HOLDS, PARTLY, Finding, verdict
from tailcut.study.companions.minkah.simulate import variant_label

SMALL_K, LARGE_K = "share <= 0.15", "share > 0.5"
CELL = ["law", "n", "x", "k", "share"]

# Takes one form's cells, and gives a `margin` for each comparison, positive where it is true, with its `se`.
Comparison = Callable[[pd.DataFrame], pd.DataFrame]


def _by(cells: pd.DataFrame, measure: str, column: str = "method") -> tuple[pd.DataFrame, pd.DataFrame]:
    """The measure and its standard error, with a column for each value of `column`."""
    index = [name for name in [*CELL, "method"] if name != column]
    table = cells.pivot(index=index, columns=column, values=[measure, f"{measure}_se"])
    return table[measure], table[f"{measure}_se"]


def _least(
    cells: pd.DataFrame, method: str, rivals: Sequence[str] = METHODS, measure: str = "mad"
) -> pd.DataFrame:
    """By how much the method's measure is nearer zero than its best rival's."""
    values, errors = _by(cells, measure)
    others = [rival for rival in rivals if rival != method]
    sizes = values[others].abs().fillna(np.inf).to_numpy()
    best = np.arange(len(sizes)), sizes.argmin(axis=1)
    se = np.hypot(errors[method], errors[others].to_numpy()[best])
    return pd.DataFrame({"margin": sizes[best] - values[method].abs(), "se": se})


def _signed_bias(cells: pd.DataFrame, sign: int) -> pd.DataFrame:
    return pd.DataFrame({"margin": sign * cells["bias"], "se": cells["bias_se"]})


def _falls_with_the_index(cells: pd.DataFrame, measure: str) -> pd.DataFrame:
    values, errors = _by(cells, measure, "x")
    margin = values.iloc[:, 0].abs() - values.iloc[:, -1].abs()
    return pd.DataFrame({"margin": margin, "se": np.hypot(errors.iloc[:, 0], errors.iloc[:, -1])})


def _converges(cells: pd.DataFrame, measure: str) -> pd.DataFrame:
    """By how much the thresholds' range at each large k is under half their mean range up to k = n/2."""
    values, errors = _by(cells, measure)
    spread = (values.max(axis=1) - values.min(axis=1)).rename("spread").reset_index()
    spread["se"] = np.sqrt(2) * errors.max(axis=1).to_numpy()
    early = spread.query("share <= 0.5").groupby(["law", "n", "x"])["spread"].mean().rename("early")
    late = spread.query("share > 0.6").join(early, on=["law", "n", "x"])
    return pd.DataFrame({"margin": late["early"] / 2 - late["spread"], "se": late["se"]})


def _expectile_is_steadiest(cells: pd.DataFrame) -> pd.DataFrame:
    """By how much the expectile's median estimate ranges less along k than its steadier rival's."""
    paths = cells.groupby(["law", "n", "x", "method"])
    ranges = cells.assign(
        range=paths["bias"].transform(np.ptp), range_se=np.sqrt(2) * paths["bias_se"].transform("max")
    )
    return _least(ranges[ranges["k"] == paths["k"].transform("min")], "expectile", measure="range")


def _laws_agree(cells: pd.DataFrame) -> pd.DataFrame:
    """The lead, in the law where it is least, of the threshold that comes nearest to winning in every law."""
    leads = pd.concat({method: _least(cells, method) for method in METHODS}, names=["method"]).reset_index()
    worst = leads.sort_values("margin").drop_duplicates(["n", "x", "k", "method"])
    return worst.drop_duplicates(["n", "x", "k"], keep="last")


def _claims(summary: pd.DataFrame) -> list[tuple[str, str, Comparison]]:
    """Each finding's words, the cells that it speaks of, and its comparison."""
    points = np.sort(summary["x"].unique())
    large, medium, small = (f"x == {points[place]}" for place in (0, points.size // 2, -1))
    constant, expectile = partial(_least, method="constant"), partial(_least, method="expectile")
    expectile_ahead = partial(_least, method="expectile", rivals=["quantile"])
    quantile_ahead = partial(_least, method="quantile", rivals=["expectile"])
    return [
        ("At the large tail index the constant threshold has the least MAD.", large, constant),
        (
            "At the large tail index the constant threshold's bias is negative.",
            f"{large} and method == 'constant'",
            partial(_signed_bias, sign=-1),
        ),
        (
            "At the large tail index the other two thresholds' bias is not negative.",
            f"{large} and method != 'constant'",
            partial(_signed_bias, sign=1),
        ),
        (
            "At the large tail index the expectile has less MAD than the quantile for small k (up to 15%).",
            f"{large} and {SMALL_K}",
            expectile_ahead,
        ),
        (
            "At the large tail index the quantile has less MAD than the expectile for large k (over 50%).",
            f"{large} and {LARGE_K}",
            quantile_ahead,
        ),
        ("At the medium tail index the constant threshold has the least MAD.", medium, constant),
        (
            "At the medium tail index the expectile has less MAD than the quantile for k up to 15%.",
            f"{medium} and {SMALL_K}",
            expectile_ahead,
        ),
        (
            "At the medium tail index the quantile has less MAD than the expectile for k over 15%.",
            f"{medium} and not {SMALL_K}",
            quantile_ahead,
        ),
        (
            "At the medium tail index the expectile has the least MAD in the largest samples.",
            f"{medium} and n == {summary['n'].max()}",
            expectile,
        ),
        (
            "At the small tail index, where the response is small, the expectile has the least MAD.",
            small,
            expectile,
        ),
        (
            "At the small tail index the expectile's bias is the nearest to zero.",
            small,
            partial(_least, method="expectile", measure="bias"),
        ),
        ("At the small tail index the expectile is the most stable along k.", small, _expectile_is_steadiest),
        (
            "The MAD is less at the small tail index than at the large.",
            "",
            partial(_falls_with_the_index, measure="mad"),
        ),
        (
            "The bias is nearer zero at the small tail index than at the large.",
            "",
            partial(_falls_with_the_index, measure="bias"),
        ),
        (
            "For k over 60% the MADs approach one value (under half their mean range for k up to 50%).",
            "",
            partial(_converges, measure="mad"),
        ),
        (
            "For k over 60% the biases approach one value (under half their mean range for k up to 50%).",
            "",
            partial(_converges, measure="bias"),
        ),
        ("The laws lead to the same conclusions (one threshold has the least MAD in all).", "", _laws_agree),
        (
            "The expectile spreads its excesses over x better than the quantile (their mean is nearer 0.5).",
            large,
            partial(_least, method="expectile", rivals=["quantile"], measure="off_centre"),
        ),
    ]


def _judge(forms: dict[str, pd.DataFrame], where: str, compare: Comparison) -> tuple[str, str]:
    verdicts, evidence = set(), []
    for curve, cells in forms.items():
        chosen = cells.query(where) if where else cells
        found = compare(chosen).dropna(subset="margin") if len(chosen) else chosen
        if found.empty:
            return CANNOT, "The configured study has no cell that this speaks of."
        margin, se = found["margin"], found["se"]
        true, total = int((margin > 0).sum()), len(found)
        verdicts.add(HOLDS if 3 * true >= 2 * total else FAILS if 3 * true <= total else PARTLY)
        evidence.append(
            f"{curve}: true in {true} of {total} cells (by over 2 standard errors in "
            f"{(margin > 2 * se).sum()}, false by as much in {(margin < -2 * se).sum()}); "
            f"median margin {margin.median():+.4f}, median standard error {se.median():.4f}."
        )
    return verdicts.pop() if len(verdicts) == 1 else PARTLY, " ".join(evidence)


def _no_winner(forms: dict[str, pd.DataFrame]) -> tuple[str, str]:
    """Holds if two thresholds or more are each best somewhere, by over two standard errors."""
    evidence, shared = [], []
    for curve, cells in forms.items():
        leads = {method: _least(cells, method) for method in METHODS}
        clear = {method: int((lead["margin"] > 2 * lead["se"]).sum()) for method, lead in leads.items()}
        shared.append(sum(count > 0 for count in clear.values()) > 1)
        wins = ", ".join(
            f"{name} {(lead['margin'] > 0).sum()} ({clear[name]})" for name, lead in leads.items()
        )
        evidence.append(f"{curve}: {wins}.")
    opening = f"Cells of {len(leads['constant'])} with the least MAD (and by over 2 standard errors)."
    return verdict(shared), " ".join([opening, *evidence])


def _fits_exist(summary: pd.DataFrame) -> tuple[str, str]:
    """Holds if every fit has a regular maximum, and partly if 95% have."""
    fits = summary[summary["x"] == summary["x"].min()]
    counts = fits.groupby(["method", "curve"])[["runs", "failed", "shape_zero", "short"]].sum()
    runs, failed, at_zero, short = counts.sum()
    each = "; ".join(
        f"{variant_label(method, curve)}: {row.failed:,} and {row.shape_zero:,}"
        for (method, curve), row in counts.iterrows()
    )
    evidence = (
        f"Of {runs:,} fits, {failed:,} failed and are left out, and in {at_zero:,} the shape ran to zero "
        f"at some excesses; these count as estimates. Failed and at zero, by threshold: {each}. "
        f"Near ties left fewer than k excesses in {short:,}."
    )
    return verdict([failed + at_zero == 0, failed + at_zero <= runs / 20]), evidence


def _constant_is_uneven(fits: pd.DataFrame) -> tuple[str, str]:
    """Holds if in both data sets the constant's excesses are the least like the data in their covariate."""
    distances = fits.pivot_table(index="data", columns="method", values="unevenness")[list(METHODS)]
    worst = distances.idxmax(axis=1) == "constant"
    listed = " ".join(
        f"{name}: " + ", ".join(f"{method} {value:.3f}" for method, value in row.items()) + "."
        for name, row in distances.iterrows()
    )
    evidence = f"Kolmogorov-Smirnov distance of the excesses' covariate from the whole sample's. {listed}"
    return verdict(worst), evidence


def _insurance(paths: pd.DataFrame) -> tuple[str, str]:
    fits = paths[paths["scaled_x"] == paths["scaled_x"].min()]
    counts = "; ".join(
        f"{name}, {link} link: "
        + ", ".join(f"{n} {status}" for status, n in rows["status"].value_counts().items())
        for (name, link), rows in fits.groupby(["data", "shape_link"])
    )
    opening = (
        "The claims are private. Table 1 and Figures 5 and 6 are made for the two public data sets instead."
    )
    return CANNOT, f"{opening} Fits along k: {counts}."


def findings(summary: pd.DataFrame, fits: pd.DataFrame, paths: pd.DataFrame) -> list[Finding]:
    """Every finding. Standard errors of differences ignore the pairing of runs."""
    cells = summary.assign(
        share=summary["k"] / summary["n"],
        off_centre=summary["mean_x"] - 0.5,
        off_centre_se=summary["mean_x_se"],
    )
    forms = {
        curve.replace("_", " ").capitalize(): cells[cells["curve"].isin([curve, "none"])]
        for curve in cells["curve"].unique()
        if curve != "none"
    }
    rows = [
        ("No threshold is the best everywhere.", *_no_winner(forms)),
        *((words, *_judge(forms, where, compare)) for words, where, compare in _claims(summary)),
        (
            "Maximum likelihood gives an estimate at every k (the paper reports no failures).",
            *_fits_exist(summary),
        ),
        (
            "In Figure 1's data a constant threshold covers the covariate least evenly.",
            *_constant_is_uneven(fits),
        ),
        (
            "A combined constant-expectile threshold performs between the two.",
            CANNOT,
            "The paper neither defines this threshold nor shows its results.",
        ),
        ("The insurance claims' tail index rises from 0.018 to about 1 with the amount.", *_insurance(paths)),
    ]
    return [Finding(*row) for row in rows]
