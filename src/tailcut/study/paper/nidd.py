"""The River Nidd: Northrop's scores for Table 7, and the fits, return levels and Figure 2 of Section 7."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from tailcut import gpd
from tailcut.datasets import NIDD_YEARS, nidd
from tailcut.plots import qq_plot, return_level_plot
from tailcut.plots.style import new_figure
from tailcut.study.engine.cases import SCENARIOS
from tailcut.study.engine.declaration import Files
from tailcut.study.engine.grids import parse_grid
from tailcut.study.engine.seeds import Seeding, fresh_generator
from tailcut.study.paper.comparison import SCORES
from tailcut.study.paper.figures import FLOW, figure_stream
from tailcut.study.paper.simulate import draw, selector_for
from tailcut.study.paper.summary import rows_in
from tailcut.study.paper.tables import METHOD_NAMES
from tailcut.uncertainty.levels import ReturnLevels, return_levels

FIGURE, NUMBERS = "figures/figure_2", "section_7.csv"
# The widest grid of Table 7 on which each method ran without a warning for the authors.
GRIDS = {"eqd": "0(1)93", "wadsworth": "0(30)90", "northrop": "0(1)90"}
PERIODS = (100, 1000)
_PARAMETERS = ["threshold", "rate", "scale", "shape"]

Number = tuple[str, float, float]
"""A quantity, its value and its Monte Carlo standard error."""


def scores(files: Files, method: Mapping[str, Any], seeding: Mapping[str, Any]) -> dict[str, pd.DataFrame]:
    """How far each candidate's score lies below the best, which tells how near a printed choice came."""
    rows = rows_in(files, "selections").query(
        "scenario == 'nidd' and method == 'northrop' and status == 'ok'"
    )
    body: list[tuple[Any, ...]] = []
    for grid in rows["grid"]:
        table = selector_for(method, grid).choose(*draw(SCENARIOS["nidd"], 1, Seeding(**seeding))).diagnostics
        shortfall = (table["score"].max() - table["score"]).round(3)
        body += zip([grid] * len(table), table["level"], table["threshold"], shortfall, strict=True)
    return {SCORES: pd.DataFrame(body, columns=["grid", "level", "threshold", "below_best"])}


def analyse(files: Files, **settings: Any) -> dict[str, Any]:
    """Figure 2 and the section's numbers, from the selections of Table 7."""
    rows = rows_in(files, "selections")
    rows = rows[(rows["scenario"] == "nidd") & (rows["status"] == "ok")].set_index(["method", "grid"])
    thresholds = {m: rows.loc[(m, grid), "threshold"] for m, grid in GRIDS.items() if (m, grid) in rows.index}
    result = _return_levels(thresholds["eqd"], settings)
    with new_figure(1, 2) as (figure, axes):
        qq_plot(result.choice.fit, ax=axes[0, 0]).set(
            xlabel=f"Model quantile {FLOW}", ylabel=f"Sample quantile {FLOW}"
        )
        return_level_plot(result, ax=axes[0, 1]).set(ylabel=f"Return level {FLOW}", xlim=(1, 1000))
    numbers = [*_fits(thresholds, settings["as_published"]), *_width_ratios(result)]
    return {FIGURE: figure, NUMBERS: pd.DataFrame(numbers, columns=["quantity", "reproduced", "mc_se"])}


def _fits(thresholds: Mapping[str, float], as_published: bool) -> Iterator[Number]:
    """The paper's intervals are the estimate plus or minus 1.96 standard errors."""
    for method, threshold in thresholds.items():
        fit = gpd.fit_above(nidd(), threshold, as_published)
        for name, value, se in (("scale", fit.scale, fit.scale_se), ("shape", fit.shape, fit.shape_se)):
            for part, sign in (("", 0), ("'s lower limit", -1), ("'s upper limit", 1)):
                yield (
                    f"{METHOD_NAMES[method]}: {name}{part}",
                    value + sign * 1.96 * se if sign else value,
                    np.nan,
                )


def _return_levels(threshold: float, settings: Mapping[str, Any]) -> ReturnLevels:
    """Algorithms 1 and 2, each from the start of the figure's stream, as in the paper."""
    seeding = Seeding(**settings["seeding"])
    levels = partial(return_levels, nidd(), PERIODS, years=NIDD_YEARS, as_published=settings["as_published"])
    known = levels(threshold=threshold, rng=figure_stream(seeding, "algorithm 1"))
    unknown = levels(
        quantiles=parse_grid("0(1)99").levels,
        n_bootstraps=200,
        n_resamples=settings["n_resamples"],
        rng=figure_stream(seeding, "algorithm 2"),
    )
    # Algorithm 2 makes its own choices, on its own grid. The estimate stays with Table 7's threshold.
    return replace(
        unknown,
        table=known.table.assign(lower=unknown.table["lower"], upper=unknown.table["upper"]),
        choice=replace(unknown.choice, threshold=threshold, level=known.choice.level, fit=known.choice.fit),
        known_threshold_replicates=known.replicates,
    )


def _width_ratios(result: ReturnLevels) -> Iterator[Number]:
    """The standard error comes from drawing again among Algorithm 1's draws and Algorithm 2's resamples."""
    generator = fresh_generator(0, "width ratios")
    for period, probability in zip(PERIODS, result.table["probability"], strict=True):
        known, unknown = (
            gpd.return_level(probability, *draws[_PARAMETERS].to_numpy().T)
            for draws in (result.known_threshold_replicates, result.replicates)
        )
        unknown = unknown.reshape(result.replicates["resample"].nunique(), -1)
        again = [
            _width(generator.choice(unknown, len(unknown))) / _width(generator.choice(known, len(known)))
            for _ in range(200)
        ]
        name = f"{period}-year level: Algorithm 2's width over Algorithm 1's"
        yield name, _width(unknown) / _width(known), float(np.std(again, ddof=1))


def _width(levels: Any) -> float:
    lower, upper = np.quantile(levels, [0.025, 0.975])
    return float(upper - lower)
