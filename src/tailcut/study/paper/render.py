"""A table and its numbers as CSV, Markdown and LaTeX, and the numbers back from the CSV."""

import itertools
import math
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path

import pandas as pd

from tailcut.study import writers
from tailcut.study.paper import published
from tailcut.study.paper.layout import Cell, Line, Table
from tailcut.study.paper.tables import METHOD_NAMES, data_label
from tailcut.study.paper.values import Size, Values, table_values

Texts = Mapping[Cell, str]
Panel = tuple[pd.DataFrame, list[tuple[int, int]]]

_DECIMALS = {"estimate": 2, "failure_percent": 1, "relative_time": 1, "published_time": 1}


def cell_text(cell: Cell, value: float) -> str:
    """A number to the digits that the paper prints."""
    if cell.target == "level_percent" and math.isfinite(value):
        return f"{round(value, 2):g}"
    return writers.format_number(float(value), _DECIMALS.get(cell.measure, 3))


def table_path(folder: Path, name: str, suffix: str) -> Path:
    """Where a table is, in a results folder."""
    return folder / "tables" / f"table_{name}.{suffix}"


def write_table(table: Table, values: Values, size: Size, folder: Path) -> None:
    """Write the three forms. A cell that was not run is empty, and a failure is NA."""
    texts = {cell: cell_text(cell, found.value) for cell, found in table_values(table, values).items()}
    writers.write_csv(_whole(table, texts), table_path(folder, table.name, "csv"))
    bold = _smallest(texts) if table.bold else set()
    notes = [*failure_notes(table, values), "The smallest in magnitude is in bold." * table.bold, str(size)]
    notes = [note for note in notes if note]
    text = writers.paragraphs(f"**Table {table.name}.** {table.title}.", markdown(table, texts, bold), *notes)
    writers.write_text(text, table_path(folder, table.name, "md"))
    tabulars = [writers.latex_tabular(frame, bold=places) for frame, places in _panels(table, texts, bold)]
    text = writers.latex_float(tabulars, caption=f"{table.title}.", notes=notes)
    writers.write_text(text, table_path(folder, table.name, "tex"))


def markdown(table: Table, texts: Texts, bold: Collection[Cell] = ()) -> str:
    """The table's panels, with these texts in its cells."""
    panels = _panels(table, texts, bold)
    return writers.paragraphs(*(writers.to_markdown(frame, bold=places) for frame, places in panels))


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


def _panels(table: Table, texts: Texts, bold: Collection[Cell]) -> list[Panel]:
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
    panels = []
    for start in range(0, len(groups), step):
        columns = list(itertools.chain(*groups[start : start + step]))
        places = [
            (i, len(table.stub) + j)
            for (i, row), (j, column) in itertools.product(enumerate(rows), enumerate(columns))
            if table.cell(row, column) in bold
        ]
        panels.append((_frame(table, rows, columns, texts), places))
    return panels


def _smallest(texts: Texts) -> set[Cell]:
    """Among cells that differ only in their method, those that print the smallest magnitude."""
    sizes = {cell: abs(published.number(text)) for cell, text in texts.items() if text != "NA"}
    least: dict[Cell, float] = {}
    for cell, size in sizes.items():
        rivals = cell._replace(method="")
        least[rivals] = min(size, least.get(rivals, math.inf))
    return {cell for cell, size in sizes.items() if size == least[cell._replace(method="")]}
