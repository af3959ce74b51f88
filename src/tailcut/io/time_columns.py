"""Which columns of a table hold the time, and the stamps that they make together."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from tailcut._types import IntArray
from tailcut._wording import listed, option, quoted
from tailcut.io.dates import Times, from_parts, read_times
from tailcut.io.grid import TYPED, mask
from tailcut.io.kinds import TIME_NAME
from tailcut.io.numbers import missing_cells, read_numbers
from tailcut.io.table import Column, Table, folded

_PART_NAMES = ("year|yr|yy|yyyy", "month|mon?|mm", "day|dy|dd", "hour|hr|hh", "minute|min|mn")


def named_time_columns(table: Table, name: str | int) -> list[Column]:
    """The column called `name`, or several, as in "date,time" and "year,month,day"."""
    try:
        return _with_clock(table, table.find(name), table.columns)
    except ValueError:
        if "," not in str(name):
            raise
    return [table.find(part.strip()) for part in str(name).split(",")]


def likely_time_columns(table: Table, taken: list[Column]) -> list[list[Column]]:
    """Each column, or set of columns, that looks like the time."""
    free = [column for column in table.columns if column not in taken]
    dates = [column for column in free if column.kind == "date"]
    numeric = [column for column in free if column.kind == "number"]
    if not dates and len(numeric) + len(taken) > 1:
        parts: list[Column] = []
        for pattern in _PART_NAMES:
            found = [column for column in numeric if re.fullmatch(pattern, folded(column.header))]
            if not found:
                break
            parts.append(found[0])
        if len(parts) >= 3:
            return [parts]
        dates = [column for column in numeric if TIME_NAME.fullmatch(folded(column.header))]
    dates = dates or [c for c in free if c.kind == "text" and TIME_NAME.fullmatch(folded(c.header))][:1]
    return [_with_clock(table, column, free) for column in dates]


def _with_clock(table: Table, column: Column, free: list[Column]) -> list[Column]:
    others = [other for other in free if other is not column]
    clocks = [other for other in others if other.kind == "clock"]
    if not clocks and column.kind == "date" and sum(c.kind == "number" for c in table.columns) > 1:
        clocks = [c for c in others if re.fullmatch(_PART_NAMES[3] + "|hhmm", folded(c.header))]
        clocks = [other for other in clocks if _as_clock(other) is not None]
    if len(clocks) != 1 or mask(pc.match_substring(_without_midnight(column), ":")).any():
        return [column]
    return [column, *clocks]


def _without_midnight(column: Column) -> pa.Array:
    """Parquet and databases write a bare date with a time of zero."""
    return pc.replace_substring_regex(pc.utf8_ltrim(column.cells, TYPED), r"[ T]00:00(:00(\.0+)?)?$", "")


def _as_clock(column: Column) -> pa.Array | None:
    """Times of day, from those, from whole hours, or from numbers such as 0630. None from anything else."""
    cells = pc.utf8_ltrim(column.cells, TYPED)
    if column.kind == "clock":
        return cells
    for pattern, spelt in (
        (r"^([01]?[0-9]|2[0-4])$", r"\1:00"),
        (r"^([01][0-9]|2[0-4])([0-5][0-9])$", r"\1:\2"),
    ):
        if mask(pc.match_substring_regex(cells, pattern)).all():
            return pc.replace_substring_regex(cells, pattern, spelt)
        cells = pc.utf8_lpad(cells, 4, "0")
    return None


def only_choice(choices: list[list[Column]]) -> list[Column]:
    """The one set of columns that looks like the time."""
    if len(choices) > 1:
        names = [columns[0].name for columns in choices]
        raise ValueError(
            f"{len(names)} columns hold dates ({listed(names)}): choose one, as in "
            f"{option('time_column', names[0])}"
        )
    return choices[0]


def read_stamps(table: Table, columns: list[Column], date_format: str | None) -> Times:
    """The stamps of one column, of a date and a time of day, or of year, month, day, hour and minute."""
    if len(columns) == 1:
        return read_times(columns[0].cells, table.line, date_format)
    timed = len(columns) == 2 and (columns[0].kind == "date" or columns[1].kind == "clock")
    if timed and (clock := _as_clock(columns[1])) is not None:
        day = _without_midnight(columns[0])
        joined = pc.utf8_rtrim(pc.binary_join_element_wise(day, clock, " "), " ")
        return read_times(pc.if_else(missing_cells(day), "", joined), table.line, date_format)
    if len(columns) > 6 or any(column.kind != "number" for column in columns):
        raise ValueError(
            f"{option('time_column')} takes one column; a date and a time of day; or numbers for year, "
            "month, day, hour, minute and second, in that order"
        )
    read = [read_numbers(column.cells, table.line, decimal=table.decimal or ".") for column in columns]
    parts = np.array([numbers.values for numbers in read])
    absent = np.isnan(parts).any(axis=0) & ~np.any([numbers.unreadable for numbers in read], axis=0)
    whole = ((parts % 1 == 0) & (parts >= 0) & (parts < 100_000)).all(axis=0)
    full = np.zeros((6, parts.shape[1]), np.int64)
    full[2] = 1
    full[: len(parts)] = np.where(whole, parts, 0)
    possible = whole & (full[3] <= 24) & (full[4] < 60) & (full[5] < 61)
    seconds = np.where(possible, 3600 * full[3] + 60 * full[4] + full[5], np.nan)
    stamps = from_parts(full[0], full[1], full[2], seconds)
    return Times(stamps, np.isnat(stamps) & ~absent)


def not_a_date(table: Table, columns: list[Column], positions: IntArray) -> ValueError:
    """The error for these unreadable stamps."""
    cell = " ".join(column.text(positions[0]) for column in columns)
    others = f" (nor are {positions.size - 1:,} more cells)" if positions.size > 1 else ""
    return ValueError(
        f"{quoted(cell)} in {table.line(positions[0])} of {quoted(columns[0].name)} is not a date{others}. "
        f"Correct it, or give its pattern, as in {option('date_format', '%d/%m/%Y %H.%M')}"
    )
