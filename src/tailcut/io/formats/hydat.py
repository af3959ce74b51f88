"""The Water Survey of Canada's HYDAT files: daily values with dates, and annual extremes.

PARAM is 1 for flow and 2 for level, and one file may hold both. The symbols (A partial day, B ice, D dry,
E estimated) mark values that the survey publishes for use, so those are kept.
"""

import pyarrow.compute as pc

from tailcut._wording import count, option
from tailcut.io.formats.document import Document
from tailcut.io.formats.rows import check_cells, needed, only_rows
from tailcut.io.record import Sampling
from tailcut.io.table import Table

TITLE = "HYDAT"

_HEADER = r"ID PARAM (Date \S+ SYM|Year .*\bMAX\b)"
_PARAMETERS = {"1": ("m3/s", "flow", "discharge"), "2": ("m", "level", "water level")}


def recognises(document: Document) -> bool:
    """Whether its header starts with the station and the parameter."""
    return bool(document.search(_HEADER))


def read(document: Document) -> Table:
    """The flow; or the level, if that was named or there is no flow."""
    table = document.table(document.find(_HEADER, "a header that starts 'ID,PARAM'"), optional="SYM")
    table.station, parameter, date = table.columns[:3]
    check_cells(table, parameter, "[0-9]", "a parameter's number")
    held = sorted(parameter.cells.unique().to_pylist())
    named = [code for code in held if set(_PARAMETERS.get(code, ())[1:]) & set(document.asked)]
    if len(held) > 1 and not {"param", "2"} & set(document.asked):
        rows = parameter.matches((named or held)[0])
        other = "flow" if named == ["2"] else "level"
        table.notes.append(
            f"Left out {count(int((~rows).sum()), 'row')} of another parameter. For the {other}, give "
            f"{option('column', other)}."
        )
        only_rows(table, rows)
        held = (named or held)[:1]
    annual = date.header.lower() == "year"
    value = needed(table, "MAX") if annual else table.columns[3]
    if annual:
        table.sampling = Sampling("annual_maxima")
        date.chunks = pc.binary_join_element_wise(date.chunks, "-01-01", "")
    table.time_columns, table.variables = [date], [value]
    if len(held) == 1:
        value.unit, *names = _PARAMETERS.get(held[0], ("",))
        value.other_names += tuple(names)
    return table
