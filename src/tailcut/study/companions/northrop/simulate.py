"""The replicates of the paper's two simulation studies, Sections 2.4 and 3.1."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from tailcut import gpd
from tailcut._types import FloatArray
from tailcut.bayes.averaging import average_over
from tailcut.bayes.single import draw_posterior
from tailcut.errors import SelectionError
from tailcut.priors import make_prior
from tailcut.selectors.choice import make_selector
from tailcut.streams import as_stream
from tailcut.study.companions.laws import draw
from tailcut.study.grids import parse_grid
from tailcut.study.seeds import fresh_generator

PRIORS = {
    "flat": make_prior("flat"),
    "jeffreys": make_prior("jeffreys"),
    "mdi": make_prior("mdi", 1.0),
    "mdi_0.6": make_prior("mdi", 0.6),
}
PLUG_IN, CONTROL = "plug_in", "control"
AVERAGED, BEST = "averaged", "best"

CELLS = {"priors": ["shape", "rate", "method"], "strategies": ["law", "strategy"]}
"""The columns that, with the replicate, name a row."""

Design = Mapping[str, Any]


def simulate_study(study: str, replicates: Sequence[int], design: Design, seed: int) -> pd.DataFrame:
    """Replicates of "priors" or "strategies". `values` holds a number for each period, NaN on failure."""
    if study == "priors":
        cases = product(design["shapes"], design["rates"], replicates)
        return pd.DataFrame(row for case in cases for row in _prior_rows(design, seed, *case))
    runs = product(design["laws"], replicates)
    return pd.DataFrame(row for run in runs for row in _strategy_rows(design, seed, *run))


def values_of(rows: pd.DataFrame, **labels: Any) -> FloatArray:
    """The `values` of one cell: a row for each replicate, in order, and a column for each period."""
    return np.stack(cell_of(rows, **labels)["values"].to_list())


def cell_of(rows: pd.DataFrame, **labels: Any) -> pd.DataFrame:
    """The rows with these labels, in the order of their replicates."""
    wanted = np.all([rows[name] == label for name, label in labels.items()], axis=0)
    return rows[wanted].sort_values("replicate")


def _prior_rows(design: Design, seed: int, shape: float, rate: float, replicate: int) -> Iterator[dict]:
    """Where a future N-year maximum falls in each method's distribution function for it."""
    rng, n = fresh_generator(seed, "northrop", "priors", f"{shape:g}", f"{rate:g}", replicate), design["size"]
    periods, count = design["periods"], rng.binomial(n, rate)
    # The model says nothing of the values that do not exceed the threshold, 0.
    x = np.sort(np.append(np.zeros(n - count), gpd.isf(1 - rng.random(count), 1.0, shape)))
    counts, uniforms = design["per_year"] * np.array(periods), rng.random(len(periods))
    maxima = gpd.isf(np.minimum(-np.expm1(np.log(uniforms) / counts) / rate, 1), 1.0, shape)
    labels = {"shape": shape, "rate": rate, "replicate": replicate}
    yield labels | {"method": CONTROL, "status": "ok", "values": uniforms}
    for method in (PLUG_IN, *PRIORS):
        status = "ok"
        try:
            if method == PLUG_IN:
                fit = gpd.fit_above(x, 0.0)
                values = np.exp(counts * np.log1p(-fit.rate * gpd.sf(maxima, fit.scale, fit.shape)))
                status = "at_boundary" if fit.at_boundary else status
            else:
                posterior = draw_posterior(
                    x, 0.0, PRIORS[method], design["draws"], rng, n / design["per_year"]
                )
                pairs = zip(maxima, periods, strict=True)
                values = np.array([posterior.maximum_cdf(z, period=period) for z, period in pairs])
        except SelectionError:
            status, values = "failed", np.full(len(periods), np.nan)
        yield labels | {"method": method, "status": status, "values": values}


def _strategy_rows(design: Design, seed: int, law: str, replicate: int) -> Iterator[dict]:
    """The predictive medians of the N-year maximum under each strategy. The average's row has the weights."""
    rng, periods = fresh_generator(seed, "northrop", "strategies", law, replicate), design["periods"]
    levels, fixed = parse_grid(design["grid"]).levels, design["laws"][law]
    places = {f"{percent:g}%": _place(percent, levels) for percent in fixed}
    problem = make_selector("northrop", quantiles=levels).problem(
        draw(law, design["size"], rng), as_stream(rng)
    )
    labels = {"law": law, "replicate": replicate}
    try:
        average = average_over(problem, years=design["size"] / design["per_year"], n_draws=design["draws"])
    except SelectionError:
        missing = {"status": "failed", "values": np.full(len(periods), np.nan), "weights": None}
        yield from (labels | {"strategy": name} | missing for name in (*places, BEST, AVERAGED))
        return
    if average.levels.size < levels.size:
        raise ValueError(f"samples of {design['size']} leave too few excesses on the grid {design['grid']}")
    predictions = {name: average.posteriors[place] for name, place in places.items()}
    for name, prediction in (*predictions.items(), (BEST, average.best), (AVERAGED, average)):
        found = {"values": prediction.maximum_quantile(periods), "weights": None}
        if name == AVERAGED:
            found["weights"] = average.weights
        yield labels | {"strategy": name, "status": "ok"} | found


def _place(percent: float, levels: FloatArray) -> int:
    matches = np.flatnonzero(np.isclose(100 * levels, percent))
    if not matches.size:
        raise ValueError(f"the fixed threshold {percent:g}% is not on the study's grid")
    return int(matches[0])
