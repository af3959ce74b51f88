"""A file's cells as text, before anything is known of their meaning, and the limits on their number."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import islice, zip_longest

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from tailcut._checks import MAX_VALUES
from tailcut._types import BoolArray, IntArray
from tailcut._wording import quoted

MAX_FILE_BYTES = 500_000_000
MAX_ROWS = MAX_VALUES + 1_000  # with room for a header
MAX_COLUMNS = 2_000
MAX_CELLS = 100_000_000

# Leads a cell that its file stores as a number, so that no doubt arises over its decimal mark.
TYPED = "\ue000"

SPACES = (" ", "  ")
"""Separators that stand for any run of spaces, and for a run of two or more."""

_PADDING = " \t\n\r\x00\x1a\u00a0\u2007\u2009\u200b\u200e\u200f\u202f\u3000\ufeff"
_BLOCK_ROWS = 2_000

Row = tuple[int, list[str]]
"""A line's number, from 1, and its cells."""


@dataclass(frozen=True, eq=False)
class Grid:
    """The rows that are not blank, held as columns of trimmed text."""

    columns: list[pa.ChunkedArray]
    lines: IntArray
    widths: IntArray
    """How many cells each row had before it was padded."""
    separator: str | None = None
    """None for a workbook."""
    comments: list[Row] = field(default_factory=list)

    def row(self, position: int) -> Row:
        """One row as it was written."""
        return int(self.lines[position]), self.rows([position])[0][: self.widths[position]]

    def rows(self, positions: Iterable[int]) -> list[list[str]]:
        """The cells of these rows, padded to one width."""
        chosen = pa.array(list(positions), pa.int64())
        return [list(row) for row in zip(*(c.take(chosen).to_pylist() for c in self.columns), strict=True)]


def check_size(n_rows: int, n_columns: int) -> None:
    """Refuse a table past the limits."""
    for size, limit, stated, what in (
        (n_rows, MAX_ROWS, MAX_VALUES, "rows"),
        (n_columns, MAX_COLUMNS, MAX_COLUMNS, "columns"),
        (n_rows * n_columns, MAX_CELLS, MAX_CELLS, "cells"),
    ):
        if size > limit:
            raise ValueError(f"the file has more than {stated:,} {what}, which is the limit")


def trimmed(cells: pa.Array) -> pa.Array:
    """Without spaces, visible or not, at either end."""
    return pc.utf8_trim(cells, _PADDING)


def shown(row: list[str]) -> str:
    """A row, for a message."""
    return quoted(" ".join(cell.lstrip(TYPED) for cell in row if cell))


def mask(flags: pa.Array | pa.ChunkedArray) -> BoolArray:
    """Arrow's booleans as NumPy's."""
    return np.array(flags.to_numpy(zero_copy_only=False), dtype=bool)


def build_grid(rows: Iterable[Row], separator: str | None = None, comments: list[Row] | None = None) -> Grid:
    """Gather rows a block at a time, so that a large file never lives as Python objects."""
    blocks: list[list[pa.Array]] = []
    lines: list[IntArray] = [np.empty(0, np.int64)]
    widths: list[IntArray] = [np.empty(0, np.int64)]
    remaining, n_rows = iter(rows), 0
    while block := list(islice(remaining, _BLOCK_ROWS)):
        numbers, cells = zip(*block, strict=True)
        lines.append(np.array(numbers, np.int64))
        widths.append(np.array([len(row) for row in cells], np.int64))
        n_rows += len(block)
        check_size(n_rows, int(widths[-1].max()))
        blocks.append(
            [trimmed(pa.array(column, pa.string())) for column in zip_longest(*cells, fillvalue="")]
        )
    empty = pa.array([""] * _BLOCK_ROWS)
    columns = [
        pa.chunked_array([b[j] if j < len(b) else empty[: len(b[0])] for b in blocks], pa.string())
        for j in range(max(map(len, blocks), default=0))
    ]
    return Grid(columns, np.concatenate(lines), np.concatenate(widths), separator, comments or [])
