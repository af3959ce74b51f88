"""Table 1, from the scenarios themselves."""

import pandas as pd

from tailcut.study.scenarios import SCENARIOS

CAPTION = "The models of Cases 1-4, below and above the true threshold of 1."
NOTE = "GPD_p is a GPD from 0 whose values are kept only if they exceed a Beta(1, 2) value."


def table_1() -> pd.DataFrame:
    """Each case's law and sample size on the two sides of the threshold."""
    cases = {f"Case {number}": SCENARIOS[f"case{number}"] for number in (1, 2, 3, 4)}
    rows = [
        (name, c.below, c.n_below, f"GPD({c.scale:g}, {c.shape:g})", c.n_above) for name, c in cases.items()
    ]
    columns = ["Model", "Below threshold", "Sample size below", "Above threshold", "Sample size above"]
    return pd.DataFrame(rows, columns=columns)
