"""The US Geological Survey's RDB files: annual peaks, and daily and instantaneous values.

Comments come first, then names, then a row of widths such as "5s 15s 20d". A series is named by its own
number, its parameter and its statistic, as in 149188_00060_00003, and its codes are in the same name + _cd.
"""

import re

import pyarrow.compute as pc

from tailcut.io.formats.document import Document
from tailcut.io.formats.rows import needed
from tailcut.io.record import Sampling
from tailcut.io.table import Column, Flag, Table

TITLE = "USGS RDB"

_HEADER = r"(?!#)((?=.*\bpeak_dt\b).*\bpeak_va\b|(?=.*\bdatetime\b).*\b[0-9]+_[0-9]{5}(_[0-9]{5})?\b)"
_SERIES = r"[0-9]+_([0-9]{5})(_[0-9]{5})?"
_KNOWN = {"00060": ("ft3/s", "discharge", "flow"), "00065": ("ft", "gage height", "stage")}
# What stands in place of a value: ice, a failed gauge, a season without readings, and so on.
_NO_VALUE = (
    "-999999",
    "***",
    "Ice",
    "Eqp",
    "Ssn",
    "Dis",
    "Bkw",
    "Rat",
    "Mnt",
    "Fld",
    "Pr",
    "Dry",
    "Tst",
    "Pmp",
)
_PEAK_CAUTIONS = {
    "3": "affected by a dam's failure (code 3)",
    "4": "above the true discharge (code 4)",
    "8": "below the true discharge (code 8)",
    "(?-i:6|C)": "affected by regulation, diversion or urban growth (codes 6 and C)",
}


def recognises(document: Document) -> bool:
    """Whether it has the names of a file of peaks or of values."""
    return bool(document.search(_HEADER))


def read(document: Document) -> Table:
    """The discharge, and any other series. Sites that follow one another share their columns."""
    table = document.table(
        document.find(_HEADER, "a header with 'peak_va', or with 'datetime' and a series"),
        fewest=3,
        skip=lambda cells: re.fullmatch("[0-9]+[sdn]", cells[0] or cells[-1]),
        key=lambda name: re.sub("^[0-9]+_(?=[0-9]{5})", "", name),
    )
    table.station = next(iter(table.named("site_no")), None)
    if table.named("peak_dt"):
        _peaks(table)
    else:
        _series(table, document)
    return table


def _peaks(table: Table) -> None:
    date, flow = needed(table, "peak_dt"), needed(table, "peak_va")
    # An unknown month or day is 00, or is left off. The year is then the water year, which holds 1 January.
    for column in table.named("peak_dt|ag_dt"):
        column.rewrite("^([0-9]{4})(-00(-[0-9]{2})?)?$", r"\1-01-01")
        column.rewrite("^([0-9]{4}-[0-9]{2})(-00)?$", r"\1-01")
    table.time_columns, table.variables, table.sampling = [date], [flow], Sampling("annual_maxima")
    flow.unit, flow.other_names = "ft3/s", ("discharge", "flow")
    heights = table.named("(ag_)?gage_ht")
    for column in heights:
        column.unit = "ft"
    for codes in table.named("peak_cd"):
        ungauged = Flag(codes.matches("(?-i:7|O)"), "from outside the gauged record (codes 7 and O)")
        for column in (flow, *heights):
            column.flags.append(ungauged)
        flow.flags += [Flag(codes.matches(code), meaning, "warn") for code, meaning in _PEAK_CAUTIONS.items()]


def _series(table: Table, document: Document) -> None:
    date = needed(table, "datetime")
    table.time_columns = [date]
    for zone in table.named("tz_cd"):
        if (summer := zone.matches("DT$")).any():  # the hour that autumn repeats is two hours of the record
            marked = pc.binary_join_element_wise(date.chunks, "+01:00", "")
            date.chunks = pc.if_else(summer & date.matches(":"), marked, date.chunks)
    series = table.named(_SERIES)
    for column in series:
        _describe(column, table, document)
    means, flows = table.named("[0-9]+_00060_00003"), table.named("[0-9]+_00060(_[0-9]{5})?")
    table.variables = means or flows or series


def _describe(column: Column, table: Table, document: Document) -> None:
    parameter = column.header.split("_")[1]
    legend = document.search(rf"# [0-9]+ {parameter} .*")
    text = document.line(document.find(re.escape(legend[0]), "")) if legend else ""
    stated = re.sub(r"[(\[].*", "", text).strip('",;\t ').rpartition(", ")[2] if ", " in text else ""
    column.unit, *names = _KNOWN.get(parameter, (stated,))
    column.other_names += (*names, parameter, column.header.partition("_")[2])
    column.codes = _NO_VALUE
    column.rewrite("(?i)^ZFl$", "0")  # zero flow
    for codes in table.named(re.escape(column.header) + "_cd"):
        column.flags.append(Flag(codes.matches("[<>]"), "known only as a bound (codes < and >)", "warn"))
