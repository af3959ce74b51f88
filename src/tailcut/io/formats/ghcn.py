"""The Global Historical Climatology Network's daily .dly files.

A line is one month of one element: the station (11 characters), year, month and element, then for each of 31
days a value (5 characters, -9999 for none) and flags of measurement, quality and source. Any flag of quality
means that the value failed a check.
"""

import calendar
import re

import numpy as np
import pyarrow as pa

from tailcut._wording import listed, option, quoted
from tailcut.io.formats.document import Document
from tailcut.io.formats.rows import Damaged
from tailcut.io.grid import check_size
from tailcut.io.table import Column, Flag, Table

TITLE = "GHCN-Daily"

_START = r"([A-Z]{2}[A-Z0-9_-]{9})([0-9]{4})(0[1-9]|1[0-2])([A-Z][A-Z0-9*]{3})"
_LINE = re.compile(_START + r"((?:[ 0-9-]{4}[0-9]...){31})")
_WIDTH = 269
_UNITS = {
    "PRCP|EVAP|MDPR|MDEV|WESD|WESF|THIC": "0.1 mm",
    "SNOW|SNWD": "mm",
    "TMAX|TMIN|TAVG|TOBS|MDTX|MDTN|MNPN|MXPN|S[NX][0-9]{2}": "0.1 °C",
    "AWND|WSF[125GIM]": "0.1 m/s",
}

Month = tuple[str, int, int]


def recognises(document: Document) -> bool:
    """Whether its first line starts with a station, a month and an element."""
    return document.starts(_START + r" ?-?[0-9]")


def read(document: Document) -> Table:
    """A row for each day, and a column for each element that was named; PRCP if none was."""
    elements = _elements(document)
    chosen = [name for name in elements if name.lower() in document.asked]
    unknown = [name for name in document.asked if name.upper() not in (*elements, "ID", "DATE", "3")]
    if unknown or not (chosen or "PRCP" in elements or len(elements) == 1):
        raise ValueError(
            f"this {TITLE} file has no element {(unknown or ['PRCP'])[0].upper()!r}: it holds "
            f"{listed(list(elements), 40)}. Choose one, as in {option('column', next(iter(elements)))}"
        )
    chosen = chosen or (["PRCP"] if "PRCP" in elements else list(elements))
    months = {month: line for name in reversed(chosen) for month, (line, _) in elements[name].items()}
    order = sorted(months)
    lengths = [calendar.monthrange(year or 4, month)[1] for _, year, month in order]
    check_size(sum(lengths), len(chosen) + 2)
    days = [(month, day) for month, length in zip(order, lengths, strict=True) for day in range(length)]

    def column(number: int, name: str, cells: list[str]) -> Column:
        return Column(number, name, pa.chunked_array([pa.array(cells, pa.string())]))

    station = column(1, "ID", [month[0] for month, _ in days])
    date = column(2, "DATE", [f"{year:04}-{month:02}-{day + 1:02}" for (_, year, month), day in days])
    table = Table([station, date], np.repeat([months[month] for month in order], lengths), " ")
    for name in chosen:
        fields = [elements[name].get(month, (0, ""))[1][8 * day : 8 * day + 8] for month, day in days]
        values = column(len(table.columns) + 1, name, [field[:5].strip() for field in fields])
        values.unit = next((unit for names, unit in _UNITS.items() if re.fullmatch(names, name)), "")
        values.codes = ("-9999",)
        values.flags = [
            Flag(np.array([field[6:7].isalnum() for field in fields]), "that failed a quality check")
        ]
        table.columns.append(values)
    table.station, table.time_columns = station, [date]
    table.variables = table.named("PRCP") or table.columns[2:]
    return table


def _elements(document: Document) -> dict[str, dict[Month, tuple[int, str]]]:
    """For each element and month, its line's number and its 31 fields."""
    elements: dict[str, dict[Month, tuple[int, str]]] = {}
    for number, line in document.lines():
        if not (line := line.strip('",;\t\n \ufeff')):
            continue
        # An editor may have trimmed the last day's empty flags.
        if not (found := _LINE.fullmatch(line.ljust(_WIDTH))):
            raise Damaged(f"line {number} is not a month of 31 fields in {_WIDTH} characters: {quoted(line)}")
        month = found[1], int(found[2]), int(found[3])
        if elements.setdefault(found[4], {}).setdefault(month, (number, found[5]))[1] != found[5]:
            raise Damaged(
                f"line {number} gives other values for the month of line {elements[found[4]][month][0]}"
            )
    if not elements:
        raise Damaged("it has no rows of data")
    return elements
