"""Our numbers by cell, and the size of the run that a table's numbers come from."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import pandas as pd

from tailcut.study.engine.declaration import PAPER_REPLICATES
from tailcut.study.paper.layout import Cell, Table
from tailcut.study.paper.tables import PAPER_BOOTSTRAPS


class Value(NamedTuple):
    """A number, NaN where the method always failed, with its Monte Carlo standard error."""

    value: float
    mc_se: float = float("nan")
    replicates: int = 0


Values = Mapping[Cell, Value]


def values_of(summary: pd.DataFrame) -> dict[Cell, Value]:
    """The numbers in a summary."""
    return {Cell(*row[:5]): Value(*row[5:]) for row in summary.itertuples(index=False, name=None)}


def table_values(table: Table, values: Values) -> dict[Cell, Value]:
    """Those of the table's cells that were run."""
    return {cell: values[table.source(cell)] for cell in table.cells() if table.source(cell) in values}


@dataclass(frozen=True)
class Size:
    """How a table's numbers were made. The Nidd is no simulation, and has 0 replicates."""

    replicates: int
    bootstraps: str
    """Algorithm 2's resamples x simulations, in a table that has them."""
    stream: str
    seed: int

    @classmethod
    def of(cls, table: Table, values: Values, run: Mapping[str, Any]) -> "Size":
        """`run` has the study's stream, seed and bootstraps."""
        found = table_values(table, values)
        replicates = min((v.replicates for cell, v in found.items() if cell.scenario != "nidd"), default=0)
        bootstraps = run["bootstraps"] if any(cell.method == "alg2" for cell in found) else ""
        return cls(int(replicates), bootstraps, run["stream"], run["seed"])

    @property
    def has_papers_size(self) -> bool:
        return self.replicates in (0, PAPER_REPLICATES) and self.bootstraps in ("", PAPER_BOOTSTRAPS)

    @property
    def has_papers_streams(self) -> bool:
        return self.stream == "r" and self.seed == 0

    def __str__(self) -> str:
        streams = "the paper's own random streams"
        if not self.has_papers_streams:
            streams = f"random streams other than the paper's (stream={self.stream}, seed={self.seed})"
        if not self.replicates:
            return f"The observed data, on {streams}."
        size = f"{self.replicates} replicates" + (
            f" x {self.bootstraps} bootstraps" if self.bootstraps else ""
        )
        if self.has_papers_size:
            return f"Full size: {size}, on {streams}."
        papers = f"{PAPER_REPLICATES}" + (f" x {PAPER_BOOTSTRAPS}" if self.bootstraps else "")
        relation = "Smaller than" if self.replicates < PAPER_REPLICATES else "Not"
        return f"{relation} the paper's size: {size} (the paper has {papers}), on {streams}."
