"""The two simulations of Northrop, Attalides and Jonathan, and their wave heights, declared."""

from collections.abc import Iterator
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from tailcut.study.engine.config import blamed_on, without_chunk_sizes
from tailcut.study.engine.declaration import Cells, Context, Output, Study
from tailcut.study.northrop import simulate, tables, wave_data, waves
from tailcut.study.northrop.claims import Results
from tailcut.study.northrop.figures import study_figures
from tailcut.study.northrop.wave_figures import wave_figures
from tailcut.study.words import Part, usable_levels

PART, WAVES = Part("northrop"), Part("northrop", "wave_")


def declare(context: Context) -> Iterator[Study]:
    """The wave heights are a study of their own, since they may be out of reach."""
    own, seed = context.config["northrop"], context.config["seed"]
    first, second, url = own["priors"], own["strategies"], own["waves"].get("url")
    with blamed_on("northrop.strategies"):
        levels = np.round(100 * usable_levels(second["grid"], second["size"]), 6)
        if not np.isin(list(second["laws"].values()), levels).all():
            raise ValueError("each fixed threshold under laws must be on the grid")
    cells = {
        "priors": [
            {"shape": shape, "rate": rate} for shape, rate in product(first["shapes"], first["rates"])
        ],
        "strategies": [{"law": law} for law in second["laws"]],
    }
    config, needs = {"seed": seed}, {}
    for name, its_cells in cells.items():
        design, runs = without_chunk_sizes(own[name]), context.runs(own[name]["runs"])
        config[name] = design | {"runs": runs}
        del design["runs"]
        shared = design | {"seed": seed}, runs, own[name]["chunk_size"]
        needs[name] = [Cells(f"northrop_{name}", getattr(simulate, name), its_cells, *shared)]
    output = Output("northrop_outputs", outputs, PART.files(), needs, {"config": config})

    paths: dict[str, Path | None] = dict.fromkeys(wave_data.SITES)
    for site in filter(own["waves"].get, wave_data.SITES):
        paths[site] = context.file(f"northrop.waves.{site}", own["waves"][site])
        with blamed_on(f"northrop.waves.{site}"):
            wave_data.heights(site, paths[site], None)
    sampling, source = {"draws": own["waves"]["draws"], "seed": seed}, {"paths": paths, "url": url}
    obstacle = partial(wave_data.obstacle, **source)
    heights = Output(
        "northrop_waves", wave_outputs, WAVES.files(), settings=sampling | source, obstacle=obstacle
    )
    yield Study("northrop", config, [output], {"northrop": [output, heights]})
    yield Study("northrop_waves", sampling, [heights], {})


def outputs(priors: pd.DataFrame, strategies: pd.DataFrame, config: dict[str, Any]) -> dict[str, Any]:
    """The simulations' tables and figures."""
    design, deciles = config["strategies"], tables.deciles(priors, config["priors"])
    made = deciles, tables.medians(strategies, design), tables.weights(strategies, design)
    drawn = study_figures(deciles, strategies, design)
    return PART.contents(made, drawn, results_of(priors, strategies, design), config)


def results_of(priors: pd.DataFrame, strategies: pd.DataFrame, design: dict[str, Any]) -> Results:
    """The replicates, as the claims need them."""
    results, longest = Results({}, {}, {}, tables.percents(design)), np.argmax(design["periods"])
    for (shape, rate), rows in priors.groupby(["shape", "rate"], sort=False):
        found = tables.values_by(rows, "method").items()
        results.deciles[f"shape {shape:g}, rate {rate:g}"] = {name: tables.decile_of(v) for name, v in found}
    for law, rows in strategies.groupby("law"):
        found, truth = tables.values_by(rows, "strategy").items(), tables.true_medians(law, design)
        results.errors[law] = {name: 100 * (values / truth - 1)[:, longest] for name, values in found}
        results.weights[law] = tables.weights_of(rows, law)
    return results


def wave_outputs(paths: dict[str, Path | None], url: str | None, draws: int, seed: int) -> dict[str, Any]:
    """The wave heights' tables and figures."""
    heights = {site: wave_data.heights(site, path, url) for site, path in paths.items()}
    sites = {site: waves.analyse_site(site, x, draws, seed) for site, x in heights.items()}
    made = [pd.concat(map(table, sites.values())) for table in (waves.weight_table, waves.prediction_table)]
    return WAVES.contents(made, wave_figures(sites), sites, {"draws": draws})
