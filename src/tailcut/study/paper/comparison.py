"""The comparison: each published cell beside ours, with a status and what is known of any difference."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

import pandas as pd

from tailcut.study import writers
from tailcut.study.paper import published
from tailcut.study.paper.layout import Cell
from tailcut.study.paper.published import LABELS, Key, number
from tailcut.study.paper.status import Shortfalls, is_exact, score_shortfall, status
from tailcut.study.paper.tables import PAPER_TABLES
from tailcut.study.paper.values import Size, Value, Values, read_values, table_values

COLUMNS = [*LABELS, "published", "reproduced", "mc_se", "status", "note"]
COMPARISON = "comparison.csv"
SIZES = "sizes.csv"
NIDD_SCORES = "nidd_northrop_scores.csv"
UNEXPLAINED = "Not on the list of explained differences."

# Why a method's digits can be missed even on the paper's streams, at its size.
_CAUSES = {
    "northrop": "The authors' posterior draws cannot be replayed, and their noise decides close choices.",
    "wadsworth": "The error of the authors' optimiser changes a few choices and failures.",
    "danielsson2001": "The authors' resamples in Cases 1-4 were not seeded, so they cannot be replayed.",
    "alg2": "One changed draw shifts all later ones of a replicate.",
}


def compare(ours: Mapping[Key, Value], sizes: Mapping[str, Size], shortfalls: Shortfalls) -> pd.DataFrame:
    """A row for each published cell that we have, in the paper's order."""
    errata, explained = published.errata(), published.explained()
    rows = []
    for key, printed in published.printed_cells().items():
        if key not in ours:
            continue
        (table, cell), (value, mc_se, _) = key, ours[key]
        verdict = status(cell, value, mc_se, printed, errata.get(key), shortfalls)
        notes = [f"The authors' own output gives {errata[key]}."] if key in errata else []
        if verdict != "exact" and not (verdict == "erratum" and is_exact(value, errata[key])):
            shortfall = score_shortfall(cell, number(printed), shortfalls)
            if math.isfinite(shortfall):
                notes.append(f"The printed candidate's score is {shortfall:.3f} below our best.")
            notes.append(_cause(cell, value, verdict, sizes.get(table), explained.get(key)))
        rows.append((table, *cell, printed, value, mc_se, verdict, " ".join(filter(None, notes))))
    return pd.DataFrame(rows, columns=COLUMNS)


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


def write_comparison(
    names: Sequence[str], summaries: Sequence[str], run: Mapping[str, Any], folder: Path, *, keep_others: bool
) -> pd.DataFrame:
    """Write the comparison of these tables, and their sizes, and return it.

    With `keep_others`, the rows that the files already have for other tables stay as they are.
    """
    values = read_values(*summaries)
    sizes = {name: Size.of(PAPER_TABLES[name], values, run) for name in names}
    comparison = compare(paper_values(values, names), sizes, read_shortfalls(folder))
    size_rows = pd.DataFrame([{"table": name, **asdict(size)} for name, size in sizes.items()])
    for frame, path in ((comparison, folder / COMPARISON), (size_rows, folder / SIZES)):
        if keep_others and path.is_file():
            _update(frame, path)
        else:
            writers.write_csv(frame, path)
    return comparison


def _update(frame: pd.DataFrame, path: Path) -> None:
    """Replace the file's rows of the frame's tables. A file that would not change is not touched."""
    header, *new = writers.to_csv(frame).splitlines(keepends=True)
    before = path.read_text(encoding="utf-8")
    others = set(PAPER_TABLES) - set(frame["table"])
    kept = [line for line in before.splitlines(keepends=True) if line.partition(",")[0] in others]
    order = list(PAPER_TABLES)
    after = header + "".join(sorted(kept + new, key=lambda line: order.index(line.partition(",")[0])))
    if after != before:
        writers.write_text(after, path)


def read_sizes(folder: Path) -> dict[str, Size]:
    """Each table's size, as far as the folder records it."""
    if not (folder / SIZES).is_file():
        return {}
    rows = published.read_text_table(folder / SIZES, ["table", "replicates", "bootstraps", "stream", "seed"])
    return {r.table: Size(int(r.replicates), r.bootstraps, r.stream, int(r.seed)) for r in rows.itertuples()}


def read_shortfalls(folder: Path) -> Shortfalls:
    """Northrop's scores on the Nidd, if the folder has them."""
    shortfalls: dict[str, dict[str, float]] = {}
    if (folder / NIDD_SCORES).is_file():
        rows = published.read_text_table(folder / NIDD_SCORES, ["grid", "threshold", "below_best"])
        for row in rows.itertuples():
            shortfalls.setdefault(row.grid, {})[f"{number(row.threshold):.2f}"] = number(row.below_best)
    return shortfalls
