"""The British Oceanographic Data Centre's files of the UK tide gauges, in metres.

A letter after a value flags it: N for null, M for improbable, T for interpolated. In the centre's other
series, K and L are improbable too.
"""

from tailcut.io.formats.document import Document
from tailcut.io.formats.rows import build_table
from tailcut.io.table import Flag, Table

TITLE = "BODC"

_HEADER = r"Cycle Date Time \w"


def recognises(document: Document) -> bool:
    """Whether it has the centre's two lines of header."""
    return bool(
        document.search(_HEADER) and (document.search("Number yyyy") or document.search(r"[0-9]+\) "))
    )


def read(document: Document) -> Table:
    """The sea level and the residual. Years may be joined into one file."""
    rows = document.words(document.find(_HEADER, "a header that starts 'Cycle Date Time'"))
    names = next(rows)[1]
    table = build_table(
        names, rows, skip=_is_detail, key=lambda name: name[:4] if name.startswith("ASLV") else name
    )
    table.time_columns, measured = table.columns[1:3], table.columns[3:]
    table.columns[2].rewrite(r"^([0-9]{2})\.([0-9]{2})\.([0-9]{2})$", r"\1:\2:\3")
    for column in measured:
        column.flags = [
            Flag(column.matches("[0-9]N$"), "flagged as null (N)", "missing"),
            Flag(column.matches("[0-9][MKL]$"), "flagged as improbable (M)"),
        ]
        column.rewrite("([0-9])[A-Z]$", r"\1")
        column.codes = ("-99",)
    for column in table.named("ASLV.*|Residual"):
        column.unit = "m"
    for column in (levels := table.named("ASLV.*")):
        column.other_names += ("sea level",)
    table.variables = levels or measured
    return table


def _is_detail(cells: list[str]) -> bool:
    return cells[0] == "Number" or (cells[0][0].isalpha() and any(cell.endswith(":") for cell in cells[:2]))
