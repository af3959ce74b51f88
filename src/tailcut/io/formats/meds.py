"""The tide gauges of Canada's Marine Environmental Data Section, in metres.

Details of the station stand above the header. Each row ends in a comma, and a missing reading has no row.
"""

from tailcut.io.formats.document import Document
from tailcut.io.formats.rows import unit_in_name
from tailcut.io.table import Table

TITLE = "MEDS"

_HEADER = r"Obs_date SLEV"
_DETAILS = ("station_", "latitude_", "longitude_", "datum", "time_zone", "slev=")


def recognises(document: Document) -> bool:
    """Whether it has the section's header."""
    return bool(document.search(_HEADER))


def read(document: Document) -> Table:
    """The sea level. Downloads may be joined into one file."""
    header = document.find(_HEADER, "a header that starts 'Obs_date,SLEV'")
    table = document.table(header, skip=lambda cells: cells[0].lower().startswith(_DETAILS))
    table.time_columns, table.variables = table.columns[:1], table.columns[1:2]
    level = table.variables[0]
    unit_in_name(level)
    level.unit, level.other_names = level.unit or "m", (*level.other_names, "sea level")
    return table
