"""Checking a results folder against the paper, or against another folder, from its numbers alone.

The statuses that a folder records are not trusted: each is worked out again.
"""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

import pandas as pd

from tailcut.study.engine import provenance
from tailcut.study.engine.declaration import PAPER_REPLICATES, Files
from tailcut.study.paper import comparison, published
from tailcut.study.paper.published import LABELS, Key, number
from tailcut.study.paper.render import cell_text, read_table, table_path
from tailcut.study.paper.status import STATUSES, status
from tailcut.study.paper.summary import read_summary
from tailcut.study.paper.tables import PAPER_TABLES
from tailcut.study.paper.values import Size, Value, values_of

_COMPARISON, _SIZES = comparison.FILES
_QUOTE = re.compile(r"Of \d+ runs of \d+ replicates on other streams.*")


@dataclass(frozen=True)
class Results:
    """The published cells that some files have."""

    files: Files
    values: dict[Key, Value]
    sizes: dict[str, Size]
    quotes: dict[Key, str]
    conflicts: dict[Key, str]
    """Cells whose table disagrees with the comparison. `values` has the table's number."""
    strangers: Mapping[str, list[str]]
    """The files that come from another config than the rest, under how it differs."""
    elsewhere: Sequence[str] = ()
    """The same in words, for the other studies' files. They have no bearing on the comparison."""

    def remarks(self) -> list[str]:
        """The run's size, unless there are several runs, and what the folder lacks."""
        had = {table for table, _ in self.values}
        missing = [n for n in PAPER_TABLES if n not in had or table_path(n, "csv") not in self.files]
        gaps = [table for table, cell in published.printed_cells() if (table, cell) not in self.values]
        short = [f"{n} ({gaps.count(n)})" for n in PAPER_TABLES if n in gaps and n not in missing]
        mixed = ["The folder mixes configs, so it has no one size.", *provenance.describe(self.strangers)]
        return [
            *(mixed if self.strangers else size_remarks(self.sizes)),
            *(["That is for the main paper. Other studies' files are mixed:"] if self.elsewhere else []),
            *self.elsewhere,
            *([f"Missing tables: {', '.join(missing)}."] if missing else []),
            *([f"Tables with missing cells: {', '.join(short)}."] if short else []),
        ]


def read_folder(folder: Path) -> Results:
    """A results folder, or the folder that holds one."""
    if (folder / "results").is_dir() and not (folder / Path(_COMPARISON).name).is_file():
        folder = folder / "results"
    manifest = provenance.read_manifest(folder)  # refuses a newer format
    paths = [
        path for pattern in ("*.csv", "tables/*.csv", "summaries/*.csv") for path in folder.glob(pattern)
    ]
    files = {f"results/{path.relative_to(folder).as_posix()}": path for path in sorted(paths)}
    origins = provenance.origins(folder)
    known = origins.pop("paper", {})
    results = read_results(files, provenance.strangers(known) or _unlike(manifest, known, files))
    if not results.values:
        raise ValueError(f"{folder} has no comparison.csv with cells of the paper: run the workflow first")
    if not results.sizes and not results.strangers:
        results = replace(results, sizes=_ledgers_sizes(known, {table for table, _ in results.values}))
    others = (provenance.strangers(files) for study, files in origins.items() if study != "own")
    return replace(results, elsewhere=[line for found in others for line in provenance.describe(found)])


def _unlike(manifest: Mapping[str, Any] | None, known: Mapping[str, Any], files: Files) -> Any:
    """In a folder of an earlier release, which has no ledger, the files that disagree with its manifest."""
    if not manifest or "results/summary.csv" in known or "results/summary.csv" not in files:
        return {}
    kinds = {path: next(iter(configs.values())) for path, configs in known.items()}
    for name, size in _sizes(files).items():
        if size.replicates and not size.bootstraps:
            kinds.setdefault(table_path(name, "csv"), asdict(size))
    found = defaultdict(list)
    for path, kind in kinds.items():
        keys = [key for key in ("replicates", "stream", "seed") if kind[key] != manifest["config"][key]]
        how = (f"{key}={kind[key]} (results/summary.csv has {manifest['config'][key]})" for key in keys)
        found[", ".join(how)].append(path)
    return {how: paths for how, paths in found.items() if how}


def _ledgers_sizes(known: Mapping[str, Any], tables: Iterable[str]) -> dict[str, Size]:
    """For tables that were made singly, and so without `sizes.csv`: the size of a small run."""
    configs = [config for configs in known.values() for config in configs.values()]
    if not configs or (config := configs[0])["replicates"] >= PAPER_REPLICATES:
        return {}
    return dict.fromkeys(tables, Size(config["replicates"], "", config["stream"], config["seed"]))


def _sizes(files: Files) -> dict[str, Size]:
    columns = ["table", "replicates", "bootstraps", "stream", "seed"]
    return comparison.sizes_of(published.read_text_table(files[_SIZES], columns)) if _SIZES in files else {}


def read_results(files: Files, strangers: Mapping[str, list[str]]) -> Results:
    """The numbers of the comparison, or else of the summaries, checked against the tables of the same run."""
    values, quotes = _recorded(files)
    apart = {path for paths in strangers.values() for path in paths}
    conflicts = {}
    for name, table in PAPER_TABLES.items():
        path = files.get(table_path(name, "csv"))
        if path is None or apart & {table_path(name, "csv"), _COMPARISON}:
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
    return Results(files, values, _sizes(files), quotes, conflicts, strangers)


def _recorded(files: Files) -> tuple[dict[Key, Value], dict[Key, str]]:
    """Our numbers, and what their notes quote of the reruns."""
    if (path := files.get(_COMPARISON)) is None:
        paths = [
            files[name] for name in files if name.startswith(("results/summary.csv", "results/summaries/"))
        ]
        made = [name for name in PAPER_TABLES if table_path(name, "csv") in files]
        values = comparison.paper_values(values_of(read_summary(*paths)), made or list(PAPER_TABLES))
        return {key: values[key] for key in published.printed_cells() if key in values}, {}
    rows = published.read_text_table(path, [*LABELS, "reproduced", "mc_se"])
    if rows.duplicated(LABELS).any():
        raise ValueError(
            f"{path} has a cell twice: {' '.join(rows[rows.duplicated(LABELS)].iloc[0][LABELS])}"
        )
    printed = published.printed_cells()
    own = {
        k: row for k, row in zip(published.keys(rows), rows.to_dict("records"), strict=True) if k in printed
    }
    values = {
        k: Value(_number(row["reproduced"], path), _number(row["mc_se"], path)) for k, row in own.items()
    }
    return values, {
        key: found[0] for key, row in own.items() if (found := _QUOTE.search(row.get("note", "")))
    }


def _number(text: str, path: Path) -> float:
    try:
        return number(text)
    except ValueError:
        raise ValueError(f"{path} has {text!r} where a number belongs") from None


def against_paper(results: Results) -> pd.DataFrame:
    """The comparison, with the columns `listed` (the list explains this value) and `fails`."""
    shortfalls = comparison.read_shortfalls(results.files.get(comparison.SCORES))
    rows = comparison.compare(results.values, results.sizes, shortfalls, results.quotes)
    explained = published.explained()
    pairs = zip(published.keys(rows), rows["reproduced"], strict=True)
    rows["listed"] = [comparison.is_listed(value, explained.get(key)) for key, value in pairs]
    rows["fails"] = (rows["status"] == "differs") & ~rows["listed"]
    return _with_conflicts(rows, results.conflicts)


def against_each_other(first: Results, second: Results) -> pd.DataFrame:
    """The same for the cells that both folders have, with the first's in the place of the published ones."""
    rows, rmses = [], comparison.rmses_of({key: found.value for key, found in first.values.items()})
    for key in published.printed_cells():
        if key in first.values and key in second.values:
            (table, cell), ours, theirs = key, second.values[key], first.values[key]
            text = cell_text(cell, theirs.value)
            mc_se = math.hypot(ours.mc_se, theirs.mc_se) / math.sqrt(2)
            verdict = status(ours.value, mc_se, text, cell.measure, rmses.get(cell[:4], math.inf))
            verdict = "exact" if cell_text(cell, ours.value) == text else verdict
            rows.append((table, *cell, text, ours.value, mc_se, verdict, "", verdict == "differs"))
    if not rows:
        raise ValueError("the two folders have no cell in common")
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


def count_distinct(rows: pd.DataFrame) -> int:
    """The number of cells, if one that several tables show counts once."""
    return len(rows.drop_duplicates(LABELS[1:]))


def describe(rows: pd.DataFrame, shown: Iterable[str], sides: tuple[str, str] = ("published", "ours")) -> str:
    """The counts, and a line for each cell that has one of the statuses `shown`."""
    distinct = f"Tables repeat some cells: the {len(rows)} are {count_distinct(rows)} distinct ones."
    lines = [counts(rows).to_string(index=False), *[distinct] * (count_distinct(rows) < len(rows))]
    for kind in shown:
        chosen = rows[rows["status"] == kind]
        lines += [f"\n{kind} ({len(chosen)}):"] if len(chosen) else []
        for (table, cell), row in zip(published.keys(chosen), chosen.itertuples(), strict=True):
            error = f" (se {row.mc_se:.2g})" if math.isfinite(row.mc_se) else ""
            values = f"{sides[0]} {row.published}, {sides[1]} {cell_text(cell, row.reproduced)}{error}"
            lines.append(f"  Table {table}, {' '.join(cell)}: {values}. {row.note}".rstrip())
    return "\n".join(lines)
