"""A table and its numbers as CSV, Markdown and LaTeX, and the numbers back from the CSV."""

import itertools
import math
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from tailcut.study.engine import writers
from tailcut.study.paper import published
from tailcut.study.paper.layout import Cell, Line, Table
from tailcut.study.paper.tables import METHOD_NAMES, data_label
from tailcut.study.paper.values import Size, Values, table_values

Texts = Mapping[Cell, str]
Panel = tuple[pd.DataFrame, list[tuple[int, int]]]

KEY = "Marks: ~ consistent, † erratum, ? undetermined, ✗ differs. NA is a failure."

_MARKS = {"exact": "", "consistent": " ~", "erratum": " †", "undetermined": " ?", "differs": " ✗"}
_DECIMALS = {"estimate": 2, "failure_percent": 1, "relative_time": 1, "published_time": 1}


def cell_text(cell: Cell, value: float) -> str:
    """A number to the digits that the paper prints."""
    if cell.target == "level_percent" and math.isfinite(value):
        return f"{round(value, 2):g}"
    return writers.format_number(float(value), _DECIMALS.get(cell.measure, 3))


def table_path(name: str, suffix: str) -> str:
    """Where a table is."""
    return f"results/tables/table_{name}.{suffix}"


def forms(table: Table, values: Values, size: Size) -> dict[str, Any]:
    """The three forms, by their paths. A cell that was not run is empty, and a failure is NA."""
    texts = {cell: cell_text(cell, found.value) for cell, found in table_values(table, values).items()}
    bold = _smallest(texts) if table.bold else set()
    notes = [*failure_notes(table, values), "The smallest in magnitude is in bold." * table.bold, str(size)]
    notes = [note for note in notes if note]
    heading = f"**Table {table.name}.** {table.title}."
    tabulars = [writers.latex_tabular(frame, bold=places) for frame, places in panels(table, texts, bold)]
    return {
        table_path(table.name, "csv"): _whole(table, texts),
        table_path(table.name, "md"): writers.paragraphs(heading, markdown(table, texts, bold), *notes),
        table_path(table.name, "tex"): writers.latex_float(tabulars, caption=f"{table.title}.", notes=notes),
    }


def beside_print(rows: pd.DataFrame, brief: bool = False) -> dict[Cell, str]:
    """Cells of the comparison as "ours (printed)" with a mark. If `brief`, an exact one is one number."""
    texts = {}
    for (_, cell), row in zip(published.keys(rows), rows.itertuples(), strict=True):
        theirs = "" if brief and row.status == "exact" else f" ({row.published})"
        texts[cell] = cell_text(cell, row.reproduced) + theirs + _MARKS[row.status]
    return texts


def markdown(table: Table, texts: Texts, bold: Collection[Cell] = ()) -> str:
    """The table's panels, with these texts in its cells."""
    parts = panels(table, texts, bold)
    return writers.paragraphs(*(writers.to_markdown(frame, bold=places) for frame, places in parts))


def read_table(table: Table, path: Path) -> dict[Cell, str]:
    """The text of each cell of a table's CSV file that is not empty."""
    found = published.read_text_table(path)
    blank = _whole(table, {})
    stubs = len(table.stub)
    if list(found) != writers.flat_names(blank) or (
        found.iloc[:, :stubs].to_numpy().tolist() != blank.iloc[:, :stubs].to_numpy().tolist()
    ):
        raise ValueError(f"{path} does not have the rows and columns of Table {table.name}")
    texts = zip(table.cells(), found.iloc[:, stubs:].to_numpy().ravel(), strict=True)
    return {cell: text for cell, text in texts if text}


def failure_notes(table: Table, values: Values) -> list[str]:
    """For each method that ever failed, how often."""
    notes = []
    for method in dict.fromkeys(method for _, _, method in table.runs):
        runs = [run for run in table.runs if run[2] == method and run[0] != "nidd"]
        rates = {run: values.get(Cell(*run, "threshold", "failure_percent")) for run in runs}
        if any(rate and rate.value > 0 for rate in rates.values()):
            shares = (f"{rate.value:.1f}% ({data_label(*run[:2])})" for run, rate in rates.items() if rate)
            notes.append(
                f"{METHOD_NAMES.get(method, method)} failed on {', '.join(shares)} of the samples, "
                "and its figures are from the rest."
            )
    return notes


def _whole(table: Table, texts: Texts) -> pd.DataFrame:
    return _frame(table, table.rows, table.columns, texts)


def _frame(table: Table, rows: Sequence[Line], columns: Sequence[Line], texts: Texts) -> pd.DataFrame:
    header = [*(("", name) for name in table.stub), *((column.group, column.label) for column in columns)]
    body = [
        [*(row.group, row.label)[-len(table.stub) :], *(texts.get(table.cell(row, c), "") for c in columns)]
        for row in rows
    ]
    return pd.DataFrame(body, columns=pd.MultiIndex.from_tuples(header))


def panels(table: Table, texts: Texts, bold: Collection[Cell] = ()) -> list[Panel]:
    """The table as it is printed: without the footnotes' lines, with joined columns, and wrapped."""
    rows = [row for row in table.rows if not row.footnote]
    texts = dict(texts)
    for row, (first, second) in itertools.product(rows, itertools.pairwise(table.columns)):
        main, extra = table.cell(row, first), texts.get(table.cell(row, second), "NA")
        if second.joined and extra != "NA":
            texts[main] = second.joined.format(texts[main], extra)
    shown = (column for column in table.columns if not column.footnote and not column.joined)
    groups = [list(members) for _, members in itertools.groupby(shown, lambda column: column.group)]
    step = table.groups_per_panel or len(groups)
    parts = []
    for start in range(0, len(groups), step):
        columns = list(itertools.chain(*groups[start : start + step]))
        places = [
            (i, len(table.stub) + j)
            for (i, row), (j, column) in itertools.product(enumerate(rows), enumerate(columns))
            if table.cell(row, column) in bold
        ]
        parts.append((_frame(table, rows, columns, texts), places))
    return parts


def _smallest(texts: Texts) -> set[Cell]:
    """Among cells that differ only in their method, those that print the smallest magnitude."""
    sizes = {cell: abs(published.number(text)) for cell, text in texts.items() if text != "NA"}
    least: dict[Cell, float] = {}
    for cell, size in sizes.items():
        rivals = cell._replace(method="")
        least[rivals] = min(size, least.get(rivals, math.inf))
    return {cell for cell, size in sizes.items() if size == least[cell._replace(method="")]}
