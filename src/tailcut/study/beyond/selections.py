"""One method on a chunk of replicates: a row for each distribution, size, grid and replicate."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from tailcut.study.beyond.entries import distribution_of, draw, selector_of
from tailcut.study.chunks import replicates_of
from tailcut.study.selection import select_row

# Their threshold does not depend on the grid, so one run serves every grid.
GRID_FREE = ("danielsson2001", "quantile", "top_k")


def select(task: Mapping[str, Any]) -> pd.DataFrame:
    """The rows of `select_row`, under their labels."""
    method = task["method"]
    selectors = {grid: selector_of(method, grid) for design in task["designs"] for grid in design["grids"]}
    rows: list[dict[str, Any]] = []
    for entry in task["distributions"]:
        distribution = distribution_of(entry)
        for design in task["designs"]:
            for replicate in replicates_of(task["chunk"]):
                x, stream = draw(distribution, entry["name"], design["n"], replicate, task["seed"])
                row = None
                for grid in design["grids"]:
                    if not rows:
                        select_row(selectors[grid], x, stream.copy())  # loads the kernels, which is not timed
                    if row is None or method.get("selector") not in GRID_FREE:
                        row = select_row(selectors[grid], x, stream.copy())
                    labels = {"distribution": entry["name"], "grid": grid, "method": method["name"]}
                    rows.append({**labels, "replicate": replicate, **row})
    return pd.DataFrame(rows).drop(columns="level")
