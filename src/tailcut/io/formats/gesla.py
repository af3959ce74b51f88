"""The Global Extreme Sea Level Analysis's files, in metres.

Comments give the null value and name the columns: date, time, sea level, the contributor's flag (3 doubtful,
4 a spike or wrong, 5 missing) and GESLA's own (0 do not use).
"""

import re
from itertools import islice

from tailcut.io.formats.document import Document
from tailcut.io.formats.rows import Damaged, build_table, check_cells, unit_in_name
from tailcut.io.table import Flag, Table

TITLE = "GESLA"

_NAMES = ("Date", "Time", "Observed sea level (m)", "Observed sea-level QC flag", "Use-in-analysis flag")
_ROW = r"[0-9]+[-/.][0-9]+[-/.][0-9]+ [0-9]+:"


def recognises(document: Document) -> bool:
    """Whether its comments are GESLA's."""
    marks = (r"# FORMAT VERSION [0-9]", "# SITE NAME ", "# NULL VALUE ", "# COLUMN 3 .*sea.level")
    return sum(bool(document.search(mark)) for mark in marks) >= 3 or (
        bool(document.search(marks[2])) and bool(document.search(_ROW + r"\S+ \S+ [0-5] [01]$"))
    )


def read(document: Document) -> Table:
    """The sea level, with both flags."""
    start = document.find(_ROW, "a row that starts with a date and a time")
    first = next(document.words(start))[1]
    names = dict(enumerate(_NAMES[: len(first)], 1))
    for _, line in islice(document.lines(), start - 1):
        if stated := re.search(r"COLUMN[\s,;]+([0-9]{1,2})[\s,;]+(.*[^\s,;\"])", line):
            names[int(stated[1])] = stated[2]
    if len(names) < 3 or len(names) != max(names):
        raise Damaged(f"line {start} and the comments above it do not give a date, a time and a level")
    comments = document.find("#", "a comment") if document.search("#") else 1
    rows = (row for row in document.words(min(comments, start)) if not row[1][0].startswith("#"))
    table = build_table([names[number] for number in sorted(names)], rows)
    for column, name in zip(table.columns, ("date", "time"), strict=False):
        column.other_names += (name,)
    level = table.columns[2]
    table.time_columns, table.variables = table.columns[:2], [level]
    null = document.search(r"# NULL VALUE (?P<code>-?[0-9]+)[. ]?(?P<decimals>[0-9]*)")
    codes = ("-99.9999", f"{null['code']}.{null['decimals']}") if null else ("-99.9999",)
    flags = []
    for column in table.named(".*(QC|quality).*")[:1]:
        check_cells(table, column, "[0-9]", "a quality flag")
        flags.append(Flag(column.matches("5"), "flagged as missing (5)", "missing"))
        flags.append(Flag(column.matches("3|4"), "flagged as doubtful or wrong (3 and 4)"))
    for column in table.named("used?.in.*"):
        check_cells(table, column, "[01]", "a flag of use, 0 or 1")
        flags.append(Flag(column.matches("0"), 'flagged "do not use"'))
    for column in table.columns[2:]:
        if "flag" not in column.header.lower():
            unit_in_name(column)
            column.codes, column.flags = codes, flags
    level.unit, level.other_names = level.unit or "m", (*level.other_names, "sea level", "sea_level")
    return table
