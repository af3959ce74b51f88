"""The comparison: each published cell beside ours, with a status and what is known of any difference."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

import pandas as pd

from tailcut.study.engine.declaration import Files
from tailcut.study.paper import published, reruns
from tailcut.study.paper.layout import Cell
from tailcut.study.paper.published import LABELS, Key, number
from tailcut.study.paper.status import SCORE_TOLERANCE, Shortfalls, is_exact, score_shortfall, status
from tailcut.study.paper.summary import summary_in
from tailcut.study.paper.tables import PAPER_TABLES
from tailcut.study.paper.values import Size, Value, Values, table_values, values_of

COLUMNS = [*LABELS, "published", "reproduced", "mc_se", "status", "note"]
FILES = ["results/comparison.csv", "results/sizes.csv"]
SCORES = "results/nidd_northrop_scores.csv"
UNEXPLAINED = "Not on the list of explained differences."

# Why a method's digits can be missed even on the paper's streams, at its size.
_CAUSES = {
    "northrop": "The authors' posterior draws cannot be replayed, and their noise decides close choices.",
    "wadsworth": "The error of the authors' optimiser changes a few choices and failures.",
    "danielsson2001": "The authors' resamples in Cases 1-4 were not seeded, so they cannot be replayed.",
    "alg2": "One changed draw shifts all later ones of a replicate.",
}


def compare(
    ours: Mapping[Key, Value], sizes: Mapping[str, Size], shortfalls: Shortfalls, quotes: Mapping[Key, str]
) -> pd.DataFrame:
    """A row for each published cell that we have, in the paper's order. `quotes` are from the reruns."""
    errata, explained, printed = published.errata(), published.explained(), published.printed_cells()
    rmses = rmses_of({key: found.value for key, found in ours.items()})
    rmses |= rmses_of({key: number(text) for key, text in printed.items()})
    rows = []
    for key in (key for key in printed if key in ours):
        (table, cell), (value, mc_se, _) = key, ours[key]
        verdict = status(value, mc_se, printed[key], cell.measure, rmses.get(cell[:4], 0), errata.get(key))
        shortfall = score_shortfall(cell, number(printed[key]), shortfalls)
        near_best = (
            shortfall <= SCORE_TOLERANCE and score_shortfall(cell, value, shortfalls) <= SCORE_TOLERANCE
        )
        verdict = "consistent" if verdict == "differs" and near_best else verdict
        notes = [f"The authors' own output gives {errata[key]}."] if key in errata else []
        if verdict != "exact" and not (verdict == "erratum" and is_exact(value, errata[key])):
            if math.isfinite(shortfall):
                notes.append(f"The printed candidate's score is {shortfall:.3f} below our best.")
            notes += [_cause(cell, value, verdict, sizes.get(table), explained.get(key)), quotes.get(key, "")]
        rows.append((table, *cell, printed[key], value, mc_se, verdict, " ".join(filter(None, notes))))
    return pd.DataFrame(rows, columns=COLUMNS)


def rmses_of(numbers: Mapping[Key, float]) -> dict[tuple[str, ...], float]:
    """The RMSEs among these cells, by scenario, grid, method and target. A bias is measured against them."""
    return {cell[:4]: v for (_, cell), v in numbers.items() if cell.measure == "rmse" and not math.isnan(v)}


def is_listed(value: float, entry: tuple[float, str] | None) -> bool:
    """Whether a cell is on the list of explained differences, and still has its value there."""
    if entry is None:
        return False
    return math.isclose(value, entry[0], rel_tol=1e-6) or (math.isnan(value) and math.isnan(entry[0]))


def _cause(cell: Cell, value: float, verdict: str, size: Size | None, entry: tuple[float, str] | None) -> str:
    if entry is not None and is_listed(value, entry):
        return entry[1]
    if size is not None and not size.has_papers_size:
        return "This run does not have the paper's size."
    if size is not None and not size.has_papers_streams:
        return "This run does not use the paper's random streams."
    if verdict != "differs":
        return _CAUSES.get(cell.method, "")
    return UNEXPLAINED if entry is None else f"Has moved from {entry[0]:.8g}, its value on the list."


def paper_values(values: Values, names: Sequence[str]) -> dict[Key, Value]:
    """Our numbers for these tables."""
    return {(name, cell): v for name in names for cell, v in table_values(PAPER_TABLES[name], values).items()}


def make(files: Files, names: Sequence[str], run: Mapping[str, Any], quoted: Mapping[str, Any]) -> Any:
    """The comparison of these tables, and their sizes."""
    values = values_of(summary_in(files))
    sizes = {name: Size.of(PAPER_TABLES[name], values, run) for name in names}
    rows = compare(
        paper_values(values, names), sizes, read_shortfalls(files.get(SCORES)), reruns.quotes(**quoted)
    )
    size_rows = pd.DataFrame([{"table": name, **asdict(size)} for name, size in sizes.items()])
    return dict(zip(FILES, (rows, size_rows), strict=True))


def sizes_of(rows: pd.DataFrame) -> dict[str, Size]:
    """Each table's size."""
    return {r.table: Size(int(r.replicates), r.bootstraps, r.stream, int(r.seed)) for r in rows.itertuples()}


def read_shortfalls(path: Path | None) -> Shortfalls:
    """Northrop's scores on the Nidd, if there are any."""
    shortfalls: dict[str, dict[str, float]] = {}
    if path is not None:
        for row in published.read_text_table(path, ["grid", "threshold", "below_best"]).itertuples():
            shortfalls.setdefault(row.grid, {})[f"{number(row.threshold):.2f}"] = number(row.below_best)
    return shortfalls
