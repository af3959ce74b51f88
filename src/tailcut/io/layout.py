"""Where the table lies in a grid: its header, its units, its rows of data, and what is none of these."""

import re
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from tailcut._types import BoolArray
from tailcut._wording import Note, count, option
from tailcut.io.grid import SPACES, TYPED, Grid, Row, mask, shown
from tailcut.io.header import Header, find_header, given_header
from tailcut.io.kinds import TIME_NAME, is_spoilt, is_summary, kind_of, usual_kind
from tailcut.io.widths import check_widths

_SAMPLE_ROWS = 200


@dataclass(eq=False)
class Layout:
    """What the rows of a grid are."""

    is_data: BoolArray
    names: list[str] = field(default_factory=list)
    """Empty without a header."""
    units: list[str] = field(default_factory=list)
    other_names: list[list[str]] = field(default_factory=list)
    """The other rows of a header of several rows."""
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def find_layout(grid: Grid, header_line: int | None = None) -> Layout:
    """Find the table. `header_line` is the header's line in the file, or 0 for none."""
    if grid.lines.size == 0:
        raise ValueError("the file is empty")
    kinds = _column_kinds(grid)
    header = find_header(grid, kinds) if header_line is None else given_header(grid, header_line)
    layout = Layout(np.arange(grid.lines.size) >= header.start)
    width = int(np.bincount(grid.widths[header.start :]).argmax())
    _name_columns(grid, layout, header, kinds)
    if header_line is None:
        _doubt_header(layout, header, kinds)
        _doubt_first_row(grid, layout, header, kinds)
    _drop_repeated_headers(grid, layout, header.rows)
    _drop_footer(grid, layout, kinds)
    _align_header(grid, layout, kinds, width)
    layout.warnings += check_widths(grid, layout.is_data, kinds, len(layout.names) or width)
    _count_left_out(grid, layout, header.start)
    return layout


def _column_kinds(grid: Grid) -> list[str]:
    """What each column mostly holds, in a sample of the rows that have a number or a date."""
    starts_as_number = [mask(pc.match_substring_regex(c, rf"^{TYPED}?-?[0-9]")) for c in grid.columns]
    likely = np.flatnonzero(np.logical_or.reduce(starts_as_number))
    sample = np.union1d(
        likely[:: max(likely.size // _SAMPLE_ROWS, 1)],
        np.linspace(0, grid.lines.size - 1, _SAMPLE_ROWS).astype(int),
    )
    body = [row for row in grid.rows(sample) if any(kind_of(cell) in ("number", "date") for cell in row)]
    if not body:
        raise ValueError(f"the file holds no numbers: it starts with {shown(grid.row(0)[1])}")
    # A column that only a title or two reach into is no column of values.
    reached = [not grid.separator or (grid.widths > j).mean() >= 0.5 for j in range(len(grid.columns))]
    return [usual_kind([row[j] for row in body]) if used else "missing" for j, used in enumerate(reached)]


def _name_columns(grid: Grid, layout: Layout, header: Header, kinds: list[str]) -> None:
    if not header.rows:
        if header.start or "text" in kinds:
            line, cells = grid.row(header.start)
            layout.notes.append(f"There is no header: the data start in line {line}, {shown(cells)}.")
        return
    rows = [[" ".join(cell.lstrip(TYPED).split()) for cell in cells] for _, cells in header.rows]
    layout.names, line = rows[header.names], header.rows[header.names][0]
    layout.other_names = [row for row in rows if row is not layout.names]
    skipped = int((grid.lines < line).sum())
    if skipped or all(kind_of(name) != "text" for name in layout.names):
        above = f", and skipped {count(skipped, 'line')} above it" * bool(skipped)
        layout.notes.append(
            Note(f"Read line {line}, {shown(layout.names)}, as the header{above}.", f"header in line {line}")
        )
    for (line, _), cells in list(zip(header.rows, rows, strict=True))[header.names + 1 :]:
        if any(re.search(r"[^-=:+ ]", cell) for cell in cells):
            layout.units = layout.units or [cell.strip("()[]-") for cell in cells]
            layout.notes.append(Note(f"Read line {line}, {shown(cells)}, as units.", f"units in line {line}"))


def _doubt_header(layout: Layout, header: Header, kinds: list[str]) -> None:
    """A header with a number over a column of numbers may be the first row of data."""
    if not header.rows or any(map(TIME_NAME.fullmatch, layout.names)):
        return
    numbers = [n for n, kind in zip(layout.names, kinds, strict=False) if kind == kind_of(n) == "number"]
    if numbers and numbers != [str(j) for j in range(len(numbers))]:
        layout.warnings.append(
            f"Line {header.rows[header.names][0]}, {shown(layout.names)}, was taken for the header, but "
            f"holds a number. If it is data, name the header's line, or give "
            f"{option('header_line', 0)} for none."
        )


def _doubt_first_row(grid: Grid, layout: Layout, header: Header, kinds: list[str]) -> None:
    """One row with a word over a column of numbers may be more header, such as the gauges' numbers."""
    if not header.rows or header.start + 1 >= grid.lines.size:
        return
    first, second = grid.rows([header.start, header.start + 1])
    if any(
        kind == kind_of(below) == "number" and kind_of(cell) == "text"
        for cell, below, kind in zip(first, second, kinds, strict=True)
    ):
        line = int(grid.lines[header.start])
        layout.warnings.append(
            f"Line {line}, {shown(first)}, is unlike the rows below it, but was read as data. If it belongs "
            f"to the header, give {option('header_line', line)}."
        )


def _drop_repeated_headers(grid: Grid, layout: Layout, above: list[Row]) -> None:
    repeats = np.zeros(grid.lines.size, bool)
    for _, cells in above:
        if any(kind_of(cell) == "text" for cell in cells):
            same = [mask(pc.equal(c, cell)) for c, cell in zip(grid.columns, cells, strict=False)]
            repeats |= np.logical_and.reduce(same) & layout.is_data
    if repeats.any():
        layout.is_data &= ~repeats
        layout.notes.append(
            f"Skipped the header where it is repeated, first in line {grid.lines[repeats][0]}."
        )


def _drop_footer(grid: Grid, layout: Layout, kinds: list[str]) -> None:
    """Leave out totals and remarks below the data."""

    def is_unique(column: int, cell: str) -> bool:
        return pc.sum(pc.equal(grid.columns[column], cell)).as_py() == 1

    last = np.flatnonzero(layout.is_data)[1:][-20:][::-1]
    for position, row in zip(last, grid.rows(last), strict=True):
        j, label = next(((j, cell) for j, cell in enumerate(row) if cell), (0, ""))
        dated = any(kind_of(cell) == "date" for cell in row)
        summary = not dated and any(is_summary(cell) and is_unique(k, cell) for k, cell in enumerate(row))
        remark = kind_of(label) == "text" and not is_spoilt(label) and not any(row[j + 1 :])
        apart = grid.lines[position] > grid.lines[position - 1] + 1
        prose = " " in label or apart or grid.separator in SPACES
        wordy = (
            grid.separator in SPACES
            and all(kind_of(c) == "text" for c in row[:2] if c)
            and kinds[0] != "text"
        )
        if not (summary or wordy or (remark and prose and is_unique(j, label))):
            break
        layout.is_data[position] = False
        layout.warnings.append(
            f"Line {grid.lines[position]}, {shown(row)}, looks like a {'total' if summary else 'remark'} "
            "below the table, and was left out."
        )


def _align_header(grid: Grid, layout: Layout, kinds: list[str], width: int) -> None:
    """Place a header that is one name short: R gives row names none, and a space splits a time stamp."""
    if not layout.names or len(layout.names) != width - 1 or kinds[width - 1] == "missing":
        return
    if grid.separator in SPACES and "clock" in kinds:
        gap = kinds.index("clock")
    else:
        labels = grid.columns[0].filter(layout.is_data)
        dated = kinds[0] == "date" and grid.separator == "," and width > 2
        if pc.count_distinct(labels).as_py() < len(labels) or dated or grid.separator is None:
            return
        gap = 0
        if (
            grid.separator == ","
            and labels[0].as_py() != "1"
            and _all_digits(grid.columns[width - 1], layout)
        ):
            layout.warnings.append(
                "The header is one name short, so the first column was taken for row names. If the last "
                "two cells of a row are one number with a decimal comma, put it in quotes."
            )
    for row in (layout.names, layout.units, *layout.other_names):
        row.insert(gap, "")


def _all_digits(column: pa.ChunkedArray, layout: Layout) -> bool:
    return bool(mask(pc.match_substring_regex(column, "^[0-9]*$"))[layout.is_data].all())


def _count_left_out(grid: Grid, layout: Layout, start: int) -> None:
    first, last = grid.lines[start], grid.lines[-1]
    inside = [
        (line, cells) for line, cells in grid.comments if line > grid.lines[max(start - 1, 0)] and cells
    ]
    if inside:
        like_data = any(kind_of(cell.strip()) == "number" for _, cells in inside for cell in cells[-2:])
        (layout.warnings if like_data else layout.notes).append(
            f"Skipped {count(len(inside), 'comment')} among the data, from line {inside[0][0]}."
        )
    blank = (
        int(last - first + 1) - (grid.lines.size - start) - sum(first < n < last for n, _ in grid.comments)
    )
    if blank > 0:
        layout.notes.append(
            Note(
                f"Skipped {count(blank, 'blank line')} among the data.",
                f"{count(blank, 'blank line')} skipped",
            )
        )
