"""The paper's tables, from a run's summaries."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import pandas as pd

from tailcut.study.engine.cases import SCENARIOS
from tailcut.study.engine.declaration import Files
from tailcut.study.engine.writers import table_forms
from tailcut.study.paper import published, render
from tailcut.study.paper.layout import Cell
from tailcut.study.paper.summary import rows_in, summary_in
from tailcut.study.paper.tables import TABLES
from tailcut.study.paper.values import Size, Value, values_of


def table_files(names: Iterable[str]) -> list[str]:
    """The three forms of each of these tables."""
    return [render.table_path(name, suffix) for name in names for suffix in ("csv", "md", "tex")]


def make(files: Files, names: Sequence[str], run: Mapping[str, Any]) -> dict[str, Any]:
    """These tables. `run` has the study's stream, seed and bootstraps."""
    values = values_of(summary_in(files))
    if any(TABLES[name].is_timed for name in names):
        values |= _relative_times(rows_in(files, "selections"))
    each = (render.forms(TABLES[name], values, Size.of(TABLES[name], values, run)) for name in names)
    return {path: content for forms in each for path, content in forms.items()}


def table_1() -> dict[str, Any]:
    """Each case's law and sample size on the two sides of the threshold."""
    cases = {f"Case {number}": SCENARIOS[f"case{number}"] for number in (1, 2, 3, 4)}
    rows = [
        (name, c.below, c.n_below, f"GPD({c.scale:g}, {c.shape:g})", c.n_above) for name, c in cases.items()
    ]
    columns = ["Model", "Below threshold", "Sample size below", "Above threshold", "Sample size above"]
    return table_forms(
        "results/tables/table_1",
        pd.DataFrame(rows, columns=columns),
        caption="The models of Cases 1-4, below and above the true threshold of 1.",
        notes=["GPD_p is a GPD from 0 whose values are kept only if they exceed a Beta(1, 2) value."],
    )


def _relative_times(rows: pd.DataFrame) -> dict[Cell, Value]:
    """Each EQD variant's median CPU time over the default's on Case 1: ours, and as the paper prints it."""
    rows = rows[(rows["scenario"] == "case1") & (rows["grid"] == "0(5)95")]
    seconds = rows.groupby("method")["seconds"].agg(["median", "size"])
    times = {}
    for method, printed in published.relative_times().items():
        if {method, "eqd"} <= set(seconds.index):
            median, count = seconds.loc[method]
            ratio = median / seconds.loc["eqd", "median"]
            for measure, value in (("relative_time", ratio), ("published_time", printed)):
                times[Cell("case1", "0(5)95", method, "threshold", measure)] = Value(
                    value, replicates=int(count)
                )
    return times
