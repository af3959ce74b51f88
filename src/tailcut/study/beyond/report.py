"""The bench's tables, laid out for reading."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from tailcut.study.beyond import figure, outputs
from tailcut.study.beyond.entries import ALL
from tailcut.study.beyond.outputs import shown_target
from tailcut.study.beyond.plugin_warnings import plugin_warnings
from tailcut.study.beyond.records import SERIES, source_of
from tailcut.study.beyond.scores import MEASURES
from tailcut.study.beyond.simulate import PERIOD
from tailcut.study.engine.declaration import MESSAGE, Files, figure_files
from tailcut.study.engine.writers import paragraphs, to_markdown

Tables = Mapping[str, pd.DataFrame]

PAGE, _ERRORS, _COVERAGE = "results/beyond/report.md", "figures/beyond/summary", "figures/beyond/coverage"
FILES = [PAGE, *figure_files(_ERRORS, _COVERAGE)]

_UNCERTAINTIES = {"threshold": "Algorithm 2", "parameter": "Algorithm 1"}


def make(files: Files, settings: Mapping[str, Any]) -> dict[str, Any]:
    """The page, its two figures, and the warnings for a plug-in's author."""
    pairs = zip(outputs.TABLES, outputs.FILES, strict=True)
    tables = {name: pd.read_csv(files[path], keep_default_na=False, na_values=[""]) for name, path in pairs}
    warned = plugin_warnings(tables, settings)
    sections = (_cards, _ranking, _scenarios, _grids, _coverage, _applications, _failures)
    blocks = [
        *_opening(warned, settings),
        *(block for section in sections for block in section(tables, settings)),
    ]
    return {
        PAGE: paragraphs(*blocks),
        _ERRORS: figure.error_figure(tables["ranking"], settings),
        _COVERAGE: figure.coverage_figure(tables["coverage"], settings),
        MESSAGE: "".join(f"{line}\n" for line in warned),
    }


def short_ratio(ratio: float) -> str:
    """In four characters."""
    if np.isnan(ratio):
        return "NA"
    return ">999" if ratio >= 999.5 else f"{ratio:.{2 if ratio < 9.995 else 0}f}"


def interval_label(method: str, grid: str, uncertainty: str, standard_grid: str) -> str:
    """What a reader calls a kind of interval."""
    name = f"{method}, {_UNCERTAINTIES[uncertainty]}" if uncertainty in _UNCERTAINTIES else method
    return name if grid == standard_grid else f"{name}, {grid}"


def _opening(warned: list[str], settings: Mapping[str, Any]) -> Iterator[str]:
    yield "# The bench"
    yield (
        f"Written by `snakemake beyond` with seed {settings['seed']}, from {settings['replicates']:,} "
        f"replicates of each first law, {settings['further_replicates']:,} of each further law and record, "
        f"and {settings['interval_replicates']:,} of each selector's intervals. Standard errors are in "
        "brackets. The CSV files beside this page hold every target, with paired differences. Where a method "
        "fails, it is scored with the answer of `quantile_90`."
    )
    yield from (f"**{line}**" for line in warned)
    yield f"![Each method's error on the first laws](../../{_ERRORS}.png)"
    rows = [
        (name, part, source_of(settings["laws"][name]).description)
        for name, part in settings["parts"].items()
    ]
    yield to_markdown(pd.DataFrame(rows, columns=["distribution", "part", "definition"]))


def _cards(tables: Tables, settings: Mapping[str, Any]) -> Iterator[str]:
    errors, intervals = tables["error_card"], tables["interval_card"]
    if len(errors):
        yield "## Against the library's defaults"
        yield "Median absolute error over that of EQD on 0(5)95: a geometric mean over laws and targets."
        for laws, rows in errors.groupby("laws", sort=False):
            order = rows[rows["n"] == ALL].sort_values("ratio")["method"]
            yield f"### {str(laws).capitalize()}"
            yield _spread(order, rows["method"], "n = " + rows["n"], _with_se(rows, "ratio", 3))
    if len(intervals):
        yield "## Intervals on every law"
        yield (
            "`eqd`, if it ran, is Algorithm 2 at its defaults, on few replicates. Widths and interval scores "
            "are over its own, on those replicates. A low cell covers significantly less than 90%."
        )
        yield to_markdown(
            intervals.drop(columns="uncertainty").rename(columns=lambda c: c.replace("_", " ")), digits=2
        )
        yield f"![Coverage on each law](../../{_COVERAGE}.png)"


def _ranking(tables: Tables, settings: Mapping[str, Any]) -> Iterator[str]:
    yield "## Ranking"
    yield (
        "A ratio is a method's error over the best method's, for one distribution, size, grid and target. "
        "The mean is geometric, over the first laws. A method with no answer at all is not ranked."
    )
    ranking = tables["ranking"][tables["ranking"]["target"] == ALL]
    for measure, name in MEASURES.items():
        own = ranking[ranking["measure"] == measure]
        overall, by_design = own[own["grid"] == ALL], own[own["grid"] != ALL]
        yield f"### By {name}"
        columns = {
            "method": overall["method"],
            "mean rank": overall["mean_rank"].astype("Int64"),
            "mean ratio": _with_se(overall, "mean_ratio", 3),
            "worst rank": overall["worst_rank"].astype("Int64"),
            "worst ratio": _with_se(overall, "worst_ratio"),
            "worst case": overall["worst_case"],
            "fails, %": overall["failure_percent"],
            "fails at worst, %": overall["worst_failure_percent"],
            "CPU ms": overall["milliseconds"],
        }
        yield to_markdown(pd.DataFrame(columns), digits=1)
        yield "Mean / worst ratio for each size and grid:"
        texts = by_design["mean_ratio"].map(short_ratio) + " / " + by_design["worst_ratio"].map(short_ratio)
        yield _spread(
            overall["method"], by_design["method"], by_design["n"] + ", " + by_design["grid"], texts
        )


def _scenarios(tables: Tables, settings: Mapping[str, Any]) -> Iterator[str]:
    target = shown_target(settings["targets"])
    yield f"## The {target} quantile in each scenario"
    yield (
        "Each cell has the ratios of the median absolute error and of the RMSE, then the failure rate "
        "where it is over 0.5%. The last row is the best median absolute error, over the true quantile."
    )
    errors, keys = tables["errors"].query("target == @target"), ["distribution", "n", "grid", "method"]
    medians, roots = (errors[errors["measure"] == measure] for measure in MEASURES)
    cells = medians.merge(roots, on=keys, suffixes=("", "_rmse")).merge(tables["choices"], on=keys)
    for (part, n, grid), here in cells.groupby([cells["distribution"].map(settings["parts"]), "n", "grid"]):
        texts = here["ratio"].map(short_ratio) + " / " + here["ratio_rmse"].map(short_ratio)
        texts += here["failure_percent"].map(lambda percent: f", {percent:.0f}%" * (percent > 0.5))
        best = here[here["method"] == here["best"]].assign(method="best error")
        both = pd.concat([here, best])
        texts = pd.concat([texts, (best["value"] / best["truth"].abs()).map("{:.0%}".format)])
        yield f"### n = {n:,}, grid {grid}: {part}{' laws' * (part != 'records')}"
        if part == "first":
            yield _spread(both["method"], both["method"], both["distribution"], texts)
        else:
            yield _spread(both["distribution"], both["distribution"], both["method"], texts)


def _grids(tables: Tables, settings: Mapping[str, Any]) -> Iterator[str]:
    grids = tables["grids"]
    if grids.empty:
        return
    yield "## The grid"
    yield (
        "A method's median absolute error on another grid, over its error on the standard grid and the same "
        "samples: a geometric mean over the targets. Under 1, the other grid is better."
    )
    medians = grids[grids["measure"] == "median"]
    for (n, grid, standard), rows in medians.groupby(["n", "grid", "standard_grid"], sort=False):
        yield f"### {grid} over {standard}, n = {n:,}"
        yield _spread(rows["method"], rows["method"], rows["distribution"], _with_se(rows, "ratio"))


def _coverage(tables: Tables, settings: Mapping[str, Any]) -> Iterator[str]:
    intervals = settings["intervals"]
    laws = [*intervals["distributions"], *(name for name, law in settings["laws"].items() if "file" in law)]
    coverage = tables["coverage"]
    coverage = coverage[(coverage["n"] == intervals["n"]) & coverage["distribution"].isin(laws)]
    if coverage.empty:
        return
    yield "## The selectors' intervals"
    yield (
        f"{intervals['confidence']:g}% intervals at n = {intervals['n']:,}, on the grid "
        f"{intervals['grid']} unless another is named. Each cell has the coverage in percent, and the median "
        "width over the true quantile. Algorithm 1 takes the chosen threshold as known."
    )
    for target, rows in coverage.groupby("target", sort=False):
        kinds = rows[["method", "grid", "uncertainty"]].itertuples(index=False, name=None)
        labels = pd.Series(
            [interval_label(method, grid, kind, intervals["grid"]) for method, grid, kind in kinds]
        )
        widths = (rows["median_width"] / rows["truth"].abs()).map(
            lambda share: "" if np.isnan(share) else f", width {share:.0%}"
        )
        absent = rows["failure_percent"].map(lambda percent: f", {percent:.1f}% have none" * (percent > 0))
        yield f"### The {target} quantile"
        yield _spread(
            labels, labels, rows["distribution"], _with_se(rows, "coverage_percent", 1) + widths + absent
        )


def _applications(tables: Tables, settings: Mapping[str, Any]) -> Iterator[str]:
    if tables["applications"].empty:
        return
    yield "## Real series"
    yield f"Each cell has the {PERIOD}-year level, then the threshold and its number of excesses."
    for name, rows in tables["applications"].groupby("series", sort=False):
        texts = [
            f"**{row.return_level:.4g}**"
            + f" ({row.threshold:.4g}; {row.n_excesses:,.0f})" * (row.n_excesses > 0)
            if row.status == "ok"
            else "fails"
            for row in rows.itertuples()
        ]
        yield f"### {SERIES[name]}"
        yield _spread(rows["method"], rows["method"], rows["grid"], texts)


def _failures(tables: Tables, settings: Mapping[str, Any]) -> Iterator[str]:
    yield "## Failures"
    yield to_markdown(tables["failures"]) if len(tables["failures"]) else "No method failed."


def _with_se(rows: pd.DataFrame, name: str, digits: int = 2) -> pd.Series:
    def text(value: float, se: float) -> str:
        style = ".1e" if value >= 1e4 else f".{digits}f"
        return "NA" if np.isnan(value) else f"{value:{style}} ({se:{style}})"

    return rows[name].combine(rows[f"{name}_se"], text).astype(str)


def _spread(order: pd.Series, rows: Any, columns: pd.Series, texts: Any) -> str:
    """A Markdown table with a row for each of `order`, and the columns in theirs."""
    table = pd.Series(list(texts), index=[list(rows), list(columns)]).unstack()
    table = table.loc[order.unique(), columns.unique()].fillna("")
    return to_markdown(table.rename_axis(order.name or "method").reset_index())
