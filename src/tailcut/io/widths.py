"""Rows whose cells may have slipped into other columns."""

from itertools import pairwise

import numpy as np
import pyarrow.compute as pc

from tailcut._types import BoolArray
from tailcut._wording import count, option
from tailcut.io.grid import SPACES, Grid, mask, shown
from tailcut.io.numbers import is_number


def check_widths(grid: Grid, is_data: BoolArray, kinds: list[str], expected: int) -> list[str]:
    """Refuse rows that are too long, and give the warnings about rows that are too short."""
    if grid.separator is None:
        return []
    if (long := _too_long(grid, is_data, expected)).any():
        at = int(long.argmax())
        line, cells = grid.row(at)
        advice = "Put cells that hold the separator in quotes"
        if not any(map(is_number, cells)) and np.median(grid.widths[at:]) == len(cells):
            advice += f", or give {option('header_line', line)} if this is the header"
        elif long[at:].mean() > 0.9:
            advice += ", or put a name for each cell in the line above the data"
        raise ValueError(
            f"line {line} has {len(cells)} cells where {expected} are expected: {shown(cells)}. {advice}"
        )
    if (split := _split_thousands(grid, is_data)).any():
        line, cells = grid.row(int(split.argmax()))
        raise ValueError(
            f"line {line} has more cells than others, as if a thousands mark had split a number: "
            f"{shown(cells)}. Put such numbers in quotes, or give every row the same number of cells"
        )
    numeric = [j for j, kind in enumerate(kinds) if kind == "number"]
    if len(numeric) < 2 or not (short := (grid.widths <= numeric[-1]) & is_data).any():
        return []
    at = int(short.argmax())
    message = f"{grid.lines[at]} has {count(grid.widths[at], 'cell')} where {expected} are expected"
    if grid.separator in SPACES:
        raise ValueError(
            f"line {message}, and spaces do not show which is missing: write NA in its place. If the columns "
            "have fixed widths, save them as CSV"
        )
    return [
        f"Line {message} ({count(int(short.sum()), 'such line')} in all). The last cells were taken as "
        "missing."
    ]


def _too_long(grid: Grid, is_data: BoolArray, expected: int) -> BoolArray:
    """Rows that reach past the last column, or that fill a usually empty one and have cells left."""
    filled = [mask(pc.not_equal(column, "")) for column in grid.columns[expected - 1 :]]
    long = np.zeros(is_data.size, bool)
    for beyond in filled[1:]:
        long |= beyond
    regular = is_data & (grid.widths == expected)
    if filled and regular.any() and filled[0][regular].mean() < 0.5:
        long |= filled[0] & (grid.widths > expected)
    return long & is_data


def _split_thousands(grid: Grid, is_data: BoolArray) -> BoolArray:
    """The rows that are longer than the shortest, if each has two cells such as 1 and 234.5."""
    none = np.zeros(is_data.size, bool)
    usable = is_data & (grid.widths > 1)
    if grid.separator != "," or not usable.any():
        return none
    shortest = grid.widths[usable].min()
    longer, split = usable & (grid.widths > shortest), none.copy()
    if not longer.any():
        return none
    for left, right in pairwise(grid.columns):
        # In the short rows, the number is whole: a row that merely lacks its last value is not such a row.
        whole = mask(pc.match_substring_regex(left, r"^-?[0-9]{1,3}(\.[0-9]+)?$"))[usable & ~longer].any()
        if whole:
            head = mask(pc.match_substring_regex(left, "^-?[1-9][0-9]{0,2}$"))
            split |= head & mask(pc.match_substring_regex(right, r"^[0-9]{3}(\.[0-9]+)?$"))
    return longer if split[longer].all() else none
