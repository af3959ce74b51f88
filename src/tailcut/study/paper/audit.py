"""Checking a results folder against the paper, or against another folder, from its numbers alone.

The statuses that a folder records are not trusted: each is worked out again.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from tailcut.study.manifest import read_manifest
from tailcut.study.paper import comparison, published
from tailcut.study.paper.published import LABELS, Key, number
from tailcut.study.paper.render import cell_text, read_table, table_path
from tailcut.study.paper.status import STATUSES, is_consistent
from tailcut.study.paper.tables import PAPER_TABLES
from tailcut.study.paper.values import Size, Value, read_values


@dataclass(frozen=True)
class Results:
    """The published cells that a folder has."""

    folder: Path
    values: dict[Key, Value]
    sizes: dict[str, Size]
    conflicts: dict[Key, str]
    """Cells whose table disagrees with the comparison. `values` has the table's number."""

    def remarks(self) -> list[str]:
        """The run's size, and what the folder lacks."""
        had = {table for table, _ in self.values}
        missing = [n for n in PAPER_TABLES if n not in had or not table_path(self.folder, n, "csv").is_file()]
        gaps = [table for table, cell in published.printed_cells() if (table, cell) not in self.values]
        short = [f"{n} ({gaps.count(n)})" for n in PAPER_TABLES if n in gaps and n not in missing]
        return [
            *size_remarks(self.sizes),
            *([f"Missing tables: {', '.join(missing)}."] if missing else []),
            *([f"Tables with missing cells: {', '.join(short)}."] if short else []),
        ]


def read_results(folder: Path) -> Results:
    """The numbers of the folder's comparison, or else of its summaries, checked against its tables."""
    if (folder / "results").is_dir() and not (folder / comparison.COMPARISON).is_file():
        folder = folder / "results"
    read_manifest(folder)  # refuses a newer format
    printed = published.printed_cells()
    values = {key: value for key, value in _recorded_values(folder).items() if key in printed}
    if not values:
        raise ValueError(
            f"{folder} has no {comparison.COMPARISON} with cells of the paper: run the workflow first"
        )
    conflicts = {}
    for name, table in PAPER_TABLES.items():
        path = table_path(folder, name, "csv")
        if not path.is_file():
            continue
        texts = read_table(table, path)
        for cell in (cell for cell in table.cells() if (name, cell) in values):
            recorded, text = cell_text(cell, values[name, cell].value), texts.get(cell, "")
            shown = _number(text, path)
            if not text or cell_text(cell, shown) != recorded:
                conflicts[name, cell] = (
                    f"{path.name} has {text or 'nothing'} where the comparison has {recorded}."
                )
                values[name, cell] = values[name, cell]._replace(value=shown)
    return Results(folder, values, comparison.read_sizes(folder), conflicts)


def _recorded_values(folder: Path) -> dict[Key, Value]:
    path = folder / comparison.COMPARISON
    if not path.is_file():
        summaries = [*folder.glob("summary.csv"), *sorted(folder.glob("summaries/*.csv"))]
        return comparison.paper_values(read_values(*summaries), list(PAPER_TABLES))
    rows = published.read_text_table(path, [*LABELS, "reproduced", "mc_se"])
    if rows.duplicated(LABELS).any():
        raise ValueError(
            f"{path} has a cell twice: {' '.join(rows[rows.duplicated(LABELS)].iloc[0][LABELS])}"
        )
    pairs = zip(published.keys(rows), rows["reproduced"], rows["mc_se"], strict=True)
    return {key: Value(_number(value, path), _number(mc_se, path)) for key, value, mc_se in pairs}


def _number(text: str, path: Path) -> float:
    try:
        return number(text)
    except ValueError:
        raise ValueError(f"{path} has {text!r} where a number belongs") from None


def against_paper(results: Results) -> pd.DataFrame:
    """The comparison, with the columns `listed` (the list explains this value) and `fails`."""
    rows = comparison.compare(results.values, results.sizes, comparison.read_shortfalls(results.folder))
    explained = published.explained()
    pairs = zip(published.keys(rows), rows["reproduced"], strict=True)
    rows["listed"] = [comparison.is_listed(value, explained.get(key)) for key, value in pairs]
    rows["fails"] = (rows["status"] == "differs") & ~rows["listed"]
    return _with_conflicts(rows, results.conflicts)


def against_each_other(first: Results, second: Results) -> pd.DataFrame:
    """The same for the cells that both folders have, with the first's in the place of the published ones."""
    rows = []
    for key in published.printed_cells():
        if key in first.values and key in second.values:
            (table, cell), ours, theirs = key, second.values[key], first.values[key]
            text = cell_text(cell, theirs.value)
            mc_se = math.hypot(ours.mc_se, theirs.mc_se) / math.sqrt(2)
            near = is_consistent(ours.value, mc_se, text)
            verdict = "exact" if cell_text(cell, ours.value) == text else "consistent" if near else "differs"
            rows.append((table, *cell, text, ours.value, mc_se, verdict, "", verdict == "differs"))
    if not rows:
        raise ValueError(f"{first.folder} and {second.folder} have no cell in common")
    frame = pd.DataFrame(rows, columns=[*comparison.COLUMNS, "fails"])
    return _with_conflicts(frame, first.conflicts | second.conflicts)


def _with_conflicts(rows: pd.DataFrame, conflicts: Mapping[Key, str]) -> pd.DataFrame:
    for position, key in enumerate(published.keys(rows)):
        if key in conflicts:
            rows.loc[position, ["status", "note", "fails"]] = ["differs", conflicts[key], True]
    return rows


def size_remarks(sizes: Mapping[str, Size]) -> list[str]:
    """A sentence for each size among the tables, or one for a whole run of the paper's size."""
    if not sizes:
        return ["The folder does not record the size of its run."]
    if len({(size.stream, size.seed) for size in sizes.values()}) == 1 and all(
        size.has_papers_size for size in sizes.values()
    ):
        return [str(max(sizes.values(), key=lambda size: (size.replicates, size.bootstraps)))]
    tables: dict[str, list[str]] = {}
    for name, size in sizes.items():
        tables.setdefault(str(size), []).append(name)
    most = max(tables, key=lambda text: len(tables[text]))
    others = (
        f"Table{'s' * (len(names) > 1)} {', '.join(names)}: {text}"
        for text, names in tables.items()
        if text != most
    )
    return [most, *others]


def counts(rows: pd.DataFrame, by: str = "table") -> pd.DataFrame:
    """The number of cells of each status, for each value of a column, and in all."""
    groups = [*rows.groupby(by, sort=False), ("all", rows)]
    body = [
        (name, len(group), *(int((group["status"] == s).sum()) for s in STATUSES)) for name, group in groups
    ]
    return pd.DataFrame(body, columns=[by, "cells", *STATUSES])


def describe(rows: pd.DataFrame, shown: Iterable[str], sides: tuple[str, str] = ("published", "ours")) -> str:
    """The counts, and a line for each cell that has one of the statuses `shown`."""
    lines = [counts(rows).to_string(index=False)]
    for status in shown:
        chosen = rows[rows["status"] == status]
        lines += [f"\n{status} ({len(chosen)}):"] if len(chosen) else []
        for (table, cell), row in zip(published.keys(chosen), chosen.itertuples(), strict=True):
            error = f" (se {row.mc_se:.2g})" if math.isfinite(row.mc_se) else ""
            values = f"{sides[0]} {row.published}, {sides[1]} {cell_text(cell, row.reproduced)}{error}"
            lines.append(f"  Table {table}, {' '.join(cell)}: {values}. {row.note}".rstrip())
    return "\n".join(lines)
