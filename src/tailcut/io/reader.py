"""From a table to the series that is analysed."""

import warnings
from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from tailcut._types import BoolArray, IntArray
from tailcut._wording import count, listed, option
from tailcut.errors import TailcutWarning
from tailcut.io.conditions import Condition, as_conditions
from tailcut.io.dates import Times
from tailcut.io.formats import FormatName
from tailcut.io.record import Record as Record
from tailcut.io.record import Sampling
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


class Reading:
    """A table's values, times and groups. A cell that cannot be read spoils only its own group.

    Parameters
    ----------
    table : Table
        The file's table, which gains the notes and warnings.
    column, time_column, by, date_format
        As in `read_data`.
    needed : bool
        Whether the run needs dates. If not, and none are asked for, dates that cannot be read are noted.
    where : sequence of Condition
        What a row must meet to be used.
    for_length : bool
        Whether the dates are needed only for the record's length, so that giving it is a way round them.
    covariate : str or int, optional
        A column of numbers to read beside the values. It may be one of the time's columns too.
    """

    def __init__(
        self,
        table: Table,
        column: str | int | None = None,
        time_column: str | int | None = None,
        by: str | int | None = None,
        date_format: str | None = None,
        needed: bool = True,
        *,
        where: Sequence[Condition] = (),
        for_length: bool = False,
        covariate: str | int | None = None,
    ) -> None:
        self.table = table
        self.by = None if by is None else table.find(by)
        taken = [c for c in (self.by, None if column is None else table.find(column)) if c is not None]
        if time_column is None:
            choices = likely_time_columns(table, taken)
        else:
            choices = [named_time_columns(table, time_column)]
        self._covariate = None if covariate is None else table.find(covariate)
        taken += [c for choice in choices for c in choice] + ([self._covariate] if self._covariate else [])
        self.column = table.value_column(column, taken, where)
        if self.column is self._covariate:
            raise ValueError(f"{self.column.name!r} cannot hold both the values and their covariate")
        if self.column is self.by or any(self.column in choice for choice in choices):
            raise ValueError(f"{self.column.name!r} cannot hold both the values and their times or groups")
        meets = rows_that_meet(table, where)
        self._numbers = table.numbers(self.column, meets)
        self._along = None if self._covariate is None else table.numbers(self._covariate, meets)
        self.kept = ~find_totals(table, self.column, self._numbers.values)
        self._time_columns: list[Column] = []
        self._times: Times | None = None
        # An agency's own dates can always be read, unless the file is damaged.
        insisted = time_column is not None or date_format is not None or table.format is not None
        self._years_help = for_length and not insisted
        if choices:
            self._read_times(choices, date_format, needed or insisted)
        elif date_format is not None:
            raise ValueError(
                f"found no column of dates for {option('date_format')}: give {option('time_column')}"
            )
        self.kept &= meets | self._breaks_in_series(meets)
        self._warn_of_stations(meets)
        groups = {} if self.by is None else table.groups(self.by)
        used = self.kept & meets
        self.groups = {label: rows for label, rows in groups.items() if used[rows].any()}
        if self.by is not None:
            self.kept &= np.isin(np.arange(used.size), np.concatenate(list(self.groups.values())))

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

    def _breaks_in_series(self, meets: BoolArray) -> BoolArray:
        """The rows that `where` leaves as missing values, since each is a step of a series with no value.

        The others go altogether: those of another station, and the unwanted members of a list of events.
        """
        if self._times is None or meets.all():
            return ~meets
        stamps = self._times.stamps
        own = stamps[meets & ~np.isnat(stamps)]
        steps = np.diff(np.unique(stamps[~np.isnat(stamps)])) / np.timedelta64(1, "s")
        if not own.size or not steps.size or np.mean(np.abs(steps / np.median(steps) - 1) < 0.12) < 0.6:
            return np.zeros(meets.size, bool)
        return ~np.isin(stamps, own) & (stamps > own.min()) & (stamps < own.max())

    def _warn_of_stations(self, meets: BoolArray) -> None:
        station = self.table.station
        if station is None or station is self.by:
            return
        if len(labels := station.cells.filter(meets).unique().to_pylist()) > 1:
            self.table.warnings.append(
                f"The file holds {len(labels):,} stations ({listed(labels, 4)}), whose values were pooled. "
                f"Give {option('by', station.name)}, or {option('where', f'{station.name}={labels[0]}')}."
            )

    def record(self, rows: IntArray | None = None) -> Record:
        """The series in these rows, or in all."""
        rows = np.flatnonzero(self.kept) if rows is None else rows[self.kept[rows]]
        if (bad := rows[self._numbers.unreadable[rows]]).size:
            raise self.table.not_a_number(self.column, bad)
        stamps, sampling = None, self.table.sampling
        if self._times is not None:
            stamps, sampling = self._times.stamps, replace(sampling, calendar=self._times.calendar)
            if (bad := rows[self._times.unreadable[rows] & ~np.isnan(self._numbers.values[rows])]).size:
                raise not_a_date(self.table, self._time_columns, bad, self._years_help)
        name = self.column.header or "value"
        record = Record(self._numbers.values, stamps, name, self.column.unit, sampling)
        if self._covariate is not None and self._along is not None:
            if (bad := rows[self._along.unreadable[rows]]).size:
                if self._covariate.kind == "date":
                    raise ValueError(f"{self._covariate.name!r} holds dates: give {option('trend', True)}")
                raise self.table.not_a_number(self._covariate, bad)
            record = replace(record, covariate=self._along.values, covariate_name=self._covariate.name)
        return record.take(rows)


def rows_that_meet(table: Table, where: Sequence[Condition]) -> BoolArray:
    """The rows that meet every condition. The table gets a note of how many do not."""
    meets = np.ones(table.lines.size, bool)
    for condition in where:
        meets &= condition.holds(table)
    if where:
        conditions = " and ".join(map(str, where))
        if not meets.any():
            raise ValueError(f"no row has {conditions}")
        table.notes.append(
            f"Kept the rows with {conditions}, and dropped {count(int((~meets).sum()), 'row')}."
        )
    return meets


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
    format: FormatName | None = None,
    where: str | Sequence[str] | None = None,
    keep_flagged: bool = False,
) -> "pd.Series":
    """One column of an agency's file, or of a CSV, TSV, text, Excel or Parquet file, ready for `analyse`.

    Parameters
    ----------
    source : path or open file
        The file. Its contents say what kind it is.
    column, time_column, by : str or int, optional
        A name, in any letter case, or a number from 1. By default the format's own variable or the only
        numeric column, and the only column of dates. `time_column` may name several: "year,month,day".
    missing : number, str or list of them
        Codes that stand for no value, such as -999.
    decimal : {".", ","}, optional
        The decimal mark.
    date_format : str, optional
        "dmy", "mdy", "ymd", "year", "excel", "unix", "unix-ms", or a pattern for `strptime`.
    separator : str, optional
        One character, "tab", "space" or "none".
    encoding : str, optional
        The name of a text encoding.
    sheet : str or int, optional
        A workbook's sheet, by name or by number from 1.
    header_line : int, optional
        The line of the column names, from 1; 0 if there is none.
    format : str, optional
        An agency's format, such as "usgs", or "table" for none. By default the contents say which.
    where : str or list of str, optional
        Conditions that a row must meet, such as "flag=0", "quality!=bad,poor" or "flag<3".
    keep_flagged : bool
        Keep the values that the agency calls suspect or not to be used.

    Returns
    -------
    pandas.Series
        In the file's order, with NaN for each missing or dropped value, and indexed by the time stamps if the
        file has any. With `by`, the index has a first level for the group, as `analyse_groups` expects.
        `attrs` holds the `unit`, the `notes` on how the file was read and, where the file states the kind of
        record or its period, the `sampling` that `analyse` then uses.

    Raises
    ------
    ValueError
        If the file is damaged, with the line; or ambiguous, with the keyword that settles it.

    Examples
    --------
    >>> import io, tailcut
    >>> file = io.StringIO("date,flow,flag\\n2001-01-01,4.5,ok\\n2001-01-02,880,bad\\n2001-01-03,5.25,ok\\n")
    >>> tailcut.read_data(file, where="flag=ok").tolist()
    [4.5, nan, 5.25]
    """
    import pandas as pd

    conditions = as_conditions(where)
    table = read_table(
        source,
        separator=separator,
        decimal=decimal,
        encoding=encoding,
        sheet=sheet,
        header_line=header_line,
        missing=missing,
        names=(column, time_column, by, *(condition.column for condition in conditions)),
        format=format,
        keep_flagged=keep_flagged,
    )
    reading = Reading(table, column, time_column, by, date_format, where=conditions)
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
    series.attrs.update(unit=record.unit, notes=[*map(str, table.notes)])
    if record.sampling != Sampling():
        # The count shows whether the Series has since been cut, so that its period no longer holds.
        series.attrs["sampling"] = asdict(record.sampling) | {"count": int(series.count())}
    return series
