"""The US National Data Buoy Center's historical, real-time and continuous-wind files.

Real-time files write MM for no value. Historical ones fill the field with nines, so the code depends on the
column: 99 is a real direction, and 999 a real pressure. Before 1999 years have two digits, before 2005 there
are no minutes, and before 2007 there is no row of units.
"""

from tailcut.io.formats.document import Document
from tailcut.io.formats.rows import build_table, needed
from tailcut.io.table import Table

TITLE = "NDBC"

_HEADER = (
    r"#? ?(?-i:YY(YY)? MM DD hh) .*\b(WDIR|WD|DIR|WSPD|SPD|GST|WVHT|PRES|BAR|[AWO]TMP|HEIGHT|SRAD1|ACCUM)\b"
)
_OLD_NAMES = {
    "YYYY": "YY",
    "WD": "WDIR",
    "DIR": "WDIR",
    "SPD": "WSPD",
    "GSP": "GST",
    "BAR": "PRES",
    "BARO": "PRES",
}
_NINES = ("99", "999", "9999")
_FIELDS = {
    name: field
    for names, field in {
        "WDIR MWD GDR": ("degT", _NINES[1:]),
        "WSPD GST": ("m/s", _NINES),
        "WVHT SwH WWH": ("m", _NINES),
        "DPD APD SwP WWP": ("sec", _NINES),
        "PRES": ("hPa", _NINES[2:]),
        "PTDY": ("hPa", _NINES),
        "ATMP WTMP DEWP OTMP": ("degC", _NINES),
        "VIS": ("nmi", _NINES),
        "TIDE": ("ft", _NINES),
        "GMN SAL ACCUM": ("", _NINES),
    }.items()
    for name in names.split()
}


def recognises(document: Document) -> bool:
    """Whether it has the names of the time's parts, and one of the buoys' own."""
    return bool(document.search(_HEADER))


def read(document: Document) -> Table:
    """Every measurement. Years that were joined into one file may differ in their columns."""
    rows = document.spaced(document.find(_HEADER, "a header that starts '#YY MM DD hh'"))
    names = [name for name in next(rows)[1] if name != "#"]
    units: list[list[str]] = []

    def is_units(cells: list[str]) -> bool:
        if found := cells[0].strip("# ") == "yr" or cells[:2] == ["#", "yr"]:
            units.append([cell for cell in cells if cell != "#"])
        return found

    # TIDE joined the files in the middle of 2000.
    table = build_table(names, rows, optional="TIDE", skip=is_units, key=_new_name)
    if units and len(units[0]) == len(names) == len(table.columns):
        for column, unit in zip(table.columns, units[0], strict=False):
            column.unit = unit.strip("#-")
            column.other_names += (column.unit,)
    clock = [column for column in table.columns[4:] if column.header in ("mm", "ss")]
    table.time_columns = table.columns[:4] + clock
    table.columns[0].rewrite("^([0-9]{2})$", r"19\1")
    table.columns[0].other_names += ("#YY",)
    for column in clock:
        column.rewrite("^$", "0")
    table.variables = [column for column in table.columns if column not in table.time_columns]
    for column in table.variables:
        unit, nines = _FIELDS.get(_new_name(column.header), ("", _NINES[2:]))
        column.unit, column.codes = column.unit or unit, ("MM", *nines)
        column.other_names += (_new_name(column.header),)
    if table.named("GDR") and not table.named("WVHT"):
        table.variables = [needed(table, "WSPD|SPD")]
    # An error's example is the first, and a direction would be a poor one.
    table.variables.sort(key=lambda column: (column.header != "WVHT", column.unit == "degT"))
    return table


def _new_name(name: str) -> str:
    return _OLD_NAMES.get(name, name)
