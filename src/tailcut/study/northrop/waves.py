"""The analysis of the storm-peak wave heights: the paper's Sections 1.2, 2.5, 3.2 and 3.3."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from tailcut._types import FloatArray
from tailcut.bayes import Posterior, ThresholdAverage, average_thresholds
from tailcut.candidates import DEFAULT_LEVELS
from tailcut.diagnostics import shape_stability
from tailcut.multiple_threshold import ShapeTest, shape_test
from tailcut.study.engine.seeds import fresh_generator

NORTH_SEA, GULF = "north_sea", "gulf_of_mexico"
_TITLES_AND_YEARS = {NORTH_SEA: ("North Sea", 31), GULF: ("Gulf of Mexico", 105)}
VALIDATION_PERCENTS = (80, 85, 90, 95)
PERIODS = (100, 1000, 10_000)


class Site(NamedTuple):
    """One place's data, and all that is fitted to them."""

    name: str
    title: str
    x: FloatArray
    stability: pd.DataFrame
    test: ShapeTest
    averages: Mapping[tuple[str, int], ThresholdAverage]
    """By prior, and by the percent level of the highest threshold."""

    def posterior(self, percent: int, prior: str = "mdi") -> Posterior:
        """At one threshold."""
        average = self.averages[prior, VALIDATION_PERCENTS[-1]]
        return average.posteriors[percents_of(average).index(percent)]


def percents_of(average: ThresholdAverage) -> list[int]:
    return [round(100 * level) for level in average.levels]


def analyse_site(name: str, x: FloatArray, draws: int, seed: int) -> Site:
    """Fit one place's heights. The Gulf is analysed under the Cauchy prior too."""
    title, years = _TITLES_AND_YEARS[name]
    averages = {
        (prior, percent): average_thresholds(
            x,
            years=years,
            quantiles=DEFAULT_LEVELS[: percent // 5 + 1],
            prior=prior,
            n_draws=draws,
            rng=fresh_generator(seed, "northrop", name, prior, percent),
        )
        for prior in (("mdi", "cauchy") if name == GULF else ("mdi",))
        for percent in VALIDATION_PERCENTS
    }
    stability = shape_stability(x).assign(percent=100 * DEFAULT_LEVELS)
    return Site(name, title, x, stability, shape_test(x), averages)


def weight_table(site: Site) -> pd.DataFrame:
    """Scores and weights, for each prior and validation threshold."""
    return pd.concat(
        pd.DataFrame(
            {"site": site.name, "prior": prior, "validation_percent": validation}
            | {"percent": percents_of(average), "score": average.scores, "weight": average.weights}
        )
        for (prior, validation), average in site.averages.items()
    )


def prediction_table(site: Site) -> pd.DataFrame:
    """Medians of the N-year maximum and predictive return levels, at each threshold and then averaged."""
    rows = []
    for (prior, validation), average in site.averages.items():
        labels: dict[str, Any] = {"site": site.name, "prior": prior}
        if validation == VALIDATION_PERCENTS[-1]:
            for percent, one in zip(percents_of(average), average.posteriors, strict=True):
                rows.append(labels | {"strategy": "single", "percent": percent} | _predictions(one))
        rows.append(labels | {"strategy": "averaged", "percent": validation} | _predictions(average))
    order = ["prior", "strategy", "percent"]
    return pd.DataFrame(rows).sort_values(order, ascending=[False, False, True], ignore_index=True)


def _predictions(prediction: Posterior | ThresholdAverage) -> dict[str, float]:
    medians = {f"median_{n}": prediction.maximum_quantile(n) for n in PERIODS}
    levels = {f"return_level_{n}": prediction.return_level(n) for n in PERIODS}
    return {name: float(np.round(value, 3)) for name, value in (medians | levels).items()}
