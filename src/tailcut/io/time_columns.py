"""Which columns of a table hold the time, and the stamps that they make together."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from tailcut._types import IntArray
from tailcut._wording import listed, option, quoted
from tailcut.io.dates import Build, Times, in_its_calendar, read_times
from tailcut.io.grid import TYPED, mask
from tailcut.io.kinds import TIME_NAME
from tailcut.io.numbers import missing_cells, read_numbers
from tailcut.io.table import Column, Table, folded, nor_others

_PART_NAMES = (
    "year|yr|yy|yyyy|jahr|jaar|ann[ée]e|a[ñn]o|anno|år",
    "month|mon?|mm|mnth|mth|monat|maand|mois|m[eê]s|mese|månad",
    "day|dy|dd|da|tag|dag|jour|d[ií]a|giorno",
    "hour|hr|hh|stunde|uur|heure|hora",
    "minute|min|mn|mi|mm",
)
_COMPACT_NAME = re.compile(r"(yyyy|jjjj|aaaa)mm((dd|tt|jj)(hh(mm|mi|mn)?(ss)?)?)?|ymd|(mess|obs)_?dat(um|e)")
_CLOCK_NAME = re.compile(_PART_NAMES[3] + "|hhmm|hrmn")


def named_time_columns(table: Table, name: str | int) -> list[Column]:
    """The column called `name`, or several, as in "date,time" and "year,month,day"."""
    try:
        column = table.find(name)
    except ValueError:
        if "," not in str(name):
            raise
        return [table.find(part.strip()) for part in str(name).split(",")]
    if table.time_columns[:1] == [column] and len(table.time_columns) <= 2:
        return table.time_columns
    return _with_clock(table, column, table.columns)


def likely_time_columns(table: Table, taken: list[Column]) -> list[list[Column]]:
    """Each column, or set of columns, that looks like the time."""
    if table.time_columns:
        return [table.time_columns]
    free = [column for column in table.columns if column not in taken]
    dates = [column for column in free if column.kind == "date"]
    numeric = [column for column in free if column.kind == "number"]
    if not dates and len(numeric) + len(taken) > 1:
        if len(parts := _parts(numeric)) >= 3:
            return [parts]
        dates = [column for column in numeric if _COMPACT_NAME.fullmatch(_bare(column))]
        dates = dates or [column for column in numeric if TIME_NAME.fullmatch(folded(column.header))]
    dates = dates or [c for c in free if c.kind == "text" and TIME_NAME.fullmatch(folded(c.header))][:1]
    return [_with_clock(table, column, free) for column in dates]


def year_column(table: Table, taken: list[Column]) -> Column | None:
    """The only column of years, in a table with no other dates."""
    found = [column for column in table.named(f"(water[ _]?)?({_PART_NAMES[0]})") if column not in taken]
    return found[0] if len(found) == 1 and not likely_time_columns(table, taken) else None


def _bare(column: Column) -> str:
    return folded(column.header).lstrip("#% ")


def _parts(numeric: list[Column]) -> list[Column]:
    """The columns of the year, month, day, hour and minute, as far as they go."""
    parts: list[Column] = []
    for pattern in _PART_NAMES:
        found = [c for c in numeric if c not in parts and re.fullmatch(pattern, _bare(c))]
        if len(parts) == 4:  # "mm" may as well be rain, and "min" a minimum
            found = [c for c in found if c.number == parts[3].number + 1 and c is not numeric[-1]]
            found = [c for c in found if c.matches(rf"^{TYPED}?[0-5]?[0-9]$").all()] or [
                c for c in numeric if _bare(c) in ("minute", "mn")
            ]
        if not found:
            break
        parts.append(found[0])
    return parts


def _holds_days(column: Column) -> bool:
    return column.kind == "date" or bool(column.matches(rf"^{TYPED}?[0-9]{{8}}$").mean() > 0.9)


def _with_clock(table: Table, column: Column, free: list[Column]) -> list[Column]:
    others = [other for other in free if other is not column]
    clocks = [other for other in others if other.kind == "clock"]
    if not clocks and _holds_days(column) and sum(c.kind == "number" for c in table.columns) > 1:
        clocks = [c for c in others if _CLOCK_NAME.fullmatch(folded(c.header))]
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
    date_format = date_format or table.date_order
    if len(columns) == 1:
        return read_times(columns[0].cells, table.line, date_format)
    timed = len(columns) == 2 and (_holds_days(columns[0]) or columns[1].kind == "clock")
    if timed and (clock := _as_clock(columns[1])) is not None:
        day = _without_midnight(columns[0])
        joined = pc.utf8_rtrim(pc.binary_join_element_wise(day, clock, " "), " ")
        return read_times(pc.if_else(missing_cells(day), "", joined), table.line, date_format)
    if timed:
        odd = ~columns[1].matches(rf"^{TYPED}?([01]?[0-9]|2[0-4])$|^[0-9]{{3,4}}$")
        at = int(odd.argmax() if odd.any() else (~columns[1].matches("^([01]?[0-9]|2[0-4])$")).argmax())
        raise ValueError(
            f"{quoted(columns[1].text(at))} in {table.line(at)} of {quoted(columns[1].name)} is not a time "
            "of day. Correct it"
        )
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

    def built(build: Build) -> Times:
        stamps = build(full[0], full[1], full[2], seconds)
        return Times(stamps, np.isnat(stamps) & ~absent)

    return in_its_calendar(built)


def not_a_date(
    table: Table, columns: list[Column], positions: IntArray, years_help: bool = False
) -> ValueError:
    """The error for these unreadable stamps. `years_help` if the run could do without dates, given that."""
    cell = " ".join(column.text(positions[0]) for column in columns)
    ways = ["Correct it"]
    # A pattern must fit every row, so it cannot help where some dates are fine as they are.
    if positions.size > 0.5 * table.lines.size and len(columns) <= 2:
        ways.append(f"give its pattern, as in {option('date_format', '%d/%m/%Y %H.%M')}")
    elif positions.size == 1 and len(columns) == 1:
        ways.append(
            f"drop its row with {option('where', f'{columns[0].header or columns[0].number}!={cell}')}"
        )
    if years_help:
        ways.append(f"give {option('years')}, so that no dates are needed")
    return ValueError(
        f"{quoted(cell)} in {table.line(positions[0])} of {quoted(columns[0].name)} is not a date"
        f"{nor_others(positions)}. " + ", or ".join(ways)
    )
