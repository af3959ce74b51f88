"""A cell's status: how our number stands to the printed one."""

import math
from collections.abc import Mapping

from tailcut.study.paper.layout import Cell
from tailcut.study.paper.published import number

STATUSES = ("exact", "erratum", "consistent", "differs")
STANDARD_ERRORS = 3
SCORE_TOLERANCE = 0.15
"""About three times the noise that the authors' 1,000 posterior draws leave in Northrop's score."""

Shortfalls = Mapping[str, Mapping[str, float]]
"""On the Nidd, by grid and printed candidate: how far Northrop's score lies below the best."""


def half_digit(printed: str) -> float:
    """Half a unit in the last printed place."""
    return 0.5 * 10.0 ** -len(printed.partition(".")[2])


def is_exact(ours: float, printed: str) -> bool:
    """Whether ours rounds to the printed digits, or both are failures.

    Half-way to a whole number does not count: Table S.15 prints its halves, so its 84 is not 83.5.
    """
    theirs = number(printed)
    if math.isnan(ours) or math.isnan(theirs):
        return math.isnan(ours) and math.isnan(theirs)
    decimals = len(printed.partition(".")[2])
    return round(float(ours), decimals) == theirs if decimals else abs(ours - theirs) < 0.5


def is_consistent(ours: float, mc_se: float, printed: str) -> bool:
    """Whether two independent runs with this standard error could give both numbers."""
    noise = STANDARD_ERRORS * math.sqrt(2) * mc_se if math.isfinite(mc_se) else 0.0
    return is_exact(ours, printed) or abs(ours - number(printed)) <= noise + half_digit(printed)


def score_shortfall(cell: Cell, threshold: float, shortfalls: Shortfalls) -> float:
    """How far this threshold's score lies below the best, in Table 7's Northrop column; otherwise NaN."""
    if (cell.scenario, cell.method) != ("nidd", "northrop"):
        return math.nan
    return shortfalls.get(cell.grid, {}).get(f"{threshold:.2f}", math.nan)


def status(
    cell: Cell, ours: float, mc_se: float, printed: str, corrected: str | None, shortfalls: Shortfalls
) -> str:
    """The first status that holds. `corrected` is the authors' own output, for a cell among the errata."""
    if is_exact(ours, printed):
        return "exact"
    if corrected is not None and is_consistent(ours, mc_se, corrected):
        return "erratum"
    near_best = all(score_shortfall(cell, u, shortfalls) <= SCORE_TOLERANCE for u in (ours, number(printed)))
    return "consistent" if near_best or is_consistent(ours, mc_se, printed) else "differs"
