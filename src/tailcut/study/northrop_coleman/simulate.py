"""The replicates of Northrop and Coleman's Section 3."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.special import chdtrc

from tailcut.candidates import sample_quantiles
from tailcut.gpd import piecewise
from tailcut.study.engine.grids import parse_grid
from tailcut.study.engine.laws import LAWS
from tailcut.study.engine.seeds import fresh_generator


def replicate(
    number: int, law: str, n: int, study: str, seed: int, grids: list[str], lowest: list[float] | None
) -> Iterator[dict[str, Any]]:
    """A row for each grid, lowest threshold and test. `m` is the size of the whole grid.

    Only the study "power" has the likelihood-ratio test. `lowest` keeps the tests above these percent levels.
    """
    x = np.sort(LAWS[law].sample(n, fresh_generator(seed, "northrop_coleman", study, law, n, number)))
    for grid in map(parse_grid, grids):
        thresholds = sample_quantiles(x, grid.levels)
        for j, percent in enumerate(np.round(100 * grid.levels[:-1], 6)):
            if lowest is None or percent in lowest:
                y, knots = x[x > thresholds[j]] - thresholds[j], thresholds[j:] - thresholds[j]
                for test in piecewise.TESTS if study == "power" else ("score",):
                    statistic, status = piecewise.statistic(y, knots, test)[:2]
                    found = {"status": status, "p_value": chdtrc(knots.size - 1, statistic)}
                    yield {"m": thresholds.size, "percent": percent, "test": test} | found
