"""From a table to the series that is analysed."""

import warnings
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from tailcut._types import FloatArray, IntArray
from tailcut._wording import option
from tailcut.errors import TailcutWarning
from tailcut.io.dates import TimeArray, Times
from tailcut.io.sources import Source, read_table
from tailcut.io.table import Column, Table
from tailcut.io.time_columns import (
    likely_time_columns,
    named_time_columns,
    not_a_date,
    only_choice,
    read_stamps,
)
from tailcut.io.totals import find_totals

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class Record:
    """One series in the file's order, with NaN and NaT where a value or its time is missing."""

    values: FloatArray
    times: TimeArray | None = None
    name: str = "value"
    unit: str = ""

    def take(self, rows: IntArray) -> "Record":
        """These rows alone."""
        return replace(self, values=self.values[rows], times=None if self.times is None else self.times[rows])


class Reading:
    """A table's values, times and groups. A cell that cannot be read spoils only its own group.

    Dates that are neither asked for nor `needed` are used if they can be read, and otherwise noted.
    """

    def __init__(
        self,
        table: Table,
        column: str | int | None = None,
        time_column: str | int | None = None,
        by: str | int | None = None,
        date_format: str | None = None,
        needed: bool = True,
    ) -> None:
        self.table = table
        self.by = None if by is None else table.find(by)
        taken = [c for c in (self.by, None if column is None else table.find(column)) if c is not None]
        if time_column is None:
            choices = likely_time_columns(table, taken)
        else:
            choices = [named_time_columns(table, time_column)]
        self.column = table.value_column(column, [*taken, *(c for choice in choices for c in choice)])
        if self.column is self.by or any(self.column in choice for choice in choices):
            raise ValueError(f"{self.column.name!r} cannot hold both the values and their times or groups")
        self._numbers = table.numbers(self.column)
        self.kept = ~find_totals(table, self.column, self._numbers.values)
        self._time_columns: list[Column] = []
        self._times: Times | None = None
        if choices:
            self._read_times(
                choices, date_format, needed or time_column is not None or date_format is not None
            )
        elif date_format is not None:
            raise ValueError(
                f"found no column of dates for {option('date_format')}: give {option('time_column')}"
            )
        groups = {} if self.by is None else table.groups(self.by)
        self.groups = {label: rows for label, rows in groups.items() if self.kept[rows].any()}

    def _read_times(self, choices: list[list[Column]], date_format: str | None, needed: bool) -> None:
        try:
            columns = only_choice(choices)
            times = read_stamps(self.table, columns, date_format)
        except ValueError as error:
            if needed:
                raise
            self.table.notes.append(f"The dates are not needed, and were not used: {error}.")
            return
        lost = np.isnat(times.stamps) & ~np.isnan(self._numbers.values) & self.kept
        if not needed and lost.any():
            # A few rows without a date, among many with one, may be no data at all.
            (self.table.warnings if lost.mean() < 0.5 else self.table.notes).append(
                "The dates are not needed, and were not used, so values without one were kept: "
                f"{not_a_date(self.table, columns, np.flatnonzero(lost))}."
            )
            return
        self._time_columns, self._times = columns, times
        self.table.notes += times.notes

    def record(self, rows: IntArray | None = None) -> Record:
        """The series in these rows, or in all."""
        rows = np.flatnonzero(self.kept) if rows is None else rows[self.kept[rows]]
        if (bad := rows[self._numbers.unreadable[rows]]).size:
            raise self.table.not_a_number(self.column, bad)
        stamps = None
        if self._times is not None:
            stamps = self._times.stamps
            if (bad := rows[self._times.unreadable[rows] & ~np.isnan(self._numbers.values[rows])]).size:
                raise not_a_date(self.table, self._time_columns, bad)
        name = self.column.header or "value"
        return Record(self._numbers.values, stamps, name, self.column.unit).take(rows)


def read_data(
    source: Source,
    column: str | int | None = None,
    *,
    time_column: str | int | None = None,
    by: str | int | None = None,
    missing: Any = (),
    decimal: str | None = None,
    date_format: str | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    header_line: int | None = None,
) -> "pd.Series":
    """One column of a CSV, TSV, text, Excel or Parquet file, ready for `analyse`.

    The Series is in the file's order, with NaN for each missing value, and is indexed by the time stamps if
    the file has any. With `by`, the index has a first level for the group, as `analyse_groups` expects.
    `attrs["notes"]` says how the file was read. Whatever is ambiguous raises a `ValueError` that names the
    keyword that settles it.

    Parameters
    ----------
    source : a path or an open file.
    column, time_column, by : a name, in any letter case, or a number from 1. By default the only numeric
        column, and the only column of dates. `time_column` may name several, as in "year,month,day".
    missing : a code, or a list of codes, that stands for no value, such as -999.
    decimal : "." or ",".
    date_format : "dmy", "mdy", "ymd", "year", "excel", "unix", "unix-ms", or a pattern for `strptime`.
    separator : one character, "tab", "space" or "none".
    encoding : the name of a text encoding.
    sheet : a workbook's sheet, by name or by number from 1.
    header_line : the line of the column names, from 1; 0 if there is none.
    """
    import pandas as pd

    table = read_table(
        source,
        separator=separator,
        decimal=decimal,
        encoding=encoding,
        sheet=sheet,
        header_line=header_line,
        missing=missing,
        names=(column, time_column, by),
    )
    reading = Reading(table, column, time_column, by, date_format)
    record = reading.record()
    index = pd.RangeIndex(record.values.size) if record.times is None else pd.Index(record.times, name="time")
    if reading.by is not None:
        labels = np.empty(reading.kept.size, object)
        for label, rows in reading.groups.items():
            labels[rows] = label
        index = pd.MultiIndex.from_arrays([labels[reading.kept], index], names=[reading.by.name, index.name])
    for message in table.warnings:
        warnings.warn(message, TailcutWarning, stacklevel=2)
    series = pd.Series(record.values, index=index, name=record.name)
    series.attrs.update(unit=record.unit, notes=list(table.notes))
    return series
