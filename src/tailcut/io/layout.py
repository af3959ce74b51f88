"""Where the table lies in a grid: its header, its units, its rows of data, and what is none of these."""

import re
from collections import Counter
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from tailcut._types import BoolArray
from tailcut._wording import count, option, quoted
from tailcut.io.calendar import is_clock, is_date
from tailcut.io.grid import TYPED, Grid, mask
from tailcut.io.numbers import is_missing, is_number

SPACES = (" ", "  ")
"""Separators that stand for any run of spaces, and for a run of two or more."""

_HEAD_ROWS = 300
_UNIT = re.compile(
    r"[(\[].*[)\]]|[-=:+ ]*|\S*[/°%²³^$£€]\S*|[ymdhs]{2,4}([-./: T]+[ymdhs]{2,4})+|[0-9]+[sdn]|[kcm]?m[23]?"
    r"|m3 ?s-1|in|ft|cfs|cumecs?|[hk]?pa|mb(ar)?|k[gtn]|kts|knots|mph|deg ?[cft]?|[km]wh?|pp[mb]|units?|utc|gmt"
    r"|usd|eur|gbp|dkk|m ?a?od|met(er|re)s|inches|feet|sec|text|s",
    re.IGNORECASE,
)
_SUMMARY = re.compile(
    r"((grand|sub)[- ]?)?(totals?|sum|summe|gesamt|totaal|mean|average|median|max(imum)?|min(imum)?|count)\W*",
    re.IGNORECASE,
)
# A value with something stuck to it, such as "<0.1", "12.5*" or "approx 12".
_SPOILT = re.compile(
    r"([<>~=*]+|(approx|about|circa|ca?|est|over|under)\.?)\s*[-+]?[0-9.,]+|[-+]?[0-9][0-9.,]*\s?\S{0,6}"
    r"|[a-z]+\.? [-+]?[0-9]+[.,][0-9]+|[-+]?inf(inity)?",
    re.IGNORECASE,
)


@lru_cache(maxsize=4096)
def kind_of(cell: str) -> str:
    """One of missing, number, date, clock and text."""
    tests = (("missing", is_missing), ("number", is_number), ("clock", is_clock), ("date", is_date))
    return next((kind for kind, test in tests if test(cell)), "text")


def usual_kind(cells: list[str]) -> str:
    """The kind of most of the cells that are not missing."""
    kinds = Counter(map(kind_of, cells))
    del kinds["missing"]
    return max(kinds, key=lambda kind: (kinds[kind], kind != "text"), default="missing")


@dataclass(eq=False)
class Layout:
    """What the rows of a grid are."""

    names: list[str]
    """Empty without a header."""
    units: list[str]
    other_names: list[list[str]]
    """The other rows of a header of several rows."""
    is_data: BoolArray
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def find_layout(grid: Grid, header_line: int | None = None) -> Layout:
    """Find the table. `header_line` is the header's line in the file, or 0 for none."""
    size = grid.lines.size
    if size == 0:
        raise ValueError("the file is empty")
    head = grid.rows(range(min(size, _HEAD_ROWS)))
    spread = np.unique(np.linspace(0, size - 1, 200).astype(int))
    body = [row for row in grid.rows(spread) if any(kind_of(c) in ("number", "date") for c in row)]
    kinds = [usual_kind(list(cells)) for cells in zip(*(body or head), strict=True)]
    # A column that only a title or two reach into is no column of values.
    kinds = [
        k if 2 * (grid.widths > j).sum() >= size or not grid.separator else "missing"
        for j, k in enumerate(kinds)
    ]
    if not body and not _has_any_number(grid):
        raise ValueError(f"the file holds no numbers: it starts with {_show(head[0])}")

    if header_line is None:
        start = _first_data_row(grid, head, kinds)
        above = _header_rows(grid, head, start)
    else:
        start = int(np.searchsorted(grid.lines, header_line, side="right"))
        above = (
            [(int(grid.lines[start - 1]), grid.rows([start - 1])[0][: grid.widths[start - 1]])]
            if start
            else []
        )
        if header_line and (not above or above[0][0] != header_line or start == size):
            raise ValueError(
                f"line {header_line} is no header: it is blank, a comment, or has no rows below it"
            )
        while header_line and start < len(head) - 1 and _is_units(head[start], 1.0) and any(head[start]):
            if all(map(is_missing, head[start])):
                break
            above.append((int(grid.lines[start]), head[start]))
            start += 1

    layout = Layout([], [], [], np.arange(size) >= start)
    width = int(np.bincount(grid.widths[start:]).argmax())
    if header_line is None and not above:
        above = _commented_header(grid, start, width)
    header = _name_columns(layout, above, kinds, first=header_line is not None)
    if skipped := int((grid.lines[:start] < (header or grid.lines[start])).sum()):
        layout.notes.append(f"Skipped {count(skipped, 'line')} above the table, from {_show(head[0])}.")
    _drop_repeated_headers(grid, layout, above)
    _drop_footer(grid, layout, kinds)
    _align_header(grid, layout, kinds, width, start)
    _check_widths(grid, layout, kinds, width)
    _count_left_out(grid, layout, start)
    return layout


def _has_any_number(grid: Grid) -> bool:
    return any(pc.any(pc.match_substring_regex(c, rf"^{TYPED}?-?[0-9.,]+$")).as_py() for c in grid.columns)


def _show(row: list[str]) -> str:
    return quoted(" ".join(cell.lstrip(TYPED) for cell in row if cell))


def _first_data_row(grid: Grid, head: list[list[str]], kinds: list[str]) -> int:
    valued = [j for j, kind in enumerate(kinds) if kind in ("number", "date", "clock")]

    def matching(row: list[str]) -> list[int]:
        return [j for j in valued if kind_of(row[j]) == kinds[j]]

    def clashing(row: list[str]) -> list[int]:
        return [j for j in valued if kind_of(row[j]) not in (kinds[j], "missing")]

    def is_header(row: list[str]) -> bool:
        return all(kind_of(row[j]) == "text" for j in valued) and not any(map(_SPOILT.fullmatch, row))

    fitting = (i for i, row in enumerate(head) if matching(row) and not clashing(row))
    start = next(fitting, len(head) if grid.lines.size > len(head) else len(head) - 1)
    start = min(start, len(head) - 1)
    # Details such as "Station,27001" look like data, but a header follows them, and their labels all differ.
    for i in range(start + 1, min(len(head) - 1, 60)):
        if (
            valued
            and is_header(head[i])
            and matching(head[i + 1]) + matching(head[min(i + 2, len(head) - 1)])
        ):
            labels = [row[0] for row in head[: i + 1]]
            apart = grid.lines[i] > grid.lines[i - 1] + 1 or max(grid.widths[start:i]) < grid.widths[i]
            if (
                apart
                and all(kind_of(label) == "text" for label in labels)
                and len(set(labels)) == len(labels)
            ):
                start = next((k for k in range(i, len(head)) if matching(head[k])), start)
            break
    # A first row with a spoilt or missing value is still data.
    while start > 0:
        row = head[start - 1]
        dated = any(kinds[j] == "date" for j in matching(row))
        spoilt = clashing(row) and all(_SPOILT.fullmatch(row[j]) for j in clashing(row))
        absent = not clashing(row) and (start > 1 or all(is_missing(cell) for cell in row))
        partial = matching(row) and start > 1 and is_header(head[start - 2]) and "date" not in kinds
        if _is_units(row, 1.0) and not all(map(is_missing, row)) and not matching(row):
            break
        if absent and not any(_is_filled_header(above, valued) for above in head[: start - 1]):
            absent = all(is_missing(cell) for cell in row)
        if not (dated or spoilt or absent or partial):
            break
        start -= 1
    # Numbers can be names too, as in pandas's ",0".
    if start == 0 and len(head) > 1 and head[0][0] == "" and head[1][0].lstrip(TYPED) == "0":
        return 1
    return start


def _is_filled_header(row: list[str], valued: list[int]) -> bool:
    return any(kind_of(row[j]) == "text" for j in valued)


def _header_rows(grid: Grid, head: list[list[str]], start: int) -> list[tuple[int, list[str]]]:
    """Up to three adjacent rows just above the data."""
    first = max(start - 1, 0)
    while first > max(start - 3, 0) and grid.lines[first - 1] == grid.lines[first] - 1:
        first -= 1
    rows = [(int(grid.lines[i]), head[i][: grid.widths[i]]) for i in range(first, start)]
    width = int(np.bincount(grid.widths[start:]).argmax())
    if grid.separator in SPACES:
        return [row for row in rows if width - 1 <= len(row[1]) <= grid.widths[start:].max()]
    # A title fills one cell of a wide table. So does the header of one column beside R's row names.
    filled = sum(map(bool, head[start]))
    return rows if filled <= 2 or any(sum(map(bool, cells)) > 1 for _, cells in rows) else []


def _commented_header(grid: Grid, start: int, width: int) -> list[tuple[int, list[str]]]:
    near = [
        (n, cells) for n, cells in grid.comments if 0 < grid.lines[start] - n <= 2 and len(cells) == width
    ]
    return [(n, [c.strip() for c in cells]) for n, cells in near if not any(map(is_number, cells))]


def _is_units(row: list[str], share: float = 0.5) -> bool:
    cells = [cell for cell in row if cell]
    return sum(bool(_UNIT.fullmatch(cell)) for cell in cells) >= share * len(cells)


def _name_columns(layout: Layout, above: list[tuple[int, list[str]]], kinds: list[str], first: bool) -> int:
    """Choose the row of names, and return its line, or 0."""
    if not above:
        return 0

    def merit(i: int) -> tuple[int, bool, int]:
        cells = above[i][1]
        named = sum(bool(cell) for cell, kind in zip(cells, kinds, strict=False) if kind != "missing")
        return named, not _is_units(cells), i if not _is_units(cells) else -i

    chosen = 0 if first else max(range(len(above)), key=merit)
    rows = [[" ".join(cell.lstrip(TYPED).split()) for cell in cells] for _, cells in above]
    layout.names = rows[chosen]
    layout.other_names = rows[:chosen] + rows[chosen + 1 :]
    for (line, _), cells in zip(above[chosen + 1 :], rows[chosen + 1 :], strict=True):
        if any(re.search(r"[^-=:+ ]", cell) for cell in cells):
            layout.units = layout.units or [cell.strip("()[]-") for cell in cells]
            layout.notes.append(f"Line {line}, {_show(cells)}, was read as units.")
    return above[chosen][0]


def _drop_repeated_headers(grid: Grid, layout: Layout, above: list[tuple[int, list[str]]]) -> None:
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
    last = np.flatnonzero(layout.is_data)[1:][-20:][::-1]
    for position, row in zip(last, grid.rows(last), strict=True):
        j, label = next(((j, cell) for j, cell in enumerate(row) if cell), (0, ""))
        once = pc.sum(pc.equal(grid.columns[j], pa.scalar(label))).as_py() == 1
        summary = any(_SUMMARY.fullmatch(cell) for cell in row[: j + 1] + row[-1:]) and once
        remark = kind_of(label) == "text" and not _SPOILT.fullmatch(label) and not any(row[j + 1 :])
        apart = grid.lines[position] > grid.lines[position - 1] + 1
        prose = " " in label or apart or grid.separator in SPACES
        wordy = (
            grid.separator in SPACES
            and all(kind_of(c) == "text" for c in row[:2] if c)
            and kinds[0] != "text"
        )
        if not (summary or wordy or (remark and once and prose)):
            break
        layout.is_data[position] = False
        layout.warnings.append(
            f"Line {grid.lines[position]}, {_show(row)}, looks like a {'total' if summary else 'remark'} "
            "below the table, and was left out."
        )


def _align_header(grid: Grid, layout: Layout, kinds: list[str], width: int, start: int) -> None:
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
    for row in (layout.names, layout.units, *layout.other_names):
        row.insert(gap, "")


def _check_widths(grid: Grid, layout: Layout, kinds: list[str], width: int) -> None:
    """Refuse rows whose cells may have slipped into other columns."""
    if grid.separator is None:
        return
    expected = len(layout.names) or width
    for column in grid.columns[expected:]:
        if (long := mask(pc.not_equal(column, "")) & layout.is_data).any():
            at = int(long.argmax())
            raise ValueError(
                f"line {grid.lines[at]} has {grid.widths[at]} cells where {expected} are expected: "
                f"{_show(grid.rows([at])[0])}. Put cells that hold the separator in quotes, or give "
                f"{option('separator')} or {option('header_line')}"
            )
    numeric = [j for j, kind in enumerate(kinds) if kind == "number"]
    if len(numeric) > 1 and (short := (grid.widths <= numeric[-1]) & layout.is_data).any():
        at = int(short.argmax())
        message = f"{grid.lines[at]} has {count(grid.widths[at], 'cell')} where {expected} are expected"
        if grid.separator in SPACES:
            raise ValueError(
                f"line {message}, and spaces do not show which is missing: write NA in its place"
            )
        layout.warnings.append(
            f"Line {message} ({count(int(short.sum()), 'such line')} in all). The last cells were taken as missing."
        )


def _count_left_out(grid: Grid, layout: Layout, start: int) -> None:
    first, last = grid.lines[start], grid.lines[-1]
    inside = [(line, cells) for line, cells in grid.comments if line > first and cells]
    if inside:
        layout.notes.append(
            f"Skipped {count(len(inside), 'comment')} among the data, from line {inside[0][0]}."
        )
    blank = (
        int(last - first + 1) - (grid.lines.size - start) - sum(first < n < last for n, _ in grid.comments)
    )
    if blank > 0:
        layout.notes.append(f"Skipped {count(blank, 'blank line')} among the data.")
