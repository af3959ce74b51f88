"""The coverage of levels under a trend, the warning of a trend, and pooling, declared."""

from collections.abc import Iterator
from itertools import product
from typing import Any

import pandas as pd

from tailcut.study.engine import measures
from tailcut.study.engine.declaration import Cells, Context, Output, Study
from tailcut.study.extensions import simulate
from tailcut.study.extensions.simulate import LAWS, REGIONS, TRENDS

FILES = [f"results/extensions/{name}.csv" for name in ("trends", "warnings", "regions")]
_SERIES = ("law", "series", "trend")


def declare(context: Context) -> Iterator[Study]:
    """Three sets of cells, and a table of each."""
    own, seed = context.config["extensions"], context.config["seed"]
    stationary = product(LAWS, ["clustered", "persistent", "seasonal"], ["none"])
    parts: dict[str, Any] = {
        "trends": (simulate.trend_levels, _SERIES, product(LAWS, ["independent", "clustered"], TRENDS)),
        "warnings": (simulate.trend_warning, _SERIES, [*product(LAWS, ["independent"], TRENDS), *stationary]),
        "regions": (simulate.region_levels, ("region", "storms"), product(REGIONS, ["separate", "shared"])),
    }
    runs, needs = {name: context.runs(own[name]) for name in parts}, {}
    for name, (function, keys, labels) in parts.items():
        cells = [dict(zip(keys, label, strict=True)) for label in labels]
        needs[name] = [
            Cells(f"extensions_{name}", function, cells, {"seed": seed}, runs[name], own["chunk_size"])
        ]
    output = Output("extensions_outputs", outputs, FILES, needs)
    yield Study("extensions", runs | {"seed": seed}, [output], {"extensions": [output]})


def outputs(trends: pd.DataFrame, warnings: pd.DataFrame, regions: pd.DataFrame) -> dict[str, Any]:
    """Each table, with a row for each cell and measure."""
    tables = (
        _table(trends, [*_SERIES, "period"]),
        _table(warnings, [*_SERIES, "dated"]),
        _table(regions, ["region", "storms", "station", "target"]),
    )
    return dict(zip(FILES, tables, strict=True))


def _table(rows: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    records = []
    for labels, cell in rows.groupby(keys):
        # A region's stations are not independent, so each replicate's share counts once.
        shares = (
            cell.select_dtypes(bool).drop(columns=keys, errors="ignore").groupby(cell["replicate"]).mean()
        )
        found = {name: measures.mean(shares[name]) for name in shares}
        if "error" in cell:
            found["median_bias"] = measures.median(cell["error"])
            found["plain_median_bias"] = measures.median(cell["plain_error"])
            found["median_absolute_error"] = measures.median(cell["error"].abs())
            found["plain_median_absolute_error"] = measures.median(cell["plain_error"].abs())
            found["width_over_plain"] = measures.median(cell["width"] / cell["plain_width"])
        records += [(*labels, name, *measure, len(shares)) for name, measure in found.items()]
    return pd.DataFrame(records, columns=[*keys, "measure", "value", "mc_se", "replicates"])
