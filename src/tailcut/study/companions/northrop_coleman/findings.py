"""Northrop and Coleman's stated findings, judged by our numbers."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pandas as pd

from tailcut import piecewise
from tailcut.multiple_threshold import ShapeTest
from tailcut.study import measures
from tailcut.study.companions.findings import CANNOT, Finding, verdict, with_se
from tailcut.study.companions.laws import HYBRID_JOIN

# As printed in their Section 4.1: for comparing only.
PUBLISHED_THRESHOLD = 70
PUBLISHED_SHAPES = {70: "0.32 (0.13, 0.58)", 75: "0.47 (0.22, 0.82)"}
_CLOSE_P_VALUES = 0.05


def size_findings(rates: pd.DataFrame, main_m: int) -> Iterator[Finding]:
    """The score test where the null is true."""
    score = rates[(rates["test"] == "score") & (rates["m"] == main_m)]
    true_nulls = {
        "at every threshold of exponential data": score[score["law"] == "exponential"],
        "from the hybrid's 75% quantile upwards": score[
            (score["law"] == "hybrid") & (score["percent"] >= 100 * HYBRID_JOIN)
        ],
    }
    for where, cells in true_nulls.items():
        near = (cells["rejected"] - cells["alpha"]).abs() <= cells["alpha"] / 2
        ranges = "; ".join(
            f"N = {n:,}: {part['rejected'].min():.3f} to {part['rejected'].max():.3f}"
            for n, part in cells.groupby("n")
        )
        yield Finding(
            f"The score test's size is close to its nominal level {where}.",
            verdict(near),
            f"{near.sum()} of {near.size} rejection rates lie within half the level of it ({ranges}; "
            f"standard errors up to {cells['mc_se'].max():.3f}).",
        )


def power_findings(rows: pd.DataFrame, alpha: float, main_m: int) -> Iterator[Finding]:
    """Both tests where the null is false."""
    false = rows[
        (rows["law"] == "normal") | ((rows["law"] == "hybrid") & (rows["percent"] < 100 * HYBRID_JOIN))
    ]
    false = false.assign(rejected=(false["p_value"] <= alpha).where(false["p_value"].notna()).astype(float))
    score = false[false["test"] == "score"]
    main = score[score["m"] == main_m]
    sizes, counts = sorted(set(false["n"])), sorted(set(false["m"]))

    falls = {
        f"{law}, N = {n:,}": _gain(part, "percent", part["percent"].min(), part["percent"].max())
        for (law, n), part in main.groupby(["law", "n"])
    }
    yield _ordered("Power falls as the threshold rises.", "Lowest less highest threshold", falls)
    if len(sizes) > 1:
        gains = {law: _gain(part, "n", sizes[-1], sizes[0]) for law, part in main.groupby("law")}
        yield _ordered("Power falls with the sample size.", f"N = {sizes[-1]:,} less {sizes[0]:,}", gains)
    if len(counts) > 1:
        gains = {
            f"{law}, N = {n:,}": _gain(part, "m", counts[0], counts[-1])
            for (law, n), part in score.groupby(["law", "n"])
        }
        yield _ordered("Fewer thresholds give more power.", f"m = {counts[0]} less m = {counts[-1]}", gains)

    normal = false[(false["law"] == "normal") & (false["n"] == max(sizes, default=0))]
    gains = {f"m = {m}": _gain(part, "test", *piecewise.TESTS) for m, part in normal.groupby("m")}
    yield _ordered(
        "On normal data the likelihood-ratio test has a little less power than the score test.",
        "Score less likelihood ratio",
        gains,
    )
    ratio = rows[rows["test"] == "likelihood_ratio"]
    failed = (ratio["status"] == piecewise.NO_MAXIMUM).groupby(ratio["m"]).sum()
    yield Finding(
        "With many thresholds, the search for the unrestricted maximum sometimes fails.",
        verdict([failed.iloc[-1] > 0]),
        f"Newton's method found no maximum in {failed.sum():,} of {len(ratio):,} likelihood-ratio tests "
        f"({', '.join(f'{count:,} at m = {m}' for m, count in failed.items())}). "
        "This is a property of the optimiser. "
        f"In {(ratio['status'] == piecewise.IRREGULAR).sum():,} more, the null's shape was -1/2 or "
        "less, and neither test was made.",
    )


def null_findings(rows: pd.DataFrame, alpha: float) -> Iterator[Finding]:
    """The score statistic against chi-squared."""
    rows = rows.assign(rejected=(rows["p_value"] <= alpha).where(rows["p_value"].notna()).astype(float))
    cells = [
        measures.proportion(cell.dropna()) for _, cell in rows.groupby(["n", "percent", "m"])["rejected"]
    ]
    below, above = ([sign * (rate - alpha) > 2 * se for rate, se in cells] for sign in (-1, 1))
    missing = rows["p_value"].isna().groupby([rows["n"], rows["percent"]]).mean()
    yield Finding(
        "Against chi-squared, the score test is conservative.",
        verdict(below),
        f"Of {len(cells)} sizes at level {alpha:g}, {sum(below)} are more than two standard errors below it "
        f"and {sum(above)} above; they run from {with_se(*min(cells), 4)} to {with_se(*max(cells), 4)}. "
        "Samples with a fitted shape of -1/2 or less have no test: "
        + ", ".join(f"{share:.2%} at N = {n:,}, q = {q:g}" for (n, q), share in missing.items())
        + ".",
    )
    claims = (
        ("It is more conservative at a higher threshold.", "percent", "q", "n", "N", False),
        ("It is less conservative in a larger sample.", "n", "N", "percent", "q", True),
        ("It is less conservative with more thresholds.", "m", "m", "n", "N", True),
    )
    for claim, varied, symbol, held, held_symbol, rising in claims:
        values = sorted(set(rows[varied]), reverse=rising)
        if len(values) > 1:
            gains = {
                f"{held_symbol} = {value:,g}": _gain(part, varied, values[0], values[-1])
                for value, part in rows.groupby(held)
            }
            yield _ordered(claim, f"Size at {symbol} = {values[0]:,g} less {values[-1]:,g}", gains, 4)


def nidd_findings(
    tests: Mapping[str, ShapeTest], grids: Sequence[ShapeTest], fits: pd.DataFrame, n_null: int
) -> Iterator[Finding]:
    """Sections 1.1, 4.1 and 4.2."""
    correlation = fits["modified_scale"].corr(fits["shape"])
    yield Finding(
        "Nidd: the modified scale and the shape move in almost direct opposition.",
        verdict([correlation < -0.9]),
        f"Their correlation over {len(fits)} thresholds is {correlation:.3f} (rule: below -0.9).",
    )
    gaps = {
        name.replace("_", " "): (result.table["p_chi_squared"] - result.table["p_simulated"]).abs().dropna()
        for name, result in tests.items()
    }
    yield Finding(
        "Nidd: p-values from chi-squared agree closely with simulated ones.",
        verdict(np.concatenate(list(gaps.values())) <= _CLOSE_P_VALUES),
        "; ".join(
            f"{name} test: {(gap <= _CLOSE_P_VALUES).sum()} of {gap.size} within {_CLOSE_P_VALUES}, "
            f"the largest gap {gap.max():.3f}"
            for name, gap in gaps.items()
        ).capitalize()
        + f". Standard errors are at most {0.5 / np.sqrt(n_null):.3f}. Of "
        f"{n_null * sum(gap.size for gap in gaps.values()):,} simulated tests, "
        f"{sum(result.table['failed_simulations'].sum() for result in tests.values()):,} had no statistic.",
    )
    main = grids[0]
    chosen = " and ".join(f"{u:g}" for u in main.choices.values())
    lowest = " and ".join(f"{row.p_value:.4f} at {row.threshold:g}" for row in main.table[:2].itertuples())
    yield Finding(
        f"Nidd: tests of size 5% choose {PUBLISHED_THRESHOLD} m³/s.",
        verdict(choice == PUBLISHED_THRESHOLD for choice in main.choices.values()),
        f"The score test's two rules choose {chosen}; its p-values are {lowest}.",
    )
    firsts = {len(grid.table): grid.choices["first"] for grid in grids}
    yield Finding(
        "Nidd: the picture is similar whatever the number of thresholds.",
        verdict(abs(u - main.choices["first"]) <= 10 for u in firsts.values()),
        "The lowest threshold not rejected is "
        + ", ".join(f"{u:g} at m = {m}" for m, u in sorted(firsts.items()))
        + " (rule: within 10 m³/s of the main grid's).",
    )
    for row in fits[fits["threshold"].isin(PUBLISHED_SHAPES)].itertuples():
        ours = f"{row.shape:.2f} ({row.profile_lower:.2f}, {row.profile_upper:.2f})"
        yield Finding(
            f"Nidd: above {row.threshold:g} m³/s the shape is {PUBLISHED_SHAPES[row.threshold]}.",
            verdict([ours == PUBLISHED_SHAPES[row.threshold]]),
            f"{row.shape:.4f} ({row.profile_lower:.4f}, {row.profile_upper:.4f}), by profile likelihood.",
        )
    yield Finding(
        "At 72 sites in the Gulf of Mexico, both rules need higher thresholds near the centre of the region, "
        "up to the 60% quantile (Figures 6 and 7).",
        CANNOT,
        "We do not have the 72 hindcast series of Oceanweather Inc.",
    )


def _gain(rows: pd.DataFrame, varied: str, first: object, second: object) -> measures.Measure:
    """The rejection rate at one value of `varied` less that at another, over the cells that both have.

    Replicates are independent of each other, so the standard error is that of their mean differences.
    """
    others = [name for name in ("replicate", "law", "n", "test", "m", "percent") if name != varied]
    sides = (rows[rows[varied] == value].set_index(others)["rejected"] for value in (first, second))
    return measures.mean((next(sides) - next(sides)).dropna().groupby("replicate").mean())


def _ordered(claim: str, what: str, gains: Mapping[str, measures.Measure], digits: int = 3) -> Finding:
    """A claim that holds where the difference is more than two standard errors above zero."""
    figures = "; ".join(f"{with_se(*gain, digits)} ({label})" for label, gain in gains.items())
    return Finding(claim, verdict(value > 2 * se for value, se in gains.values()), f"{what}: {figures}.")
