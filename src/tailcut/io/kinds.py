"""What a single cell looks like."""

import re
from collections import Counter
from functools import lru_cache

from tailcut.io.calendar import is_clock, is_date
from tailcut.io.numbers import is_missing, is_number

_UNIT = re.compile(
    r"[(\[].*[)\]]|[-=:+ ]*|\S*[/°%²³^$£€]\S*|[ymdhs]{2,4}([-./: T]+[ymdhs]{2,4})+|[0-9]+[sdn]"
    r"|[kcm]?m[23]?|m3 ?s-1|in|ft|cfs|cumecs?|[hk]?pa|mb(ar)?|k[gtn]|kts|knots|mph|deg ?[cft]?|[km]wh?"
    r"|pp[mb]|units?|utc|gmt|usd|eur|gbp|dkk|m ?a?od|met(er|re)s|inches|feet|sec|text|s"
    r"|yr|mo|dy|hr|mn|hhmm",
    re.IGNORECASE,
)
_SUMMARY = re.compile(
    r"((grand|sub)[- ]?)?(totals?|sum|summe|gesamt|totaal|mean|average|median|(max|min)(imum)?|count"
    r"|st(d|andard)?\.? ?dev(iation)?|variance)\W*",
    re.IGNORECASE,
)
_SPOILT = re.compile(
    r"([<>~=*]+|(approx|about|circa|ca?|est|over|under)\.?)\s*[-+]?[0-9.,]+|[-+]?[0-9][0-9.,]*\s?\S{0,6}"
    r"|[a-z]+\.? [-+]?[0-9]+[.,][0-9]+|[-+]?inf(inity)?",
    re.IGNORECASE,
)
_DRESSED = re.compile(
    r"[A-Z]{3} [-+]?[0-9][0-9.,]*|[-+]?[0-9][0-9.,]*( ?%| \S{1,6})|[^0-9]{0,4}[0-9,]+[.,][0-9]+[^0-9]{0,6}"
)
TIME_NAME = re.compile(r"date|datum|fecha|date[ _]?time|time[ _]?stamp|time", re.IGNORECASE)


@lru_cache(maxsize=4096)
def kind_of(cell: str) -> str:
    """One of missing, number, date, clock and text."""
    tests = (("missing", is_missing), ("number", is_number), ("clock", is_clock), ("date", is_date))
    return next((kind for kind, test in tests if test(cell)), "text")


def usual_kind(cells: list[str]) -> str:
    """The kind of most of the cells that are not missing."""
    kinds = Counter(map(kind_of, cells))
    del kinds["missing"]
    return max(kinds, key=lambda kind: (kinds[kind], kind != "text"), default="missing")


def is_spoilt(cell: str) -> bool:
    """Whether the cell is a value with something stuck to it, such as "<0.1", "12.5*" or "approx 12"."""
    return bool(_SPOILT.fullmatch(cell))


def is_amount(cell: str) -> bool:
    """Whether the cell is a number, bare or with a unit such as "EUR 12" or "12.5%", and not a label."""
    return is_number(cell) or bool(_DRESSED.fullmatch(cell))


def is_summary(cell: str) -> bool:
    """Whether the cell is a word such as "Total"."""
    return bool(_SUMMARY.fullmatch(cell))


def is_units(row: list[str], share: float = 1.0) -> bool:
    """Whether this share of the row's filled cells are units, or pieces of a ruled line."""
    cells = [cell for cell in row if cell]
    return sum(bool(_UNIT.fullmatch(cell)) for cell in cells) >= share * len(cells)
