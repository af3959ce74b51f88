"""Performance measures over replicates, each as (value, Monte Carlo standard error).

The standard errors are the delta method's, with no assumption of normality: the errors of extreme quantiles
are very skewed. Either figure is NaN where there are too few replicates to give it.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

Measure = tuple[float, float]

_RESAMPLES = 1000


def mean(values: Any) -> Measure:
    """The mean; of errors, that is the bias."""
    values = np.asarray(values, dtype=np.float64)
    if values.size < 2:
        return (float(values[0]) if values.size else math.nan), math.nan
    with np.errstate(invalid="ignore", over="ignore"):
        return float(values.mean()), float(values.std(ddof=1) / math.sqrt(values.size))


def rmse(errors: Any) -> Measure:
    """The root of the mean squared error."""
    square, se = mean(np.square(errors))
    return math.sqrt(square), (se / (2 * math.sqrt(square)) if square > 0 else se)


def variance(values: Any, ddof: int = 1) -> Measure:
    """The sum of squares about the mean, over n - ddof."""
    values = np.asarray(values, dtype=np.float64)
    if values.size <= ddof:
        return math.nan, math.nan
    square, se = mean(np.square(values - mean(values)[0]))
    factor = values.size / (values.size - ddof)
    return square * factor, se * factor


def proportion(flags: Any) -> Measure:
    """The share that are true."""
    flags = np.asarray(flags, dtype=np.bool_)
    if flags.size == 0:
        return math.nan, math.nan
    share = float(flags.mean())
    return share, math.sqrt(share * (1 - share) / flags.size)


def percent(flags: Any) -> Measure:
    """The same in percent."""
    share, se = proportion(flags)
    return 100 * share, 100 * se


def percentile(values: Any, q: float) -> Measure:
    """The type-7 percentile `q`, from 0 to 100, with a seeded bootstrap's standard error."""
    values = np.sort(np.asarray(values, dtype=np.float64))
    if values.size < 2:
        return mean(values)
    generator = np.random.default_rng(0)
    again = [
        np.percentile(generator.choice(values, (50, values.size)), q, axis=1) for _ in range(_RESAMPLES // 50)
    ]
    return float(np.percentile(values, q)), float(np.std(again, ddof=1))


def rmse_difference(errors: Any, others: Any) -> Measure:
    """The RMSE of `errors` minus that of `others`, which come from the same samples."""
    (first, first_influence), (second, second_influence) = _influence(errors), _influence(others)
    return first - second, mean(first_influence - second_influence)[1]


def _influence(errors: Any) -> tuple[float, Any]:
    """The RMSE, and each replicate's first-order effect on it."""
    value = rmse(errors)[0]
    squares = np.square(np.asarray(errors, dtype=np.float64))
    return value, (squares / (2 * value) if value > 0 else squares)


def median(values: Any) -> Measure:
    """The median, with a standard error from its order statistics' 95% interval: a quick one."""
    if len(values) < 2:
        return mean(values)
    reach = min(0.5, 1.96 * 0.5 / math.sqrt(len(values)))
    lower, middle, upper = np.quantile(values, [0.5 - reach, 0.5, 0.5 + reach])
    return middle, (upper - lower) / (2 * 1.96)


def paired(statistic: Callable[..., Any], *samples: Any) -> Measure:
    """A statistic of arrays that share their rows' replicates, with a seeded bootstrap's standard error.

    A replicate with a NaN in any of them is left out.
    """
    worked = ~np.isnan(np.column_stack(samples)).any(axis=1)
    kept, count = [sample[worked] for sample in samples], int(worked.sum())
    if count < 2:
        return math.nan, math.nan
    picks = np.random.default_rng(0).integers(count, size=(_RESAMPLES // 5, count))
    again = [statistic(*(sample[pick] for sample in kept)) for pick in picks]
    return float(statistic(*kept)), float(np.std(again, ddof=1))
