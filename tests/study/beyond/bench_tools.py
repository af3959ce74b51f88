"""Running a small bench in this process."""

import pandas as pd
from study_tools import merged, plan_of

from tailcut.study.beyond import outputs
from tailcut.study.engine.chunks import simulate

SMALL = {
    "replicates": 6,
    "designs": [{"n": 300, "grids": ["50(5)95"]}],
    "distributions": ["lognormal"],
    "methods": [],
    "intervals": {
        "replicates": 2,
        "n": 300,
        "distributions": [],
        "methods": [],
        "other_grids": None,
        "n_resamples": 4,
        "n_simulations": 10,
    },
    "applications": {"series": []},
}


def small_bench(**change):
    """The output that makes the bench's tables."""
    return plan_of(beyond=merged(SMALL, change)).outputs["beyond_tables"]


def rows(bench, need="answers"):
    parts = [
        simulate(c.replicate, c.cells, c.settings, range(1, c.replicates + 1)) for c in bench.needs[need]
    ]
    return pd.concat(parts, ignore_index=True) if parts else {}


def run(bench):
    """The tables by their names."""
    made = bench.make(**{need: rows(bench, need) for need in bench.needs}, **bench.settings)
    return dict(zip(outputs.TABLES, made.values(), strict=True))
