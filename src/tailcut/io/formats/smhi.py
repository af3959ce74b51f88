"""The Swedish Meteorological and Hydrological Institute's files of weather, rivers and the sea.

Small tables of the station, the parameters with their units and the periods come first. A column Kvalitet
follows each variable: G is checked, Y suspect or aggregated, O unchecked. Remarks follow some rows.
"""

from itertools import pairwise, takewhile

from tailcut.io.formats.document import Document
from tailcut.io.formats.rows import check_cells
from tailcut.io.table import Flag, Table

TITLE = "SMHI"

_HEADER = r"(Fr\S+n )?Datum (Tid )?\((UTC|svensk).* Kvalitet"


def recognises(document: Document) -> bool:
    """Whether it has the institute's names for the time and the quality."""
    return bool(document.search(_HEADER))


def read(document: Document) -> Table:
    """Each variable, with its quality."""
    header = document.find(_HEADER, "a header with 'Datum' and 'Kvalitet'")
    table = document.table(header, remarks=True)
    table.time_columns = table.named("Representativt? .*") or [table.columns[0], *table.named(r"Tid \(.*")]
    above = takewhile(lambda row: row[0] < header, document.cells(1, str(table.separator)))
    units = {cells[0]: [cell for cell in cells if cell][-1] for _, cells in above if any(cells[1:])}
    for column, quality in pairwise(table.columns):
        if quality.header.lower() == "kvalitet":
            check_cells(table, quality, "[A-Z]?", "a quality code")
            column.unit = units.get(column.header, "")
            column.flags = [Flag(quality.matches("^[YR]$"), "flagged as suspect or aggregated (Y)")]
            table.variables.append(column)
    return table
