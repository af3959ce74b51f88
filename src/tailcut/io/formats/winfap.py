"""WINFAP's annual maxima (.AM) and peaks over a threshold (.PT), from the UK's National River Flow Archive.

Sections run from a name in square brackets to [END]. A row of values is a date, a flow and perhaps a stage.
Gaps and rejected periods give their first and last day; rejected years, their first and last water year.
"""

import numpy as np
import pyarrow as pa

from tailcut._types import BoolArray
from tailcut.io.calendar import split_date
from tailcut.io.dates import TimeArray, read_times
from tailcut.io.formats.document import Document
from tailcut.io.formats.rows import Damaged, build_table
from tailcut.io.grid import Row, shown
from tailcut.io.record import Sampling, Span
from tailcut.io.table import Flag, Table

TITLE = "WINFAP"

_SECTION = r"\[(AM|POT) (Details|Values)\]"
_VALUES = r"\[(AM|POT) Values\]"


def recognises(document: Document) -> bool:
    """Whether it has a section of annual maxima or of peaks."""
    return bool(document.search(_SECTION))


def read(document: Document) -> Table:
    """The values, with rejected ones flagged, and the stated period of a list of peaks."""
    first = document.find(_SECTION, "a section such as [AM Values]")
    values = document.find(_VALUES, "a section of values") if document.search(_VALUES) else first
    separator = document.separator(values + 1)
    sections = _sections(document, separator)
    annual = "am values" in sections
    if not annual and "pot values" not in sections:
        raise Damaged(f"no section of values follows line {first}")
    rows = sections["am values" if annual else "pot values"]
    table = build_table(["Date", "Flow", "Stage"], rows, separator, fewest=2)
    date, flow, stage = table.columns
    table.time_columns, table.variables, table.date_order = [date], [flow], "dmy"
    flow.unit, stage.unit = "m3/s", "m"
    stamps = read_times(date.cells, table.line, "dmy").stamps
    if annual:
        table.sampling = Sampling("annual_maxima")
        rejected = Flag(_in_rejected_years(stamps, sections), "in years that the archive rejects")
    else:
        periods = [_span(row) for row in sections.get("pot rejected", [])]
        gaps = [_span(row) for row in sections.get("pot gaps", [])] + (
            [] if document.keep_flagged else periods
        )
        stated = [
            (line, cells[1:])
            for line, cells in sections.get("pot details", [])
            if "period" in cells[0].lower()
        ]
        table.sampling = Sampling("peaks", _span(stated[0]) if stated else None, tuple(gaps))
        rejected = Flag(_within(stamps, periods), "in periods that the archive rejects")
        _check_period(table, stamps)
    for column in (flow, stage):
        column.codes = ("-9999", "-999", "-999.999", "-9.999")
        column.flags.insert(0, rejected)
    return table


def _sections(document: Document, separator: str) -> dict[str, list[Row]]:
    sections: dict[str, list[Row]] = {}
    name, opened = None, 0
    for line, cells in document.cells(1, separator):
        cells = [cell.strip() for cell in cells]
        if not cells[0].startswith("["):
            if name is not None:
                sections[name].append((line, cells))
            elif sections and any(character.isdigit() for character in cells[0]):
                raise Damaged(f"line {line} lies outside any section: {shown(cells)}")
            continue
        name, opened = cells[0].strip("[]").lower(), line
        if name == "end":
            name = None
        elif sections.setdefault(name, []):
            raise Damaged(
                f"line {line} opens {cells[0]} a second time, as if two stations' files were joined"
            )
    if name is not None:
        raise Damaged(f"the section that opens in line {opened} has no [END], so the file was cut short")
    return sections


def _span(row: Row) -> Span:
    line, cells = row[0], [cell for cell in row[1] if cell]
    days = read_times(pa.array(cells, pa.string()), lambda _: f"line {line}", "dmy").stamps.astype("M8[D]")
    if days.size != 2 or not days[0] <= days[1]:
        raise Damaged(f"line {line} is not a first and a last date: {shown(cells)}")
    return str(days[0]), str(days[1] + 1)


def _within(stamps: TimeArray, spans: list[Span]) -> BoolArray:
    starts, ends = (np.sort(days) for days in np.array(spans, "datetime64[us]").reshape(-1, 2).T)
    return np.searchsorted(starts, stamps, "right") > np.searchsorted(ends, stamps, "right")


def _check_period(table: Table, stamps: TimeArray) -> None:
    if table.sampling.period is not None:
        outside = ~_within(stamps, [table.sampling.period]) & ~np.isnat(stamps)
        for column in table.columns[1:]:
            column.flags.append(Flag(outside, "from outside the stated record period", "warn"))


def _in_rejected_years(stamps: TimeArray, sections: dict[str, list[Row]]) -> BoolArray:
    """A water year has the number of the year in which it starts, at 09:00 on the first of its month."""
    details = [cell for _, cells in sections.get("am details", []) for cell in cells if cell]
    named = split_date(f"{details[-1].lower()} 2000") if details else None
    month = named.second if named else 1 if "calendar" in " ".join(details).lower() else 10
    days = stamps.astype("datetime64[D]")
    shifted = np.where((stamps == days) | (month == 1), stamps, stamps - np.timedelta64(9, "h"))
    years = (shifted.astype("datetime64[M]") - (month - 1)).astype("datetime64[Y]").astype(np.int64) + 1970
    # Without its time, a flood on the first day is known to be last year's if this year has another.
    first_day = (days == days.astype("datetime64[M]")) & (
        days.astype("datetime64[M]").astype(int) % 12 == month - 1
    )
    years[:-1] -= first_day[:-1] & (years[:-1] == years[1:])
    rejected = np.zeros(stamps.size, bool)
    for line, cells in sections.get("am rejected", []):
        cells = [cell for cell in cells if cell]
        if not all(cell.isdecimal() and len(cell) == 4 for cell in cells):
            raise Damaged(f"line {line} is not a first and a last rejected year: {shown(cells)}")
        for j in range(0, len(cells), 2):
            rejected |= (years >= int(cells[j])) & (years <= int(cells[j : j + 2][-1]))
    return rejected
