"""The University of Hawaii Sea Level Center's files, in millimetres.

The CSV files have no header: year, month, day, hour (in hourly files) and level, with -32767 for none. The
older .dat files have a header for each year, and twelve hours to a line in fields of five, 9999 for none.
"""

import re
from collections.abc import Iterator
from itertools import pairwise

from tailcut._wording import quoted
from tailcut.io.formats.document import Document
from tailcut.io.formats.rows import Damaged, build_table, check_cells
from tailcut.io.grid import Row
from tailcut.io.table import Table

TITLE = "UHSLC"

_CSV_ROW = re.compile(
    r"(?:1[89]|20)[0-9]{2} (?:[1-9]|1[0-2]) (?:[1-9]|[12][0-9]|3[01])( 1?[0-9]| 2[0-3])? (-?[0-9]+)"
)
_DAT_HEADER = r"[0-9]{3}.*(LAT=.*LONG=|[0-9]{4} [0-9]{4,5}[NS] [0-9]{5,6}[EW] .* MM$)"
_DAT_ROW = re.compile(r"[0-9]{3}.{8}([0-9]{4})([ 0-9][0-9])([ 0-9][0-9])([12])((?:[ 0-9-]{4}[0-9]){12})")
_NULL = "-32767"


def recognises(document: Document) -> bool:
    """Whether it has the .dat header, or the CSV's bare rows with its null or with hours of a tide."""
    if document.starts(_DAT_HEADER):
        return True
    rows = [_CSV_ROW.fullmatch(line) for line in document.head.split("\n") if line]
    found = [row for row in rows if row]
    if len(found) < max(0.9 * len(rows), 2) or not rows[0]:
        return False
    if any(row[2] == _NULL for row in found):
        return True
    hourly = sum(bool(a[1] and b[1]) and (int(b[1]) - int(a[1])) % 24 == 1 for a, b in pairwise(found))
    return hourly > 0.9 * (len(found) - 1) and sorted(int(row[2]) for row in found)[len(found) // 2] > 100


def read(document: Document) -> Table:
    """The sea level."""
    fixed = document.starts(_DAT_HEADER)
    hourly = fixed or len(next(document.words(1), (0, []))[1]) != 4
    names = ["year", "month", "day", *["hour"] * hourly, "sea level"]
    table = build_table(names, _hours(document) if fixed else document.words(1))
    *table.time_columns, level = table.columns
    check_cells(table, table.columns[0], "[0-9]{4}", "a year")
    table.variables = [level]
    level.unit, level.codes, level.other_names = "mm", ("9999",) if fixed else (_NULL,), ("sea_level",)
    return table


def _hours(document: Document) -> Iterator[Row]:
    for number, line in document.lines():
        line = line.strip('",;\t\n\ufeff').rstrip()
        if found := _DAT_ROW.fullmatch(line):
            year, month, day, half, fields = found.groups()
            for hour in range(12):
                yield (
                    number,
                    [year, month, day, str(12 * (half == "2") + hour), fields[5 * hour : 5 * hour + 5]],
                )
        elif line.strip("9 ") and not re.match(_DAT_HEADER, " ".join(line.split())):
            raise Damaged(f"line {number} is neither a year's header nor twelve hours: {quoted(line)}")
