"""Northrop and Coleman's two simulations and their analysis of the Nidd, declared."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from tailcut import datasets
from tailcut.gpd import piecewise
from tailcut.multiple_threshold import shape_test
from tailcut.study.engine.config import blamed_on, without_chunk_sizes
from tailcut.study.engine.declaration import Cells, Context, Output, Study
from tailcut.study.engine.grids import parse_grid
from tailcut.study.engine.seeds import fresh_stream
from tailcut.study.northrop_coleman import figures, tables
from tailcut.study.northrop_coleman.claims import Results
from tailcut.study.northrop_coleman.simulate import replicate
from tailcut.study.words import Part, usable_levels

PART = Part("northrop_coleman")


def declare(context: Context) -> Iterator[Study]:
    """The null distribution is the score test's, on exponential data."""
    own = context.config["northrop_coleman"]
    config, needs = without_chunk_sizes(own) | {"seed": context.config["seed"]}, {}
    config["nidd"]["simulations"] = context.runs(own["nidd"]["simulations"])
    if own["nidd"]["lowest"] + max(own["nidd"]["steps"]) > own["nidd"]["highest"]:
        raise ValueError("northrop_coleman.nidd: each step must leave two thresholds from lowest to highest")
    for study in ("power", "null_distribution"):
        design = config[study]
        design["runs"] = context.runs(design["runs"])
        with blamed_on(f"northrop_coleman.{study}.grids"):
            counts = [usable_levels(grid, min(design["sizes"])).size for grid in design["grids"]]
            if len(set(counts)) < len(counts):
                raise ValueError("they must differ in their numbers of thresholds, which label them")
        cells = [{"law": law, "n": n} for law in design.get("laws", ["exponential"]) for n in design["sizes"]]
        settings = {
            "study": study,
            "seed": config["seed"],
            "grids": design["grids"],
            "lowest": design.get("lowest"),
        }
        sizes = design["runs"], own[study]["chunk_size"]
        needs[study] = [Cells(f"northrop_coleman_{study}", replicate, cells, settings, *sizes)]
    output = Output("northrop_coleman_outputs", outputs, PART.files(), needs, {"config": config})
    yield Study("northrop_coleman", config, [output], {"northrop_coleman": [output]})


def outputs(power: pd.DataFrame, null_distribution: pd.DataFrame, config: dict[str, Any]) -> dict[str, Any]:
    """Every table and figure."""
    alpha, nidd, main_m = config["alpha"], config["nidd"], parse_grid(config["power"]["grids"][0]).levels.size
    grids = [np.arange(nidd["lowest"], nidd["highest"] + 1e-9, step) for step in nidd["steps"]]
    test, tests = partial(shape_test, datasets.nidd(), alpha=alpha), {}
    for name in piecewise.TESTS:
        rng = fresh_stream(config["seed"], "northrop_coleman", "nidd")
        tests[name] = test(candidates=grids[0], test=name, n_null=nidd["simulations"], rng=rng)
    fits = tables.nidd_fits(np.union1d(max(grids, key=len), nidd["compared"]))
    rates = tables.rejection_rates(power, [alpha])
    sizes = tables.rejection_rates(null_distribution, {alpha, 0.1, 0.05, 0.01})
    drawn = (
        figures.stability(fits),
        figures.power(rates, main_m),
        figures.null_distribution(null_distribution),
        figures.nidd_p_values(tests, [test(candidates=grid) for grid in grids]),
        figures.nidd_qq(nidd["compared"]),
    )
    for rows in (power, null_distribution):
        rows["rejected"] = np.heaviside(alpha - rows["p_value"], 1)
    results = Results(power, null_distribution, alpha, main_m, tests, nidd["simulations"], fits)
    return PART.contents((rates, sizes, tables.nidd_table(tests), fits), drawn, results, config)
