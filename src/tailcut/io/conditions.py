"""`where`: the rows that meet a condition on another column, such as "flag=0" or "quality!=bad,poor"."""

import operator
import re
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pyarrow.compute as pc

from tailcut._types import BoolArray
from tailcut._wording import listed, option, quoted
from tailcut.io.grid import TYPED
from tailcut.io.table import Table, folded

_ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_CONDITION = re.compile(r"\s*(.+?)\s*(!=|<=|>=|==|=|<|>)\s*(.*?)\s*", re.DOTALL)


@dataclass(frozen=True)
class Condition:
    """A column's name, a comparison, and what its cells are compared with."""

    column: str
    comparison: str
    value: str

    def __str__(self) -> str:
        return f"{self.column}{self.comparison}{self.value}"

    def holds(self, table: Table) -> BoolArray:
        """Which rows meet it. Numbers are compared as numbers, and text without regard to letter case."""
        encoded = pc.utf8_ltrim(table.find(self.column).cells, TYPED).dictionary_encode()
        cells = encoded.dictionary.to_pylist()
        if self.comparison in _ORDERS:
            meets = _ORDERS[self.comparison](np.array([_number(cell) for cell in cells]), _number(self.value))
        else:
            wanted = {_key(value) for value in (self.value, *self.value.split(","))}
            meets = np.array([_key(cell) in wanted for cell in cells]) == (self.comparison != "!=")
        if not meets.any():
            raise ValueError(f"no row has {quoted(str(self))}: that column holds {listed(cells)}")
        return meets[encoded.indices.to_numpy()]


def as_conditions(where: str | Iterable[str] | None) -> list[Condition]:
    """The conditions in one text, or in several."""
    conditions = []
    for text in where if isinstance(where, list | tuple) else [] if where is None else [where]:
        found = _CONDITION.fullmatch(text) if isinstance(text, str) else None
        if not found or (found[2] in _ORDERS and np.isnan(_number(found[3]))):
            raise ValueError(
                f"{option('where')} takes a column, then = or != and values, or <, <=, > or >= and a number, "
                f"as in 'flag=0,1' or 'flag<3'. It was given {text!r}"
            )
        conditions.append(Condition(*found.groups()))
    return conditions


def _number(text: str) -> float:
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return np.nan


def _key(text: str) -> float | str:
    number = np.nan if "," in text else _number(text)
    return folded(text.strip("'\" ")) if np.isnan(number) else number
