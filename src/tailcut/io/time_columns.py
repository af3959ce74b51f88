"""Which columns of a table hold the time, and the stamps that they make together."""

import re

import numpy as np
import pyarrow.compute as pc

from tailcut._types import IntArray
from tailcut._wording import listed, option, quoted
from tailcut.io.dates import Times, from_parts, read_times
from tailcut.io.grid import TYPED
from tailcut.io.numbers import missing_cells, read_numbers
from tailcut.io.table import Column, Table, folded

_TIME_NAME = re.compile(r"date|datum|fecha|date[ _]?time|time[ _]?stamp|time")
_PART_NAMES = ("year|yr|yy|yyyy", "month|mon?|mm", "day|dy|dd", "hour|hr|hh", "minute|min|mn")


def named_time_columns(table: Table, name: str | int) -> list[Column]:
    """The column called `name`, or several, as in "date,time" and "year,month,day"."""
    try:
        return _with_clock(table, table.find(name))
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
        dates = [column for column in numeric if _TIME_NAME.fullmatch(folded(column.header))]
    dates = dates or [c for c in free if c.kind == "text" and _TIME_NAME.fullmatch(folded(c.header))][:1]
    return [_with_clock(table, column) for column in dates]


def _with_clock(table: Table, column: Column) -> list[Column]:
    clocks = [other for other in table.columns if other.kind == "clock" and other is not column]
    return [column, *clocks] if len(clocks) == 1 and ":" not in column.text(0) else [column]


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
    if len(columns) == 2 and columns[1].kind == "clock":
        day, clock = (pc.utf8_ltrim(column.cells, TYPED) for column in columns)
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
