"""Return levels from the posterior, averaged over thresholds (Northrop, Attalides and Jonathan 2017)."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tailcut._checks import check_choice
from tailcut._types import FloatArray
from tailcut.bayes.averaging import average_over
from tailcut.selectors import registry
from tailcut.selectors.base import Problem
from tailcut.uncertainty.base import Draws, Interval, Request


def interval(request: Request) -> Interval:
    """The posterior's interval, with its median as the estimate, and the predictive level."""
    assert request.selector is not None
    draws, median, _, _, predictive = averaged_levels(
        request.selector.problem(request.choice.x, request.stream),
        request.probabilities,
        per_year=request.per_year,
        confidence_level=request.confidence_level,
        **request.options,
    )
    return Interval(draws, draws.rate.size, {"estimate": median, "predictive": predictive})


def averaged_levels(
    problem: Problem,
    probabilities: ArrayLike,
    *,
    per_year: float | None,
    confidence_level: float,
    n_draws: int = 20_000,
    **options: Any,
) -> tuple[Draws, FloatArray, FloatArray, FloatArray, FloatArray]:
    """The draws; the median and the limits of each level's posterior; and the predictive return levels.

    The thresholds share `n_draws` by weight, so every draw counts the same. `options` are the selector's.

    A predictive level is exceeded by one year's maximum with chance 1 / period, the paper's equation (18),
    and is NaN for a period of a year or less. Without `per_year`, the chance is that of one observation.
    """
    for option in options:
        check_choice(option, "averaging option", (*registry.option_names("northrop"), "n_draws"))
    targets = np.atleast_1d(np.asarray(probabilities, dtype=np.float64))
    years = None if per_year is None else problem.x.size / per_year
    average = average_over(problem, years=years, n_draws=n_draws, share_draws=True, **options)
    parts = average.posteriors
    draws = Draws(
        resample=np.zeros(n_draws, dtype=np.int64),
        threshold=np.repeat(average.thresholds, [one.rate.size for one in parts]),
        rate=np.concatenate([one.rate for one in parts]),
        scale=np.concatenate([one.scale for one in parts]),
        shape=np.concatenate([one.shape for one in parts]),
        levels=np.concatenate([one.levels(targets) for one in parts]),
    )
    if per_year is None:
        predictive = average.level_exceeded(targets)
    else:
        periods = 1 / (targets * per_year)
        predictive = np.array([average.return_level(n) if n > 1 + 1e-9 else np.nan for n in periods])
    lower, upper = draws.limits(confidence_level)
    return draws, np.median(draws.levels, axis=0), lower, upper, predictive
