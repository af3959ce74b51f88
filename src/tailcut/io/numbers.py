"""Numbers as people write them. A column has one decimal mark, which its cells must settle between them."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from tailcut._types import BoolArray, FloatArray
from tailcut._wording import option, quoted
from tailcut.io.grid import TYPED, mask

MISSING_WORDS = {
    *("", "na", "n/a", "n.a.", "<na>", "nan", "-nan", "nat", "null", "\\n", "none", "missing", "no data"),
    *("-", "--", "---", "\u2013", "\u2014", ".", "..", "?"),
    *("#n/a", "#div/0!", "#value!", "#ref!", "#name?", "#num!", "#null!", "#nv"),
}

_CURRENCY = "[$£€¥₹]"
_WIDE = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_PLAIN = _WIDE | str.maketrans("\u2212\u2013\u00a0\u202f\u2009\u2019", "--   '")
_REWRITES = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"\s+#\s.*$", ""),
        (rf"^([-+(]?)\s*{_CURRENCY}\s*|\s*{_CURRENCY}$", r"\1"),
        (r"^\(([^-+].*)\)$", r"-\1"),
        (r"^([0-9].*[0-9])-$", r"-\1"),
        (r"(?<=[0-9])[dD](?=[-+][0-9]+$)", "e"),
    )
]


def _pattern(decimal: str, thousands: str) -> str:
    whole = (
        rf"[0-9]+|[1-9][0-9]{{0,2}}(?:[{thousands} '][0-9]{{3}})+"
        rf"|[1-9][0-9]?(?:,[0-9]{{2}})+[{thousands}][0-9]{{3}}"  # lakhs and crores
    )
    return rf"^[-+]?(?:(?:{whole})(?:[{decimal}][0-9]*)?|[{decimal}][0-9]+)(?:[eE][-+]?[0-9]+)?$"


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_EITHER = re.compile("|".join(_PATTERNS.values()))


def _plain(cell: str) -> str:
    """Without currency signs, accountants' brackets and typographers' characters."""
    cell = cell.translate(_PLAIN)
    for pattern, replacement in _REWRITES:
        cell = pattern.sub(replacement, cell)
    return cell


def is_number(cell: str) -> bool:
    """Whether the cell is a number with either decimal mark."""
    return cell.startswith(TYPED) or bool(_EITHER.match(cell) or _EITHER.match(_plain(cell)))


def is_missing(cell: str) -> bool:
    """Whether the cell is empty, or a usual word for no value."""
    return cell.lower() in MISSING_WORDS


def missing_cells(cells: pa.Array, words: Collection[str] = ()) -> BoolArray:
    """`is_missing` for a column, with more words."""
    return mask(pc.is_in(pc.utf8_lower(cells), pa.array([*MISSING_WORDS, *(w.lower() for w in words)])))


@dataclass(frozen=True, eq=False)
class Numbers:
    """A column's values, NaN where missing or unreadable."""

    values: FloatArray
    unreadable: BoolArray
    decimal: str
    doubt: str | None = None


def read_numbers(
    cells: pa.Array,
    place: Callable[[int], str],
    *,
    decimal: str | None = None,
    separator: str | None = None,
    missing: Collection[str] = (),
) -> Numbers:
    """Read a column. `place` says where a position is, for messages; `missing` are the user's own codes."""
    absent = missing_cells(cells, missing)
    typed = mask(pc.starts_with(cells, TYPED))
    written = ~absent & ~typed
    odd = written & ~_matches(cells, _EITHER.pattern)
    if odd.any():
        _check_one_currency(cells, place)
        rewritten = [_plain(cell) for cell in cells.filter(odd).to_pylist()]
        cells = pc.replace_with_mask(cells, pa.array(odd), pa.array(rewritten, cells.type))
    fits = {mark: written & _matches(cells, pattern) for mark, pattern in _PATTERNS.items()}
    doubt = None
    if decimal is None:
        decimal, doubt = _decimal_mark(cells, fits["."], fits[","], separator, place)

    values = np.full(len(cells), np.nan)
    digits = pc.replace_substring_regex(cells.filter(fits[decimal]), rf"[^-+0-9eE{decimal}]", "")
    values[fits[decimal]] = _floats(pc.replace_substring(digits, ",", "."))
    values[typed] = _floats(pc.utf8_ltrim(cells.filter(typed), TYPED))
    values[np.isin(values, _numeric_codes(missing, decimal))] = np.nan
    unreadable = (written & ~fits[decimal]) | np.isinf(values)
    values[unreadable] = np.nan
    return Numbers(values, unreadable, decimal, doubt)


def _matches(cells: pa.Array, pattern: str) -> BoolArray:
    return mask(pc.match_substring_regex(cells, pattern))


def _floats(cells: pa.Array) -> FloatArray:
    return pc.cast(cells, pa.float64()).to_numpy(zero_copy_only=False)


def _numeric_codes(codes: Collection[str], decimal: str) -> list[float]:
    if decimal == ".":
        codes = [code.replace(",", "") if re.match(_PATTERNS["."], code) else code for code in codes]
    return [
        float(code.replace(",", "."))
        for code in codes
        if re.fullmatch(r"[-+]?([0-9]+([.,][0-9]*)?(e[-+]?[0-9]+)?|inf)", code, re.IGNORECASE)
    ]


def _check_one_currency(cells: pa.Array, place: Callable[[int], str]) -> None:
    found = [(sign, mask(pc.match_substring(cells, sign))) for sign in _CURRENCY[1:-1]]
    used = [f"{sign} in {place(int(where.argmax()))}" for sign, where in found if where.any()]
    if len(used) > 1:
        raise ValueError(f"the values mix currencies ({'; '.join(used)}): convert them to one")


def _decimal_mark(
    cells: pa.Array, point: BoolArray, comma: BoolArray, separator: str | None, place: Callable[[int], str]
) -> tuple[str, str | None]:
    """The column's decimal mark, and a doubt if one is left."""

    def first(where: BoolArray) -> tuple[str, str]:
        position = int(where.argmax())
        return cells[position].as_py(), place(position)

    only_point, only_comma = point & ~comma, comma & ~point
    if only_point.any() and only_comma.any():
        (one, here), (other, there) = first(only_point), first(only_comma)
        raise ValueError(
            f"{quoted(one)} ({here}) has a decimal point, but {quoted(other)} ({there}) has a decimal comma: "
            f"write all the numbers one way. With groups, {option('decimal')} keeps those that fit it"
        )
    if only_point.any() or only_comma.any():
        return ("." if only_point.any() else ","), None

    with_comma, with_point = point & _matches(cells, ","), point & _matches(cells, r"\.")
    if with_comma.any():
        raise ValueError(_ambiguity(*first(with_comma), ","))
    if not with_point.any():
        return ".", None
    # Every point is followed by three digits. Beside values such as 987, those look like thousands.
    beside_whole = (point & _matches(cells, "^[1-9][0-9]{0,2}$")).any()
    if beside_whole and separator != ",":
        raise ValueError(_ambiguity(*first(with_point), "."))
    if separator != ";" and not beside_whole:
        return ".", None
    cell, here = first(with_point)
    return ".", (
        f"The point in {quoted(cell)} ({here}) was read as a decimal point. "
        f"If it marks thousands, give {option('decimal', ',')}."
    )


def _ambiguity(cell: str, here: str, mark: str) -> str:
    other = "." if mark == "," else ","
    return (
        f"{quoted(cell)} ({here}) is ambiguous: the {'comma' if mark == ',' else 'point'} may be a decimal "
        f"mark or a thousands mark. Give {option('decimal', mark)} to read it as {cell.replace(',', '.')}, "
        f"or {option('decimal', other)} to read it as {cell.replace(mark, '')}"
    )
