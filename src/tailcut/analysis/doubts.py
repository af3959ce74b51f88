"""Every warning about a user's data or answer: when it is given, and its words."""

import numpy as np

from tailcut._types import FloatArray
from tailcut._wording import count, option

SURE_CODES = (-999, -9999, -99999, -999999, -999.9, -999.99, -9999.9, -32768)
POSSIBLE_CODES = (-99, -99.9, -99.99, 99.9, 99.99, 999, 999.9, 9999, 9999.9, 99999, 999999, 32767, 1e20)


def missing_codes(x: FloatArray) -> list[str]:
    """Values such as -999; and values such as 9999 where they stand well apart from all the others."""
    rest = x[~np.isin(x, SURE_CODES + POSSIBLE_CODES)]
    low, high = (rest.min(), rest.max()) if rest.size else (0.0, 0.0)
    margin = (high - low) / 4
    codes = SURE_CODES + tuple(c for c in POSSIBLE_CODES if not low - margin <= c <= high + margin)
    return [
        f"The value {code:g} occurs {count(times, 'time')} and looks like a code for a missing value, "
        f"but was used as a number. To drop it, give {option('missing', code)}."
        for code in codes
        if (times := int((x == code).sum()))
    ]
