"""Could the print have come from this method? Many full runs on other streams, for the cells in doubt.

A standard error cannot answer that where a few wild replicates rule a cell.
"""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from tailcut.study.engine.declaration import Cells, Context, Output, Study
from tailcut.study.engine.hashing import digest, fingerprint
from tailcut.study.paper import published, simulate
from tailcut.study.paper.cells import modules_of
from tailcut.study.paper.design import Design
from tailcut.study.paper.layout import Cell
from tailcut.study.paper.published import LABELS, Key
from tailcut.study.paper.summary import summarise_selections
from tailcut.study.paper.tables import PAPER_TABLES
from tailcut.study.paper.values import values_of

FILE = "results/reruns.csv"

_COMPARISON = Path("results/comparison.csv")
_FIGURES = ["runs", "replicates", "below_print", "percentile_5", "median", "percentile_95"]


def study(design: Design, context: Context) -> Study:
    """The runs for the selectors' cells that the folder's comparison leaves in doubt."""
    config, own, keys = context.config, context.config["reruns"], None
    if _COMPARISON.is_file():
        rows = published.read_text_table(_COMPARISON, [*LABELS, "published", "status"])
        rows = rows[rows["status"].isin(["undetermined", "differs"]) & (rows["published"] != "NA")]
        keys = [(t, c) for t, c in published.keys(rows) if c.scenario != "nidd" and c.run in design.claimed]
    size = {"runs": context.runs(own["runs"]), "replicates": config["replicates"]}
    seeding, needs = {"stream": "fresh", "seed": own["seed"]}, []
    for scenario, grid, method in dict.fromkeys(cell.run for _, cell in keys or []):
        # On fresh streams it does not matter where a method starts.
        methods = {method: design.settings(method, scenario) | {"after": None}}
        cells = [{"scenario": scenario, "grid": grid, "timed": False}]
        settings = {"methods": methods, "laws": {}, "seeding": seeding}
        count, modules = size["runs"] * size["replicates"], modules_of(methods)
        needs.append(Cells("reruns", simulate.select, cells, settings, count, own["chunk_size"], modules))
    wanted = {"keys": keys, "methods": methods_by_run(design), **size}
    return Study("reruns", size | seeding, [Output("reruns", place, [FILE], {"rows": needs}, wanted)], {})


def methods_by_run(design: Design) -> dict[str, Any]:
    """What `_origin` needs to know of each run."""
    return {" ".join(run): design.settings(run.method, run.scenario) for run in sorted(design.claimed)}


def place(
    rows: pd.DataFrame, keys: Sequence[Key] | None, methods: Mapping[str, Any], runs: int, replicates: int
) -> dict[str, pd.DataFrame]:
    """For each cell, where the print falls among the runs."""
    if keys is None:
        raise ValueError(f"there is no {_COMPARISON} to say which cells are in doubt: make `paper` first")
    targets = [target for target in dict.fromkeys(cell.target for _, cell in keys) if target.startswith("1/")]
    parts = rows.groupby((rows["replicate"] - 1) // replicates) if keys else []
    each = [values_of(summarise_selections(part, targets, {})) for _, part in parts]
    printed, body = published.printed_cells(), []
    for table, cell in keys:
        found = np.array([values[PAPER_TABLES[table].source(cell)].value for values in each])
        below = np.count_nonzero(found < float(printed[table, cell]))
        figures = runs, replicates, below, *np.nanpercentile(found, [5, 50, 95])
        body.append((table, *cell, printed[table, cell], *figures, _origin(cell, methods, replicates)))
    return {FILE: pd.DataFrame(body, columns=[*LABELS, "published", *_FIGURES, "depends_on"])}


def quotes(path: Path | None, methods: Mapping[str, Any], replicates: int) -> dict[Key, str]:
    """A sentence for each cell whose reruns were made with this method, size, print and code."""
    if path is None:
        return {}
    rows, printed = published.read_text_table(path, [*LABELS, *_FIGURES]), published.printed_cells()
    return {
        key: f"Of {row.runs} runs of {row.replicates} replicates on other streams, {row.below_print} give "
        f"less than the print. Their median is {float(row.median):.3g}, and nine in ten lie between "
        f"{float(row.percentile_5):.3g} and {float(row.percentile_95):.3g}."
        for key, row in zip(published.keys(rows), rows.itertuples(), strict=True)
        if (row.published, row.depends_on) == (printed.get(key), _origin(key[1], methods, replicates))
    }


def _origin(cell: Cell, methods: Mapping[str, Any], replicates: int) -> str | None:
    if (settings := methods.get(" ".join(cell.run))) is None:
        return None
    code = fingerprint(simulate.__name__, summarise_selections.__module__, *modules_of({"": settings}))
    return digest([settings, replicates, code])
