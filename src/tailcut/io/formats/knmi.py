"""The Royal Netherlands Meteorological Institute's daily, hourly and rain-gauge files.

The header follows a legend, and may be a comment. An empty cell is missing. Hours run from 1 to 24, and name
the end of the hour. In rain and sunshine, -1 stands for less than half of the least step.
"""

import re

from tailcut.io.formats.document import Document
from tailcut.io.formats.rows import needed
from tailcut.io.table import Flag, Table

TITLE = "KNMI"

_HEADER = r"#? ?STN YYYYMMDD \w"
_UNITS = {
    "RH|RHX|RD|EV24": "0.1 mm",
    "FHVEC|FG|FHX|FHN|FXX|FH|FF|FX": "0.1 m/s",
    "TG|TN|TX|T10N?|T|TD": "0.1 °C",
    "PG|PX|PN|P": "0.1 hPa",
    "SQ|DR": "0.1 h",
    "Q": "J/cm2",
    "UG|UX|UN|U|SP": "%",
    "DDVEC|DD": "degrees",
}


def recognises(document: Document) -> bool:
    """Whether its header starts with the station and the date."""
    return bool(document.search(_HEADER))


def read(document: Document) -> Table:
    """Every measurement."""
    table = document.table(document.find(_HEADER, "a header that starts 'STN,YYYYMMDD'"), remarks=True)
    table.station = needed(table, "STN")
    table.time_columns = [needed(table, "YYYYMMDD"), *table.named("HH?")[:1]]
    table.variables = [column for column in table.columns[1:] if column not in table.time_columns]
    for column in table.variables:
        legend = document.search(rf"#? ?{re.escape(column.header)} [=:] .*?\(in (?P<unit>[^)]+)\)")
        known = (unit for names, unit in _UNITS.items() if re.fullmatch(names, column.header))
        column.unit = next(known, legend["unit"] if legend else "")
    for column in table.named("RH|RHX|RD|SQ"):
        column.flags = [Flag(column.matches(r"^-1([.,]0*)?$"), "of -1, which stands for a trace", "zero")]
    # An error's example is the first, so that is rain if there is any.
    table.variables.sort(key=lambda column: column.header not in ("RH", "RD"))
    return table
