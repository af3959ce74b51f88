"""The replicates of the paper's two simulation studies, Sections 2.4 and 3.1.

A row's `values` hold a number for each period, which is NaN on failure.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from tailcut import gpd
from tailcut.bayes import average_thresholds
from tailcut.bayes.single import draw_posterior
from tailcut.errors import SelectionError
from tailcut.gpd.priors import make_prior
from tailcut.study.engine.grids import parse_grid
from tailcut.study.engine.laws import LAWS
from tailcut.study.engine.seeds import fresh_generator

PRIORS = {name: make_prior(name) for name in ("flat", "jeffreys")}
PRIORS |= {"mdi": make_prior("mdi", 1.0), "mdi_0.6": make_prior("mdi", 0.6)}
PLUG_IN, CONTROL = "plug_in", "control"
AVERAGED, BEST = "averaged", "best"
METHODS = {name: str(prior) for name, prior in PRIORS.items()} | {
    PLUG_IN: "Plug-in",
    CONTROL: "True parameters",
}


def priors(number: int, shape: float, rate: float, seed: int, **design: Any) -> Iterator[dict[str, Any]]:
    """Where a future N-year maximum falls in each method's distribution function for it."""
    rng, n = fresh_generator(seed, "northrop", "priors", f"{shape:g}", f"{rate:g}", number), design["size"]
    periods, count = design["periods"], rng.binomial(n, rate)
    # The model says nothing of the values that do not exceed the threshold, 0.
    x = np.sort(np.append(np.zeros(n - count), gpd.isf(1 - rng.random(count), 1.0, shape)))
    counts, uniforms = design["per_year"] * np.array(periods), rng.random(len(periods))
    maxima = gpd.isf(np.minimum(-np.expm1(np.log(uniforms) / counts) / rate, 1), 1.0, shape)
    yield {"method": CONTROL, "status": "ok", "values": uniforms}
    for method in (PLUG_IN, *PRIORS):
        status = "ok"
        try:
            if method == PLUG_IN:
                fit = gpd.fit_above(x, 0.0)
                values = np.exp(counts * np.log1p(-fit.rate * gpd.sf(maxima, fit.scale, fit.shape)))
                status = "at_boundary" if fit.at_boundary else status
            else:
                found = draw_posterior(x, 0.0, PRIORS[method], design["draws"], rng, n / design["per_year"])
                values = np.array(
                    [found.maximum_cdf(z, period=N) for z, N in zip(maxima, periods, strict=True)]
                )
        except SelectionError:
            status, values = "failed", np.full(len(periods), np.nan)
        yield {"method": method, "status": status, "values": values}


def strategies(number: int, law: str, seed: int, **design: Any) -> Iterator[dict[str, Any]]:
    """The predictive medians of the N-year maximum under each strategy. The average's row has the weights."""
    rng, levels = (
        fresh_generator(seed, "northrop", "strategies", law, number),
        parse_grid(design["grid"]).levels,
    )
    places = {f"{percent:g}%": np.argmin(abs(100 * levels - percent)) for percent in design["laws"][law]}
    x, years = LAWS[law].sample(design["size"], rng), design["size"] / design["per_year"]
    try:
        average = average_thresholds(x, years=years, quantiles=levels, n_draws=design["draws"], rng=rng)
    except SelectionError:
        missing = {"values": np.full(len(design["periods"]), np.nan), "weights": None}
        yield from ({"strategy": name} | missing for name in (*places, BEST, AVERAGED))
        return
    singles = {name: average.posteriors[place] for name, place in places.items()}
    for name, prediction in (*singles.items(), (BEST, average.best), (AVERAGED, average)):
        weights = average.weights if name == AVERAGED else None
        yield {"strategy": name, "values": prediction.maximum_quantile(design["periods"]), "weights": weights}
