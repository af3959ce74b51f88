"""A file as its format's reader sees it, whether the agency wrote it or a spreadsheet saved it again."""

import io
import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from tailcut._wording import count, quoted
from tailcut.io.grid import TYPED, Grid, Row, build_grid, shown
from tailcut.io.numbers import is_number
from tailcut.io.table import Column, Table, folded
from tailcut.io.text import split_rows

_HEAD_LINES = 1_000
_HEAD_WIDTH = 400
_BETWEEN = re.compile(r'[\s,;|"\ufeff]+')
_TO_SPACES = str.maketrans('";|', "   ")


class Damaged(ValueError):
    """The file breaks its format's rules. The message says where."""


@dataclass(frozen=True, eq=False)
class Document:
    """The lines of a text file, or of a sheet.

    Attributes
    ----------
    text : callable
        Gives the lines from the start.
    asked : collection of str
        The columns that the user named, folded. A file with one variable to a row gives only those.
    keep_flagged : bool
        Whether the user keeps what the agency rejects.
    """

    text: Callable[[], Iterator[str]]
    asked: Collection[str] = ()
    keep_flagged: bool = False

    @classmethod
    def of_text(cls, data: bytes, asked: Collection[str], keep_flagged: bool) -> "Document":
        """From a file in UTF-8."""
        return cls(
            lambda: io.TextIOWrapper(io.BytesIO(data), encoding="utf-8"), [*map(folded, asked)], keep_flagged
        )

    @classmethod
    def of_sheet(cls, grid: Grid, asked: Collection[str], keep_flagged: bool) -> "Document":
        """From a sheet, whose rows become lines with tabs between their cells."""

        def text() -> Iterator[str]:
            last = 0
            for start in range(0, grid.lines.size, _HEAD_LINES):
                block = range(start, min(start + _HEAD_LINES, grid.lines.size))
                for line, cells in zip(grid.lines[block], grid.rows(block), strict=True):
                    yield from "\n" * (line - last - 1)
                    yield "\t".join(cells).replace(TYPED, "").replace("\n", " ") + "\n"
                    last = line

        return cls(text, [*map(folded, asked)], keep_flagged)

    @cached_property
    def head(self) -> str:
        """The first lines, with one space for whatever stands between two words or cells."""
        lines = islice(self.text(), _HEAD_LINES)
        return "\n".join(_BETWEEN.sub(" ", line[:_HEAD_WIDTH]).strip() for line in lines)

    def search(self, pattern: str) -> re.Match[str] | None:
        """The first line of `head` that starts with this regular expression, in any letter case."""
        return re.search(f"^(?:{pattern})", self.head, re.MULTILINE | re.IGNORECASE)

    def starts(self, pattern: str) -> bool:
        """Whether the first line that is not blank does."""
        return bool(re.match(rf"\s*(?:sep=.*\n)?(?:{pattern})", self.head, re.IGNORECASE))

    def find(self, pattern: str, what: str) -> int:
        """That line's number. `what` is its name, for the error if there is none."""
        if (found := self.search(pattern)) is None:
            raise Damaged(f"{what} was not found")
        return self.head.count("\n", 0, found.start()) + 1

    def line(self, number: int) -> str:
        """One line, without its end."""
        return next(islice(self.text(), number - 1, None), "").rstrip("\n")

    def lines(self, start: int = 1) -> Iterator[tuple[int, str]]:
        """Each line from this one on, with its number."""
        return islice(enumerate(self.text(), 1), start - 1, None)

    def separator(self, number: int) -> str:
        """What separates the cells of this line. A spreadsheet may have changed the agency's choice."""
        line = self.line(number).rstrip(",;\t ")
        return next((mark for mark in "\t;|," if mark in line), " ")

    def cells(self, start: int, separator: str) -> Iterator[Row]:
        """The rows from this line on, less blank ones and comments, which may hold a stray quotation mark."""
        padding = ",;\t\n".replace(separator, "")

        def lines() -> Iterator[str]:
            for number, line in self.lines():
                line = line.rstrip(padding)
                if line.count('"') == 2 and line[0] == line[-1] == '"' and separator in line:
                    line = line[1:-1]  # a spreadsheet has kept the whole line in one cell
                if number != start and line.lstrip('" \ufeff').startswith("#"):
                    line = ""
                yield "\n" if number < start else line + "\n"

        return split_rows(lines(), separator)

    def words(self, start: int) -> Iterator[Row]:
        """The rows from this line on, where spaces separate the cells and none is ever empty."""
        for number, line in self.lines(start):
            line = line.strip(",;\t\n\ufeff")
            if "," in line and ";" not in line and "\t" not in line:
                line = line.replace(",", " ")
            if cells := line.translate(_TO_SPACES).split():
                yield number, cells

    def table(self, header: int, **rules: object) -> Table:
        """The table of separated cells under this line. `rules` are those of `build_table`."""
        separator = self.separator(header)
        rows = self.cells(header, separator)
        return build_table(next(rows)[1], rows, separator, **rules)  # type: ignore[arg-type]


def build_table(
    names: list[str],
    rows: Iterable[Row],
    separator: str = " ",
    *,
    fewest: int | None = None,
    skip: Callable[[list[str]], object] | None = None,
    key: Callable[[str], str] = str,
    remarks: bool = False,
) -> Table:
    """The rows under these names. Where files were joined, each header names the rows below it.

    Parameters
    ----------
    names : list of str
        The header's cells, as far as the first empty one.
    rows : iterable of Row
        The rows below it.
    separator : str
        What separated the cells.
    fewest : int, optional
        How many cells a row must have, if not all. A negative number counts back from all.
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

    def checked() -> Iterator[Row]:
        order = places(names)
        lead, in_place = key(_names(names)[0]), True
        for line, cells in rows:
            if not cells[0][:1].isdigit() and key(cells[0].strip("# \ufeff")) == lead:
                order = places(cells)
                in_place = order == list(range(len(order)))
            elif skip is None or not skip(cells):
                if len(cells) != len(order):
                    cells = _fitted(line, cells, len(order), fewest, remarks)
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
    return Table(columns, grid.lines, separator)


def _names(cells: list[str]) -> list[str]:
    names = [" ".join(cell.strip("# \ufeff").split()) for cell in cells]
    return names[: names.index("", 1)] if "" in names[1:] else names


def _fitted(line: int, cells: list[str], width: int, fewest: int | None, remarks: bool) -> list[str]:
    least = width if fewest is None else fewest % width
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


def only_rows(table: Table, rows: np.ndarray) -> None:
    """Cut the table down to these rows, before any flags are set."""
    table.lines = table.lines[rows]
    for column in table.columns:
        column.chunks = pc.filter(column.chunks, pa.array(rows))


def unit_in_name(column: Column) -> None:
    """Take the unit from a name such as "prcp(mm/day)", and let the bare name serve too."""
    if found := re.fullmatch(r"(.+?) ?\((.+)\)", column.header):
        column.unit, column.other_names = found[2], (*column.other_names, found[1])
