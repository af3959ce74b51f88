"""Numbers that look like codes for a missing value. They get a warning, and are never dropped unasked."""

import re

import numpy as np

from tailcut._types import FloatArray
from tailcut._wording import count, option

SURE_CODES = (-999, -9999, -99999, -999999, -999.9, -999.99, -9999.9, -32768, -32767, -99.9999, -999.999)
POSSIBLE_CODES = (
    *(-99, -99.9, -99.99, -99.999, -9999.99, -8888, -7777, -1e20, -1e30),
    *(99.9, 99.99, 99.999, 999, 999.9, 999.99, 9999, 9999.9, 9999.99, 99999, 999999),
    *(32767, 65535, 1e20, 1e30, 9.96921e36),
)
# These are likely values too, so they must stand much further out, or recur.
_MODEST_CODES = (99, -9, -9.9, -9.99, -9.999)

_WORDS = r"missing|null|no[-_ ]?data|fill[-_ ]?value|absent|fehlwert|fehlend|ontbrekend|manquant"
_NUMBER = r"(?<![\w.-])(-?[0-9]+(?:\.[0-9]+)?(?:e[-+]?[0-9]+)?)(?![\w-])"
_NAMED = (
    re.compile(rf"(?:{_WORDS})[^0-9\n]{{0,40}}?{_NUMBER}", re.IGNORECASE),
    re.compile(rf"{_NUMBER} ?(?:=|:|-|is|means|marks|denotes|indicates|for)? ?(?:a )?(?:{_WORDS})", re.I),
)


def likely_codes(x: FloatArray) -> list[float]:
    """Values such as -999; and values such as 9999 where they stand well apart from all the others."""
    known = SURE_CODES + POSSIBLE_CODES + _MODEST_CODES
    is_code = np.isin(x, known)
    if not is_code.any():
        return []
    rest, found = x[~is_code], x[is_code]
    low, high = (rest.min(), rest.max()) if rest.size else (0.0, 0.0)

    def stands_apart(code: float) -> bool:
        rare = code in _MODEST_CODES and (found == code).sum() < 3
        margin = (high - low) * (1 if rare else 0.25)
        return not low - margin <= code <= high + margin or (rare and code < 0 <= low)

    return [code for code in known if code in found and (code in SURE_CODES or stands_apart(code))]


def missing_codes(x: FloatArray) -> list[str]:
    """A warning for each of `likely_codes`."""
    return [_warning(x, code, "looks like a code for a missing value") for code in likely_codes(x)]


def named_codes(text: str) -> tuple[float, ...]:
    """The codes that the text above a table names, as in "NULL VALUE -99.9999" or "-1 = missing"."""
    return tuple(dict.fromkeys(float(code) for pattern in _NAMED for code in pattern.findall(text)))


def named_code_warnings(x: FloatArray, named: tuple[float, ...]) -> list[str]:
    """A warning for each named code that lies beyond the other values, unless `missing_codes` gives one."""
    rest = x[~np.isin(x, named) & ~np.isnan(x)]
    if not named or not rest.size:
        return []
    likely = likely_codes(x[~np.isnan(x)])
    return [
        _warning(x, code, "is what the header gives for a missing value")
        for code in named
        if code in x and code not in likely and not rest.min() < code < rest.max()
    ]


def _warning(x: FloatArray, code: float, why: str) -> str:
    typed = int(code) if code % 1 == 0 and abs(code) < 1e9 else code
    return (
        f"The value {code:.10g} occurs {count(int((x == code).sum()), 'time')} and {why}, but was used as a "
        f"number. To drop it, give {option('missing', typed)}."
    )
