"""Simulating the table of Anderson-Darling quantiles that the package ships."""

import numpy as np
import pandas as pd

from tailcut._types import FloatArray
from tailcut.anderson_darling import null_statistics
from tailcut.study.chunks import PathName
from tailcut.study.seeds import fresh_stream
from tailcut.study.writers import write_csv

SIZES = (10, 15, 25, 50, 100, 250, 1000)
SHAPES = (-1.0, -0.8, -0.6, -0.4, -0.2, 0.0, 0.25, 0.5, 1.0, 2.0)
P_VALUES = (
    0.999,
    0.99,
    0.95,
    0.9,
    0.8,
    0.7,
    0.6,
    0.5,
    0.4,
    0.3,
    0.2,
    0.15,
    0.1,
    0.05,
    0.025,
    0.01,
    0.005,
    0.001,
)
N_SIMULATIONS = 30_000


def quantiles(size: int, shape: float) -> FloatArray:
    """The values that the statistic exceeds with the probabilities `P_VALUES`.

    All shapes of one size share their uniforms, so that the table is smooth in the shape.
    """
    values = null_statistics(size, shape, N_SIMULATIONS, fresh_stream(0, "anderson_darling", size))
    return np.quantile(values, 1 - np.array(P_VALUES)).round(4)


def write_null_table(path: PathName) -> None:
    """Write a row for each size and shape, with a column for each p-value."""
    rows = [(size, shape, *quantiles(size, shape)) for size in SIZES for shape in SHAPES]
    write_csv(pd.DataFrame(rows, columns=["n_excesses", "shape", *map(str, P_VALUES)]), path)
