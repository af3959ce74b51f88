"""The CAMELS files of US catchments: streamflow, and the forcing's basin means. -999 is missing.

Streamflow has no header: gauge, year, month, day, cubic feet a second, and the USGS's code, or M for missing.
Forcing has its latitude, elevation and area above the names, which hold the units.
"""

from tailcut.io.formats.document import Document
from tailcut.io.formats.rows import build_table, check_cells, unit_in_name
from tailcut.io.table import Flag, Table

TITLE = "CAMELS"

_FORCING = r"Year Mnth Day Hr \w|dayl\(s\) prcp\(mm/day\) srad"
_TIME = ["Year", "Mnth", "Day", "Hr"]
_FLOW = r"[0-9]{7,9} (19|20)[0-9]{2} [01]?[0-9] [0-3]?[0-9] -?[0-9]+([. ][0-9]+)? [AMP](:\S+)?(\n|$)"


def recognises(document: Document) -> bool:
    """Whether it has the forcing's header, or starts with a row of streamflow."""
    return bool(document.search(_FORCING)) or document.starts(_FLOW)


def read(document: Document) -> Table:
    """The flow, or each variable of the forcing."""
    if document.search(_FORCING):
        rows = document.spaced(document.find(_FORCING, "the forcing's header"))
        names = next(rows)[1]
        # A few of the published files lack the names of the time's parts.
        table = build_table(_TIME * names[0].startswith("dayl") + names, rows)
        table.time_columns, table.variables = table.columns[:3], table.columns[4:]
        # An error's example is the first, so that is rain.
        table.variables.sort(key=lambda column: not column.header.lower().startswith("prcp"))
    else:
        table = build_table(["gauge", "year", "month", "day", "flow", "flag"], document.words(1))
        table.station, *table.time_columns, flow, flag = table.columns
        check_cells(table, table.time_columns[0], "[0-9]{4}", "a year")
        flow.unit, flow.other_names, table.variables = "ft3/s", ("discharge", "streamflow"), [flow]
        flow.flags = [Flag(flag.matches("^M$"), "flagged as missing (M)", "missing")]
    for column in table.variables:
        unit_in_name(column)
        column.codes = ("-999",)
    return table
