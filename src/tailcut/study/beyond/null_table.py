"""Simulating the table of Anderson-Darling quantiles that the package ships."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from tailcut.gpd.anderson_darling import null_statistics
from tailcut.study.engine.declaration import Cells, Output, Study
from tailcut.study.engine.seeds import fresh_stream

FILE = "results/anderson_darling.csv"
SIZES = (10, 15, 25, 50, 100, 250, 1000)
SHAPES = (-1.0, -0.8, -0.6, -0.4, -0.2, 0.0, 0.25, 0.5, 1.0, 2.0)
P_VALUES = (
    np.array([999, 990, 950, 900, 800, 700, 600, 500, 400, 300, 200, 150, 100, 50, 25, 10, 5, 1]) / 1000
)
N_SIMULATIONS = 30_000


def study() -> Study:
    """A row for each size and shape, with a column for each p-value."""
    cells = [{"n_excesses": size, "shape": shape} for size in SIZES for shape in SHAPES]
    rows = Cells("anderson_darling", quantiles, cells, {}, 1, 1)
    return Study(
        "anderson_darling", {}, [Output("anderson_darling_table", table, [FILE], {"rows": [rows]})], {}
    )


def quantiles(_: int, *, n_excesses: int, shape: float) -> list[dict[str, float]]:
    """The values that the statistic exceeds with the probabilities `P_VALUES`.

    All shapes of one size share their uniforms, so that the table is smooth in the shape.
    """
    values = null_statistics(
        n_excesses, shape, N_SIMULATIONS, fresh_stream(0, "anderson_darling", n_excesses)
    )
    return [dict(zip(map(str, P_VALUES), np.quantile(values, 1 - P_VALUES).round(4), strict=True))]


def table(rows: pd.DataFrame) -> Mapping[str, pd.DataFrame]:
    """The table, under its path."""
    return {FILE: rows.drop(columns="replicate")}
