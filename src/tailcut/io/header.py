"""Where a grid's data start, and which rows above them are its header."""

from dataclasses import dataclass

import numpy as np

from tailcut.io.grid import SPACES, TYPED, Grid, Row
from tailcut.io.kinds import TIME_NAME, is_spoilt, is_units, kind_of
from tailcut.io.numbers import is_missing, is_number

_HEAD_ROWS = 300
_MOST_DETAILS = 60


@dataclass(frozen=True)
class Header:
    """The first row of data, and the rows of the header."""

    start: int
    rows: list[Row]
    names: int = 0
    """Which of `rows` holds the names. Those below it are units."""


def given_header(grid: Grid, line: int) -> Header:
    """The header at this line of the file, with its units; none for line 0."""
    if line == 0:
        return Header(0, [])
    start = int(np.searchsorted(grid.lines, line, side="right"))
    rows = [(line, [cell.strip() for cell in cells]) for n, cells in grid.comments if n == line and cells]
    if start == grid.lines.size or not (rows or (start and grid.lines[start - 1] == line)):
        raise ValueError(f"line {line} is no header: it is blank, or has no rows below it")
    rows = rows or [grid.row(start - 1)]
    while start < grid.lines.size - 1:
        cells = grid.row(start)[1]
        if not is_units(cells) or all(map(is_missing, cells)):
            break
        rows.append(grid.row(start))
        start += 1
    return Header(start, rows)


def find_header(grid: Grid, kinds: list[str]) -> Header:
    """The header of a grid whose columns mostly hold these kinds of cell."""
    start = _Head(grid, kinds).first_data_row()
    width = int(np.bincount(grid.widths[start:]).argmax())
    rows, commented = _rows_above(grid, start, width), _commented_header(grid, start, width)
    if commented and (not rows or _is_legend(rows[-1], commented[0])):
        rows = commented

    def merit(i: int) -> tuple[int, bool, int]:
        """The fullest row names the columns: the lowest such, unless that holds units."""
        cells = rows[i][1]
        named = sum(bool(cell) for cell, kind in zip(cells, kinds, strict=False) if kind != "missing")
        units = is_units(cells, 0.5)
        return named, not units, -i if units else i

    return Header(start, rows, max(range(len(rows)), key=merit, default=0))


class _Head:
    """The first rows of a grid, compared with what their columns mostly hold."""

    def __init__(self, grid: Grid, kinds: list[str]) -> None:
        self.grid, self.kinds = grid, kinds
        self.rows = grid.rows(range(min(grid.lines.size, _HEAD_ROWS)))
        self.valued = [j for j, kind in enumerate(kinds) if kind in ("number", "date", "clock")]

    def matching(self, i: int) -> list[int]:
        return [j for j in self.valued if kind_of(self.rows[i][j]) == self.kinds[j]]

    def clashing(self, i: int) -> list[int]:
        return [j for j in self.valued if kind_of(self.rows[i][j]) not in (self.kinds[j], "missing")]

    def is_names(self, i: int) -> bool:
        row = self.rows[i]
        return all(kind_of(row[j]) == "text" for j in self.valued) and not any(map(is_spoilt, row))

    def first_data_row(self) -> int:
        last = len(self.rows) - 1
        start = next((i for i in range(last) if self.matching(i) and not self.clashing(i)), last)
        start = self._back_to_names(self._past_details(start))
        while start > 0 and self._is_flawed_data(start - 1):
            start -= 1
        return 1 if start == 0 and self._has_numbers_as_names() else start

    def _past_details(self, start: int) -> int:
        """Lines such as "Station,27001" look like data, but their labels all differ, and a header follows."""
        grid, size = self.grid, len(self.rows)
        header = next((i for i in range(start + 1, min(size - 1, _MOST_DETAILS)) if self.is_names(i)), None)
        if header is None or not self.valued:
            return start
        labels = [row[0] for row in self.rows[: header + 1]]
        after_blank = grid.lines[header] > grid.lines[header - 1] + 1
        wider = grid.widths[start:header].max() < grid.widths[header]
        distinct = len({label for label in labels if kind_of(label) == "text"}) == len(labels)
        # Details may also be bare numbers, one to a line.
        alone = grid.widths[start:header].max() == 1 < grid.widths[header] <= grid.widths[header + 1]
        if ((after_blank or wider) and distinct) or alone:
            return next((i for i in range(header, size) if self.matching(i)), start)
        return start

    def _back_to_names(self, start: int) -> int:
        """Rows with numbers that run on from a header are data, though a label or a date in them be odd."""
        names = next((i for i in range(start - 1, -1, -1) if self.is_names(i)), None)
        if names is None or self.grid.lines[start] - self.grid.lines[names] > start - names:
            return start
        between = range(names + 1, start)
        if any(TIME_NAME.fullmatch(cell) for i in between for cell in self.rows[i]):
            return start
        return next((i for i in between if self.matching(i)), start)

    def _is_flawed_data(self, i: int) -> bool:
        """Whether the row just above the data is data too, with a value that is missing or spoilt."""
        row, matching, clashing = self.rows[i], self.matching(i), self.clashing(i)
        if len(row) > 1 and "---" in row and set(row) <= {"", "---"}:
            return False  # a ruled line
        if all(map(is_missing, row)):
            return not (len(row) > 1 and i > 0 and set(row) == {"", "-"})  # a dash for no unit
        if is_units(row) and not matching:
            return False
        if any(self.kinds[j] == "date" for j in matching):
            return True
        under_header = any(kind_of(above[j]) == "text" for above in self.rows[:i] for j in self.valued)
        if not clashing:
            return under_header
        if all(is_spoilt(row[j]) for j in clashing):
            return True
        if len(clashing) > 1 and self.is_names(i):
            return False  # though a label recurs, as "eor" does at the end of every line
        label_recurs = any(
            kind == "text" and row[j] and row[j] == self.rows[i + 1][j] for j, kind in enumerate(self.kinds)
        )
        return label_recurs or (
            bool(matching) and i > 0 and self.is_names(i - 1) and "date" not in self.kinds
        )

    def _has_numbers_as_names(self) -> bool:
        """pandas calls unnamed columns 0, 1, ..., and gives every float a decimal point."""
        first = [cell.lstrip(TYPED) for cell in self.rows[0]]
        indexed = first[0] == ""
        if len(self.rows) < 3 or first[indexed:] != [str(j) for j in range(len(first) - indexed)]:
            return False
        floats = all("." in cell or "e" in cell or not cell for row in self.rows[1:] for cell in row)
        return indexed or (floats and "0.0" not in (row[0] for row in self.rows[1:]))


def _rows_above(grid: Grid, start: int, width: int) -> list[Row]:
    """Up to three adjacent rows just above the data, unless they are a title."""
    first = max(start - 1, 0)
    while first > max(start - 3, 0) and grid.lines[first - 1] == grid.lines[first] - 1:
        first -= 1
    rows = [grid.row(i) for i in range(first, start)]
    if any(len(cells) > width and kind_of(cells[-1]) == "date" for _, cells in rows[-1:]):
        return []  # a detail, such as "data,last,2001-10-27"
    if grid.separator in SPACES:
        return [row for row in rows if width - 1 <= len(row[1]) <= grid.widths[start:].max()]
    # A title fills one cell of a wide table. So does the header of one column beside R's row names.
    filled = sum(map(bool, grid.row(start)[1]))
    return rows if filled <= 2 or any(sum(map(bool, cells)) > 1 for _, cells in rows) else []


def _is_legend(row: Row, comment: Row) -> bool:
    """Whether a row is only text above a header that is a comment, rather than the header itself."""
    wordy = len(row[1]) != len(comment[1]) or any("=" in cell or ": " in cell for cell in row[1])
    return comment[0] > row[0] and wordy and not is_units(comment[1], 0.75)


def _commented_header(grid: Grid, start: int, width: int) -> list[Row]:
    return [
        (line, [cell.strip() for cell in cells])
        for line, cells in grid.comments
        if 0 < grid.lines[start] - line <= 2 and len(cells) == width and not any(map(is_number, cells))
    ]
