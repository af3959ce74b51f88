"""The Australian Bureau of Meteorology's files from Climate Data Online.

An empty cell is missing. A quality of N means not yet checked, and such values are kept. A value may have
gathered over several days, which the next column counts.
"""

from tailcut._wording import option
from tailcut.io.formats.document import Document
from tailcut.io.formats.rows import Damaged, unit_in_name
from tailcut.io.table import Flag, Table

TITLE = "BoM"

_HEADER = r"Product code (Bureau of Meteorology )?station number Year Month "


def recognises(document: Document) -> bool:
    """Whether its header starts with the product and the station."""
    return bool(document.search(_HEADER))


def read(document: Document) -> Table:
    """The one variable."""
    header = document.find(_HEADER, "a header that starts 'Product code'")
    table = document.table(header)
    table.station, table.time_columns = table.columns[1], table.named("Year|Month|Day")
    table.variables = table.columns[2 + len(table.time_columns) :][:1]
    if not table.variables:
        raise Damaged(f"line {header} names no variable")
    value = table.variables[0]
    unit_in_name(value)
    for quality in table.named("Quality"):
        value.flags.append(Flag(quality.matches("^[SW]$"), "flagged as suspect or wrong (S and W)"))
    for days in table.named("Period over which.*|Days of accumulation.*"):
        advice = option("where", f"{days.number}=1,")
        several = days.matches("^0*([2-9]|[1-9][0-9]+)$")
        value.flags.append(Flag(several, f"gathered over several days ({advice} drops them)", "warn"))
    return table
