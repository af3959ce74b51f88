"""One replicate of the bench. A sample depends on no method, and every method starts from the same stream.

A method's entry has `name`, `options`, and a `selector`, an `estimator` or both a `file` and its `function`.
"""

import math
import time
import warnings
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from importlib import import_module
from typing import Any

import numpy as np

from tailcut._types import FloatArray
from tailcut.errors import TailcutWarning
from tailcut.gpd import return_level
from tailcut.selectors.choice import Selector, make_selector
from tailcut.streams import Stream
from tailcut.study.beyond.records import series, source_of
from tailcut.study.engine.fits import OK, Row, interval_rows, probability, select_row
from tailcut.study.engine.grids import parse_grid
from tailcut.study.engine.plugins import Entry, load_function
from tailcut.study.engine.seeds import fresh_stream
from tailcut.uncertainty.bootstrap import Draws, parameter_bootstrap, threshold_bootstrap

PERIOD = 100
AVERAGED = "averaged"
ESTIMATORS = {"fit_tail": "tailcut.tail.fit", AVERAGED: "tailcut.uncertainty.averaged"}
"""Methods that give levels without a threshold. They load by name, so that no other rests on them."""

# Their answer does not depend on the grid, so one run serves every grid.
_GRID_FREE = ("danielsson2001", "quantile", "top_k", "fit_tail", "estimate")


def is_estimator(method: Entry) -> bool:
    """Whether the method gives levels, and not a threshold."""
    return "estimator" in method or method.get("function") == "estimate"


def selector_of(method: Entry, grid: str) -> Selector:
    """The method on this grid, unless it has one of its own."""
    chosen = load_function(method, "select", "x, candidates, rng") if "file" in method else method["selector"]
    return make_selector(chosen, quantiles=parse_grid(method.get("grid", grid)).levels, **method["options"])


def draw(law: Entry, n: int, replicate: int, seed: int) -> tuple[FloatArray, Stream]:
    """A replicate's sample, and the stream just after it."""
    stream = fresh_stream(seed, "beyond", law["name"], n, replicate)
    return source_of(law).sample(n, stream), stream


def answers(
    number: int,
    *,
    distribution: str,
    n: int,
    method: Entry,
    laws: Mapping[str, Entry],
    grids: Mapping[int, Sequence[str]],
    seed: int,
    **wanted: Any,
) -> Iterator[Row]:
    """A row for each grid: a selector's choice and fit, or an estimator's levels for the `wanted` targets."""
    x, stream = draw(laws[distribution], n, number, seed)
    grid_free = "grid" in method or any(
        method.get(key) in _GRID_FREE for key in ("selector", "estimator", "function")
    )
    row = None
    for grid in grids[n]:
        if row is None or not grid_free:
            if is_estimator(method):
                chances = {target: probability(target, n) for target in wanted["targets"]}
                row = _estimate_row(method, grid, x, stream.copy(), chances, wanted["confidence"])
            else:
                row = select_row(selector_of(method, grid), x, stream.copy())
        yield {"grid": grid, "method": method["name"], **row}


def application(_: int, *, series_name: str, grid: str, method: Entry, seed: int) -> list[Row]:
    """The method's 100-year level on a real series."""
    (x, years), stream = series(series_name), fresh_stream(seed, "beyond", series_name)
    chance = years / PERIOD / x.size
    if is_estimator(method):
        row = _estimate_row(method, grid, x, stream, {"return_level": chance}, 95)
    else:
        row = select_row(selector_of(method, grid), x, stream)
        fit = row["threshold"], row["n_excesses"] / x.size, row["scale"], row["shape"]
        row["return_level"] = float(return_level(chance, *fit))
    return [{"method": method["name"], **row}]


def intervals(
    number: int,
    *,
    distribution: str,
    n: int,
    grid: str,
    method: Entry,
    laws: Mapping[str, Entry],
    seed: int,
    targets: Sequence[str],
    confidence: float,
    **sizes: Any,
) -> Iterator[Row]:
    """The intervals that `return_levels` would give from this stream, by its names for them."""
    x, stream = draw(laws[distribution], n, number, seed)
    chances = [probability(target, n) for target in targets]

    def draws(kind: str) -> Draws:
        if kind == AVERAGED:
            return _averaged(grid, x, stream, chances, confidence)[0]
        own, selector, count = stream.copy(), selector_of(method, grid), sizes["n_simulations"]
        known = parameter_bootstrap(selector.choose(x, own).fit, chances, own, n_simulations=count)
        return known if kind == "parameter" else threshold_bootstrap(x, selector, chances, own, **sizes)

    for kind in [AVERAGED] if is_estimator(method) else ["parameter", "threshold"]:
        rows = interval_rows(partial(draws, kind), targets, [confidence])
        yield from ({"grid": grid, "method": method["name"], "uncertainty": kind, **row} for row in rows)


def _estimate_row(
    method: Entry, grid: str, x: FloatArray, stream: Stream, chances: Mapping[str, float], confidence: float
) -> Row:
    """Each level under its name, with any limits. Whatever a plug-in raises is its failure."""
    started, outcome, failures = time.process_time(), OK, Exception if "file" in method else ValueError
    try:
        with warnings.catch_warnings(action="ignore", category=TailcutWarning):
            found = _levels(method, grid, x, stream, np.array([*chances.values()]), confidence)
    except failures as error:
        found = np.full(len(chances), math.nan)
        outcome = {"status": "failed", "reason": f"{type(error).__name__}: {error}"}
    names = [f"{name}{side}" for side in ("", " lower", " upper") for name in chances]
    levels = dict(zip(names, found.ravel(), strict=False))
    return {**levels, **outcome, "n": x.size, "seconds": time.process_time() - started}


def _levels(
    method: Entry, grid: str, x: FloatArray, stream: Stream, chances: FloatArray, confidence: float
) -> FloatArray:
    """A row of estimates, and perhaps rows of lower and of upper limits."""
    if method.get("estimator") == AVERAGED:
        return np.array(_averaged(grid, x, stream, chances, confidence)[1:4])
    if "file" not in method:
        tail = import_module(ESTIMATORS["fit_tail"]).fit_tail(x, rng=stream)
        table = tail.return_levels(probabilities=chances, confidence_level=confidence / 100)
        return table[["estimate", "lower", "upper"]].to_numpy().T
    estimate = load_function(method, "estimate", "x, probabilities, confidence_level, rng")
    answer = estimate(x.copy(), chances.copy(), confidence / 100, stream.generator(), **method["options"])
    found = np.atleast_2d(np.asarray(answer, dtype=np.float64))
    if found.shape not in ((1, chances.size), (3, chances.size)) or not np.isfinite(found[0]).all():
        raise ValueError("it must return a finite level for each probability, or (levels, lower, upper)")
    if np.isnan(found).any() or np.any(found[1:2] > found[2:]):
        raise ValueError("each lower limit must be a number, and at most its upper limit")
    return found


def _averaged(grid: str, x: FloatArray, stream: Stream, chances: Any, confidence: float) -> Any:
    problem = make_selector("northrop", quantiles=parse_grid(grid).levels).problem(x, stream)
    levels = import_module(ESTIMATORS[AVERAGED]).averaged_levels
    return levels(problem, chances, per_year=None, confidence_level=confidence / 100)
