"""Writing tables from a run's summaries."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from tailcut.study.chunks import read_rows
from tailcut.study.paper import published, render
from tailcut.study.paper.layout import Cell
from tailcut.study.paper.tables import TABLES
from tailcut.study.paper.values import Size, Value, read_values


def write_tables(
    names: Sequence[str], summaries: Sequence[str], timed: Sequence[str], run: Mapping[str, Any], folder: Path
) -> None:
    """Write these tables. `timed` are files of selections, for the tables that give relative times."""
    values = read_values(*summaries)
    if timed:
        values |= _relative_times(read_rows(timed))
    for name in names:
        render.write_table(TABLES[name], values, Size.of(TABLES[name], values, run), folder)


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
