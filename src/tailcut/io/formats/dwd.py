"""The German Weather Service's "produkt" files, from its Climate Data Center.

-999 is missing, and each row may end in "eor". The QN columns say how thoroughly a value was checked, not
that it is suspect. The units are in another file of the download, so those of the usual columns stand here.
"""

import re

from tailcut.io.formats.document import Document
from tailcut.io.formats.rows import needed
from tailcut.io.table import Table

TITLE = "DWD"

_HEADER = r"(\w+ )*MESS_DATUM\w*( \S+)*$"
_NO_VARIABLE = r"STATIONS_ID|MESS_DATUM.*|QN.*|QUALITAETS_.*|STRUKTUR_VERSION|eor"
_UNITS = {
    "RSK?|R1|RWS_10|RS_0[15]|(MO|JA)_RR|(JA_)?MX_RS|NIEDERSCHLAGSHOEHE": "mm",
    "FX|FM|F|FF|FX_911|F[FXN]_10|FMX_10|(JA_)?MX_FX|WINDGESCHWINDIGKEIT|WINDSPITZE_MAXIMUM": "m/s",
    "T[MXNG]K|TT_TU|TT|TD|T[TXND]_10|(JA_)?MX_T[XN]|LUFTTEMPERATUR.*": "°C",
    "SHK_TAG|N?SH_TAG|SCHNEEHOEHE": "cm",
    "PM|VPM|P0?|PP_10": "hPa",
    "UPM|RF_TU|RF_10": "%",
    "SDK": "h",
}


def recognises(document: Document) -> bool:
    """Whether its header has the service's name for the date."""
    return bool(document.search(_HEADER))


def read(document: Document) -> Table:
    """Every measurement."""
    table = document.table(document.find(_HEADER, "a header with 'MESS_DATUM'"))
    table.station = next(iter(table.named("STATIONS_ID")), None)
    table.time_columns = [needed(table, "MESS_DATUM.*")]
    table.variables = [column for column in table.columns if column not in table.named(_NO_VARIABLE)]
    for column in table.variables:
        column.codes = ("-999", "-9999")
        column.unit = next(
            (u for names, u in _UNITS.items() if re.fullmatch(names, column.header.upper())), ""
        )
    return table
