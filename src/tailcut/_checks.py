"""Checks of the arguments of public functions. Each error names the argument and its value."""

import difflib
import math
import numbers
from collections.abc import Collection
from typing import Any, cast

import numpy as np

from tailcut._types import FloatArray

MAX_VALUES = 10_000_000
MAX_BOOTSTRAPS = 100_000
MAX_MAGNITUDE = 1e150  # squares of larger values overflow


def check_sample(x: Any, name: str = "x", minimum: int = 1) -> FloatArray:
    """A private one-dimensional float64 copy of `x`, which must hold `minimum` or more finite numbers."""
    if np.ma.is_masked(x):
        raise ValueError(f"{name} has {np.ma.count_masked(x)} masked values: drop them with .compressed()")
    try:
        given = np.asarray(x)
    except ValueError as error:
        raise ValueError(f"{name} must be a one-dimensional sequence of numbers: {error}") from None
    if given.ndim == 2 and given.shape[1] == 1:
        given = given[:, 0]
    if given.ndim != 1:
        found = f"a single {type(x).__name__}" if given.ndim == 0 else f"an array of shape {given.shape}"
        raise ValueError(f"{name} must be a one-dimensional sequence of numbers, not {found}")
    if given.size == 0:
        raise ValueError(f"{name} is empty")
    if given.size > MAX_VALUES:
        raise ValueError(f"{name} has {given.size:,} values; the limit is {MAX_VALUES:,}")
    values = _as_floats(given, name)
    finite = np.isfinite(values)
    if not finite.all():
        first = int(np.argmin(finite))
        raise ValueError(
            f"{name} must be finite, but {values.size - finite.sum()} of its {values.size} values are "
            f"missing (NaN) or infinite; the first is {values[first]} at position {first}"
        )
    if max(values.max(), -values.min()) > MAX_MAGNITUDE:
        raise ValueError(f"{name} has values beyond {MAX_MAGNITUDE:g} in size: use a larger unit")
    if values.size < minimum:
        raise ValueError(f"{name} is too short: it has {values.size} values, and needs at least {minimum}")
    return values


def _as_floats(given: np.ndarray, name: str) -> FloatArray:
    if given.dtype.kind == "f" and given.dtype.itemsize < 8:
        # Read as the decimals that they print as: widened bit for bit, a single 0.3 would exceed 0.3.
        distinct, places = np.unique(given, return_inverse=True)
        return np.array([float(str(value)) for value in distinct])[places]
    if given.dtype.kind in "fiu":
        return np.array(given, dtype=np.float64, order="C")
    if given.dtype.kind != "O":
        raise ValueError(f"{name} must be numeric, but holds values such as {given[:1].tolist()[0]!r}")
    values = np.empty(given.size)
    for position, item in enumerate(given):
        if item is None or type(item).__name__ == "NAType":
            values[position] = np.nan
        elif isinstance(item, numbers.Number) and not isinstance(item, bool | complex):
            values[position] = cast(float, item)
        else:
            raise ValueError(f"{name} must be numeric, but holds {item!r} at position {position}")
    return values


def check_numbers(values: Any, name: str) -> FloatArray:
    """`check_sample` for an argument that may also be a single number."""
    single = np.isscalar(values) or getattr(values, "ndim", None) == 0
    return check_sample(np.atleast_1d(values) if single else values, name)


def check_varies(x: FloatArray, name: str = "x") -> None:
    """Refuse a sample whose values are all the same."""
    if x.min() == x.max():
        raise ValueError(f"{name} is constant: all its {x.size} values are {x[0]:g}")


def check_integer(value: Any, name: str, minimum: int = 0, maximum: int | None = None) -> int:
    """`value` as an int between the two bounds, both allowed."""
    if type(value) is not int and (isinstance(value, bool) or not isinstance(value, numbers.Integral)):
        raise ValueError(f"{name} must be an integer, not {value!r}")
    number = int(value)
    if number < minimum:
        raise ValueError(f"{name} must be at least {minimum:,}, not {number:,}")
    if maximum is not None and number > maximum:
        raise ValueError(f"{name} must be at most {maximum:,}, not {number:,}")
    return number


def check_number(value: Any, name: str, positive: bool = False) -> float:
    """`value` as a finite float."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not math.isfinite(value):
        raise ValueError(f"{name} must be a finite number, not {value!r}")
    if positive and float(value) <= 0:
        raise ValueError(f"{name} must be positive, not {value!r}")
    return float(str(value)) if isinstance(value, np.float32 | np.float16) else float(value)


def check_probability(value: Any, name: str) -> float:
    """`value` as a float strictly between 0 and 1."""
    number = check_number(value, name)
    if not 0 < number < 1:
        raise ValueError(f"{name} must lie strictly between 0 and 1, not {number:g}")
    return number


def check_flag(value: Any, name: str) -> bool:
    """`value` as a bool. A string such as "false" is refused, since it would count as true."""
    if not isinstance(value, bool | np.bool_):
        raise ValueError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def check_choice(value: Any, name: str, choices: Collection[str]) -> str:
    """`value`, which must be one of `choices`."""
    if isinstance(value, str) and value in choices:
        return value
    near = difflib.get_close_matches(str(value).lower(), list(choices), n=1)
    hint = f" (did you mean {near[0]!r}?)" if near else ""
    raise ValueError(f"unknown {name} {value!r}{hint}: choose from {', '.join(choices)}")
