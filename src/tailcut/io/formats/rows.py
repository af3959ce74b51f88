"""From an agency's rows to a table, and the checks that its readers share."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from tailcut._types import BoolArray
from tailcut._wording import count, quoted
from tailcut.io.grid import Row, build_grid, shown
from tailcut.io.kinds import kind_of
from tailcut.io.numbers import is_number
from tailcut.io.table import Column, Table

MARKS = '#" \ufeff'
"""What may stand before a header's first name."""


class Damaged(ValueError):
    """The file breaks its format's rules. The message says where."""


def build_table(
    names: list[str],
    rows: Iterable[Row],
    separator: str = " ",
    *,
    fewest: int | None = None,
    optional: str | None = None,
    skip: Callable[[list[str]], object] | None = None,
    key: Callable[[str], str] = str,
    remarks: bool = False,
) -> Table:
    """The rows under these names. Where files were joined, each header names the rows below it.

    Text may stand before the first row and after the last, but not between two.

    Parameters
    ----------
    names : list of str
        The header's cells, as far as the first empty one.
    rows : iterable of Row
        The rows below it.
    separator : str
        What separated the cells.
    fewest : int, optional
        How many cells a row must have, if not all.
    optional : str, optional
        The name of a column that a row may lack, if it is the last.
    skip : callable, optional
        True for a row that is known to be no data.
    key : callable
        What two names must have in common to be one column.
    remarks : bool
        Whether words may follow a row's last cell.
    """
    spellings: dict[tuple[str, int], list[str]] = {}

    def places(cells: list[str]) -> list[int]:
        seen: Counter[str] = Counter()
        found = []
        for name in _names(cells):
            seen[key(name)] += 1
            spellings.setdefault((key(name), seen[key(name)]), []).append(name)
            found.append(list(spellings).index((key(name), seen[key(name)])))
        return found

    prose: list[Row] = []
    notes: list[str] = []

    def checked() -> Iterator[Row]:
        header, order = _names(names), places(names)
        lead, in_place = key(header[0]) or None, True
        started = False
        for line, cells in rows:
            if skip is not None and skip(cells):
                continue
            if not cells[0].lstrip()[:1].isdigit():
                if key(cells[0].strip(MARKS)) == lead:
                    header, order = _names(cells), places(cells)
                    in_place = order == list(range(len(order)))
                    prose.clear()  # the title of the next file
                    continue
                if _is_prose(cells):
                    prose.extend([(line, cells)] if "".join(cells).strip() else [])
                    continue
            if prose and started:
                raise Damaged(f"line {prose[0][0]} is not a row of data: {shown(prose[0][1])}")
            if not started:
                started = True
                notes.extend(_skipped(prose))
                prose.clear()
            if len(cells) != len(order):
                least = fewest or len(order) - (header[-1] == optional)
                cells = _fitted(line, cells, len(order), least, remarks)
            if not in_place:
                placed = dict(zip(order, cells, strict=True))
                cells = [placed.get(j, "") for j in range(len(spellings))]
            yield line, cells

    grid = build_grid(checked(), separator)
    if not grid.lines.size:
        raise Damaged("it has no rows of data")
    empty = pa.chunked_array([pa.repeat("", grid.lines.size)])
    columns = [
        Column(j + 1, first, grid.columns[j] if j < len(grid.columns) else empty, other_names=tuple(others))
        for j, (first, *others) in enumerate(spellings.values())
    ]
    # R and pandas put row names first, under no name.
    return Table(columns[not columns[0].header :], grid.lines, separator, notes=notes + _skipped(prose))


def _skipped(prose: list[Row]) -> list[str]:
    return [f"Skipped the text from line {line}, {shown(cells)}." for line, cells in prose[:1]]


def _is_prose(cells: list[str]) -> bool:
    return not any(kind_of(cell.strip()) in ("number", "date") for cell in cells)


def _names(cells: list[str]) -> list[str]:
    names = [" ".join(cell.strip(MARKS).split()) for cell in cells]
    return names[: names.index("", 1)] if "" in names[1:] else names


def _fitted(line: int, cells: list[str], width: int, least: int, remarks: bool) -> list[str]:
    spare = [cell.strip() for cell in cells[width:] if cell.strip()]
    if len(cells) < least or (spare and not (remarks and not is_number(cells[width].strip()))):
        raise Damaged(
            f"line {line} has {count(len(cells), 'cell')} where {width} are expected: {shown(cells)}"
        )
    return cells[:width] + [""] * (width - len(cells))


def needed(table: Table, pattern: str) -> Column:
    """The first column with such a name."""
    if not (found := table.named(pattern)):
        raise Damaged(f"its header has no column {pattern.split('|')[0]!r}")
    return found[0]


def check_cells(table: Table, column: Column, pattern: str, what: str) -> None:
    """Refuse a column in which some cell is not wholly this regular expression."""
    if (odd := ~column.matches(f"^(?:{pattern})$")).any():
        at = int(np.argmax(odd))
        raise Damaged(f"{quoted(column.text(at))} in {table.line(at)} is not {what}")


def only_rows(table: Table, rows: BoolArray) -> None:
    """Cut the table down to these rows, before any flags are set."""
    table.lines = table.lines[rows]
    for column in table.columns:
        column.chunks = pc.filter(column.chunks, pa.array(rows))


def unit_in_name(column: Column) -> None:
    """Take the unit from a name such as "prcp(mm/day)", and let the bare name serve too."""
    if found := re.fullmatch(r"(.+?) ?\((.+)\)", column.header):
        column.unit, column.other_names = found[2], (*column.other_names, found[1])
