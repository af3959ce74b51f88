"""The European Climate Assessment & Dataset's daily series.

A legend gives the unit. Each element has a column of quality codes: 0 valid, 1 suspect, 9 missing.
"""

import html

from tailcut.io.formats.document import Document
from tailcut.io.formats.rows import check_cells, needed
from tailcut.io.table import Flag, Table

TITLE = "ECA&D"

_ELEMENTS = "RR|TG|TN|TX|PP|SD|SS|FG|FX|CC|HU|DD|QQ"
_HEADER = rf"(?-i:(?=.*\bDATE\b)(?=.*\bQ_(?P<element>{_ELEMENTS})\b).*\b(?P=element)\b)"
_UNITS = {"RR": "0.1 mm", "PP": "0.1 hPa", "SD": "cm", "SS": "0.1 h", "FG": "0.1 m/s", "FX": "0.1 m/s"}
_UNITS |= dict.fromkeys(("TG", "TN", "TX"), "0.1 °C")


def recognises(document: Document) -> bool:
    """Whether a line names DATE, an element and that element's quality."""
    return bool(document.search(_HEADER))


def read(document: Document) -> Table:
    """The element."""
    table = document.table(document.find(_HEADER, "a header such as 'STAID, SOUID, DATE, RR, Q_RR'"))
    table.time_columns = [needed(table, "DATE")]
    table.station = next(iter(table.named("STAID")), None)
    for quality in table.named(f"Q_({_ELEMENTS})"):
        check_cells(table, quality, r"[019](\.0)?", "a quality code: 0, 1 or 9")
        column = needed(table, quality.header[2:])
        legend = document.search(rf"[0-9 -]+{column.header} ?: .* in (?P<unit>.+)")
        column.unit = _UNITS.get(column.header) or (html.unescape(legend["unit"]) if legend else "")
        column.codes = ("-9999",)
        column.flags = [
            Flag(quality.matches("9"), f"flagged as missing ({quality.header} is 9)", "missing"),
            Flag(quality.matches("1"), f"flagged as suspect ({quality.header} is 1)"),
        ]
        table.variables.append(column)
    return table
