"""A cell's status: how our number stands to the printed one."""

import math
from collections.abc import Mapping

from tailcut.study.paper.layout import Cell
from tailcut.study.paper.published import number

STATUSES = ("exact", "erratum", "consistent", "undetermined", "differs")
NEAR = 0.25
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


def is_within_noise(ours: float, mc_se: float, printed: str) -> bool:
    """Whether two independent runs with this standard error could give both numbers."""
    noise = STANDARD_ERRORS * math.sqrt(2) * mc_se if math.isfinite(mc_se) else 0.0
    return is_exact(ours, printed) or abs(ours - number(printed)) <= noise + half_digit(printed)


def score_shortfall(cell: Cell, threshold: float, shortfalls: Shortfalls) -> float:
    """How far this threshold's score lies below the best, in Table 7's Northrop column; otherwise NaN."""
    if (cell.scenario, cell.method) != ("nidd", "northrop"):
        return math.nan
    return shortfalls.get(cell.grid, {}).get(f"{threshold:.2f}", math.nan)


def is_near(measure: str, ours: float, printed: str, rmse: float) -> bool:
    """Whether a spread is within a quarter of the printed one, or a bias within a quarter of the `rmse`."""
    gap = abs(ours - number(printed))
    if measure == "bias":
        return gap <= NEAR * rmse
    is_spread = measure.startswith(("rmse", "variance", "width"))
    return not is_spread or gap <= NEAR * abs(number(printed)) + half_digit(printed)


def status(
    ours: float,
    mc_se: float,
    printed: str,
    measure: str = "",
    rmse: float = math.nan,
    output: str | None = None,
) -> str:
    """The first status that holds. `output` is the authors' own, for a cell among the errata."""
    if is_exact(ours, printed):
        return "exact"
    agrees = output is not None and status(ours, mc_se, output, measure, rmse) in ("exact", "consistent")
    if agrees and (printed == "NA" or abs(ours - number(str(output))) < abs(ours - number(printed))):
        return "erratum"
    if not is_within_noise(ours, mc_se, printed):
        return "differs"
    return "consistent" if is_near(measure, ours, printed, rmse) else "undetermined"
