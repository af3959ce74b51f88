"""A file as its format's reader sees it, whether the agency wrote it or a spreadsheet saved it again."""

import io
import re
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Any

from tailcut.io.formats.rows import MARKS, Damaged, build_table
from tailcut.io.grid import TYPED, Grid, Row
from tailcut.io.table import Table, folded
from tailcut.io.text import split_rows

_HEAD_LINES = 1_000
_HEAD_WIDTH = 400
_BETWEEN = re.compile(r'[\s,;|"\ufeff]+')
_ONE_CELL = re.compile(r'"(?:[^"]|"")*+"')
_TO_SPACES = str.maketrans('";|', "   ")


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
        """The rows from this line on, less blank ones and comments. A header may be a comment, and recur."""
        padding = ",;\t\n".replace(separator, "")
        lead = self.line(start).lstrip(MARKS).partition(separator)[0] + separator

        def lines() -> Iterator[str]:
            for number, line in self.lines():
                line = line.rstrip(padding)
                if line[:1] == '"' and _ONE_CELL.fullmatch(line):  # a spreadsheet did not split the line
                    line = line[1:-1].replace('""', '"')
                comment = line.lstrip('" \ufeff').startswith("#") and number != start
                if number < start or (comment and not line.lstrip(MARKS).startswith(lead)):
                    line = ""
                yield line + "\n"

        return split_rows(lines(), separator)

    def words(self, start: int) -> Iterator[Row]:
        """The rows from this line on, where spaces separate the cells and none is ever empty."""
        for number, line in self.lines(start):
            line = line.strip(",;\t\n\ufeff")
            if "," in line:  # between other separators, it is a decimal mark
                line = line.replace(",", "." if ";" in line or "\t" in line else " ")
            if cells := line.translate(_TO_SPACES).split():
                yield number, cells

    def spaced(self, header: int) -> Iterator[Row]:
        """`words` from a header on; or `cells`, which may be empty, if it was saved with a separator."""
        separator = self.separator(header)
        whole = separator != " " and " " not in self.line(header).strip(MARKS)
        return self.cells(header, separator) if whole else self.words(header)

    def table(self, header: int, **rules: Any) -> Table:
        """The table of separated cells under this line. `rules` are those of `build_table`."""
        separator = self.separator(header)
        rows = self.cells(header, separator)
        return build_table(next(rows)[1], rows, separator, **rules)
