"""A user's function as a selector: `function(x, candidates, rng, **options)` returns a threshold."""

import inspect
import math
import numbers
from collections.abc import Callable, Mapping
from typing import Any

from tailcut.errors import SelectionError
from tailcut.selectors.base import Problem, Selection


def name_of(function: Callable[..., Any]) -> str:
    """What messages and results call the function."""
    return getattr(function, "__name__", None) or getattr(
        getattr(function, "func", None), "__name__", type(function).__name__
    )


def check_signature(function: Callable[..., Any], options: Mapping[str, Any]) -> None:
    """Refuse a function that could not be called with these options."""
    try:
        inspect.signature(function).bind("x", "candidates", "rng", **options)
    except TypeError as error:
        raise ValueError(
            f"method {name_of(function)!r} must take (x, candidates, rng) and then its options: {error}"
        ) from None
    except ValueError:
        pass  # Some compiled functions have no signature to inspect.


def select(function: Callable[..., Any], problem: Problem, /, **options: Any) -> Selection:
    """The function's answer. It gets copies, and whatever goes wrong in it is reported by its name."""
    name = name_of(function)
    try:
        answer = function(problem.x.copy(), problem.candidates.copy(), problem.stream.generator(), **options)
    except SelectionError as error:
        raise SelectionError(f"method {name!r} has no answer: {error}") from error
    except Exception as error:
        raise SelectionError(f"method {name!r} raised {type(error).__name__}: {error}") from error
    if isinstance(answer, bool) or not isinstance(answer, numbers.Real) or not math.isfinite(answer):
        raise SelectionError(f"method {name!r} must return a finite threshold, not {answer!r:.80}")
    if problem.sorted_x[-2] <= float(answer):
        raise SelectionError(
            f"method {name!r} returned {float(answer):g}, which leaves fewer than 2 excesses"
        )
    return Selection(float(answer))
