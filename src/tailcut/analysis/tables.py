"""Numbers as text, and tables of them, the same on a terminal and in the report."""

import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import pandas as pd

from tailcut._wording import printable
from tailcut.analysis.answers import Finding

Rows = list[list[str]]
Heading = tuple[str, str]
Columns = dict[Heading, list[str]]

INTERVALS = {
    "threshold": "allowing for the threshold",
    "rate": "allowing for the rate",
    "averaged": "averaged over thresholds",
    "parameter": "threshold taken as known",
    "posterior": "",
}
_LONGEST_PERIOD = 1e9


class Table(NamedTuple):
    """Headings of two lines, rows, and the words above and below them."""

    headings: list[Heading]
    rows: Rows
    title: str = ""
    note: str = ""

    @classmethod
    def of(cls, columns: Columns, title: str = "", note: str = "") -> "Table":
        """The table with these columns."""
        return cls(list(columns), [list(row) for row in zip(*columns.values(), strict=True)], title, note)


def stacked(by: str, tables: Mapping[Any, Table]) -> Table:
    """The groups' tables as one, with a first column for their labels, and any note that all share."""
    headings = list(dict.fromkeys(heading for table in tables.values() for heading in table.headings))
    rows = [
        [str(label), *(dict(zip(table.headings, row, strict=True)).get(heading, "") for heading in headings)]
        for label, table in tables.items()
        for row in table.rows
    ]
    first = next(iter(tables.values()))
    shared = all(table.note == first.note for table in tables.values())
    return Table([(by, ""), *headings], rows, first.title, first.note * shared)


def number_format(result: Finding, digits: int = 3) -> Callable[[float], str]:
    """Writes levels to the decimal place of the `digits`-th digit of their spread, whatever their origin."""
    place = math.floor(math.log10(result._resolution)) - digits + 1

    def write(value: float) -> str:
        if not math.isfinite(value):
            return "none" if math.isnan(value) else str(value)
        if -8 <= place <= 6 and abs(value) < 1e13:
            return f"{round(value, -place) + 0.0:,.{max(-place, 0)}f}"
        return f"{value:.{min(max(math.floor(math.log10(abs(value) or 1)) - place, digits), 9)}e}"

    return write


def percent(chance: float) -> str:
    """A probability in percent, to three digits."""
    return f"{100 * chance:.3g}%"


def rate(value: float) -> str:
    return f"{value:,.0f}" if value >= 1000 else f"{value:.4g}"


def period(length: float) -> str:
    """An estimated return period, to three digits."""
    if math.isnan(length):
        return "not in the tail"
    if length > _LONGEST_PERIOD:
        return "never" if math.isinf(length) else "over 1e9"
    return f"{float(f'{length:.3g}'):,.10g}"


def interval_heading(result: Finding) -> str:
    """Such as "95% interval"."""
    return f"{100 * result._confidence:g}% interval"


def with_limits(table: pd.DataFrame, write: Callable[[float], str]) -> list[str]:
    """Each row's estimate, with its interval in brackets."""
    rows = table[["estimate", "lower", "upper"]].to_numpy()
    return [f"{write(estimate)} ({write(lower)} to {write(upper)})" for estimate, lower, upper in rows]


def target_columns(result: Finding) -> Columns:
    """The columns that say which level each row is for."""
    table, columns = result._levels, Columns()
    if not result._by_period:
        columns["Probability", f"per {result._events.noun}"] = [f"{p:g}" for p in table["probability"]]
    if result.years is not None:
        exact = result._by_period and not result._by_aep
        columns["Return period", "years"] = [f"{t:,.7g}" if exact else rate(t) for t in table["period"]]
        columns["AEP", ""] = [*map(percent, table["aep"])]
    return columns


def aligned(headings: list[Heading], rows: Rows, labelled: bool = False) -> list[str]:
    """A table's lines for a terminal. With `labelled`, the first column is set to the left."""
    table = [[printable(cell) for cell in row] for row in [*zip(*headings, strict=True), *rows] if any(row)]
    whole = [row for row in table if len(row) == len(headings)]
    widths = [max(len(row[j]) for row in (whole if j else table)) for j in range(len(headings))]
    return [
        "   ".join(
            cell.ljust(width) if labelled and j == 0 else cell.rjust(width)
            for j, (cell, width) in enumerate(zip(row, widths, strict=False))
        ).rstrip()
        for row in table
    ]
