"""The UK National River Flow Archive's CSV files: a series under lines of details, and a list of peaks.

The details are triples such as "dataType,units,m3/s". The list of peaks, which comes with WINFAP's files,
states no record period.
"""

from tailcut._wording import option
from tailcut.io.formats.document import Document
from tailcut.io.formats.rows import build_table, needed, unit_in_name
from tailcut.io.record import Sampling
from tailcut.io.table import Flag, Table

TITLE = "NRFA"

_PEAKS = r"DATE STAGE \(m\) FLOW \("
_DETAIL = r"dataType (id|name|parameter|units) "


def recognises(document: Document) -> bool:
    """Whether it has either header."""
    return bool(document.search(_PEAKS) or document.search(_DETAIL))


def read(document: Document) -> Table:
    """The flows, or whatever else the details name."""
    return _peaks(document) if document.search(_PEAKS) else _series(document)


def _series(document: Document) -> Table:
    def detail(name: str) -> str:
        found = document.search(rf"dataType {name} (?P<text>.+)")
        return found["text"] if found else ""

    separator = document.separator(document.find(_DETAIL, "a line such as 'dataType,id,gdf'"))
    if document.search("data last "):
        start = document.find("data last ", "") + 1
    else:
        start = document.find(r"[0-9]{1,4}[-/.][0-9]", "a row with a date")
    names = ["Date", detail("parameter") or "Flow", "Flag"]
    table = build_table(names, document.cells(start, separator), separator, fewest=1, remarks=True)
    date, value, flag = table.columns
    table.time_columns, table.variables = [date], [value]
    value.unit, value.other_names = detail("units"), (detail("id"), detail("name"))
    value.flags = [Flag(flag.matches("^M$"), "flagged as missing", "missing")]
    if detail("id").startswith(("amax", "pot")):
        table.sampling = Sampling("annual_maxima" if detail("id").startswith("amax") else "peaks")
    return table


def _peaks(document: Document) -> Table:
    table = document.table(document.find(_PEAKS, ""), fewest=3)
    flow, stage = needed(table, "FLOW.*"), needed(table, "STAGE.*")
    table.time_columns, table.variables, table.date_order = table.columns[:1], [flow], "dmy"
    table.sampling = Sampling("peaks")
    for column in (flow, stage):
        unit_in_name(column)
        column.codes = ("-9999", "-999")
        for mark in table.named("AMAX ONLY"):
            advice = option("where", f"{mark.header}=")
            column.flags.append(
                Flag(mark.matches("."), f"marked as annual maxima only ({advice} drops them)", "warn")
            )
    table.notes.append("This list of peaks states no record period or gaps. The station's .PT file does.")
    return table
