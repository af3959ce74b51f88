"""The replicates of Northrop and Coleman's Section 3."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from tailcut import piecewise
from tailcut.selectors.grid import sample_quantiles
from tailcut.selectors.northrop_coleman import MIN_EXCESSES
from tailcut.study.companions.laws import draw
from tailcut.study.grids import parse_grid
from tailcut.study.seeds import fresh_generator


def simulate_study(
    study: str, replicates: Sequence[int], design: Mapping[str, Any], seed: int
) -> pd.DataFrame:
    """Some replicates of "power" or of "null_distribution", which is the score test on exponential data."""
    grids = [parse_grid(label).levels for label in design["grids"]]
    if len({levels.size for levels in grids}) < len(grids):
        raise ValueError(f"the grids of {study} must differ in their numbers of thresholds, which label them")
    if round(min(design["sizes"]) * (1 - max(levels[-1] for levels in grids))) < MIN_EXCESSES:
        raise ValueError(
            f"the sizes and grids of {study} leave under {MIN_EXCESSES} values above a threshold"
        )
    tests = piecewise.TESTS if study == "power" else ("score",)
    return pd.concat(
        _simulate(
            study,
            law,
            n,
            replicates,
            seed=seed,
            grids=design["grids"],
            tests=tests,
            lowest=design.get("lowest"),
        )
        for law in design.get("laws", ["exponential"])
        for n in design["sizes"]
    )


def _simulate(
    study: str,
    law: str,
    n: int,
    replicates: Sequence[int],
    *,
    seed: int,
    grids: Sequence[str],
    tests: Sequence[str],
    lowest: Sequence[float] | None,
) -> pd.DataFrame:
    """A row for each replicate, grid, lowest threshold and test. `m` is the size of the whole grid.

    `lowest` keeps only the tests above these percent quantiles.
    """
    rows = []
    for replicate in replicates:
        x = np.sort(draw(law, n, fresh_generator(seed, "northrop_coleman", study, law, n, replicate)))
        for grid in map(parse_grid, grids):
            thresholds, percents = sample_quantiles(x, grid.levels), np.round(100 * grid.levels, 6)
            for j, percent in enumerate(percents[:-1]):
                if lowest is None or percent in lowest:
                    y, knots = x[x > thresholds[j]] - thresholds[j], thresholds[j:] - thresholds[j]
                    place = (law, n, replicate, thresholds.size, percent, knots.size - 1)
                    rows += [(*place, test, *piecewise.statistic(y, knots, test)[:2]) for test in tests]
    columns = ["law", "n", "replicate", "m", "percent", "df", "test", "statistic", "status"]
    table = pd.DataFrame(rows, columns=columns)
    return table.assign(p_value=chdtrc(table["df"], table["statistic"]))
