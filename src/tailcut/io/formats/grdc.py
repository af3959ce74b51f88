"""The Global Runoff Data Centre's daily and monthly station files. -999 is missing.

Newer daily files have one Value. The others have the provider's Original, the centre's Calculated, and a
Flag: in a daily file 99 means that use is not recommended, and in a monthly one it is a percentage.
"""

import re

from tailcut.io.formats.document import Document
from tailcut.io.formats.rows import needed
from tailcut.io.table import Flag, Table

TITLE = "GRDC"

_HEADER = r"YYYY-MM-DD hh:mm (Value|Original)\b"


def recognises(document: Document) -> bool:
    """Whether it has the centre's header."""
    return bool(document.search(_HEADER))


def read(document: Document) -> Table:
    """The provider's discharge; or the centre's, if the provider gave none."""
    table = document.table(document.find(_HEADER, "a header that starts 'YYYY-MM-DD;hh:mm'"))
    date, clock = table.columns[:2]
    date.rewrite("^([0-9]{4}-[0-9]{2})-00$", r"\1-01")
    table.time_columns = [date, clock] if clock.matches("^[0-9]+:[0-9]+$").all() else [date]
    stated = document.search(r"# Unit( of measure)?: (?P<unit>\S+)")
    monthly = (
        document.search("# Data Set Content: .*MONTHLY|# Flag - percentage") or date.matches("-01$").all()
    )
    flows = table.named("Value|Original|Calculated")
    for column in flows:
        # The cube is in Latin-1, and is often garbled.
        column.unit = re.sub(r"^m\W*[^/]*/s$", "m3/s", stated["unit"]) if stated else "m3/s"
        column.codes = ("-999",)
        for flag in [] if monthly else table.named("Flag"):
            column.flags = [Flag(flag.matches(r"^99([.,]0*)?$"), "whose use the provider advises against")]
    filled = [column for column in flows if not column.matches(r"^-999([.,]0*)?$").all()]
    table.variables = filled[:1] or [needed(table, "Value|Original")]
    table.variables[0].other_names += ("discharge", "flow")
    return table
