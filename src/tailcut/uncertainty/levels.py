"""`return_levels`: estimates of rare levels, with intervals."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from tailcut._checks import (
    MAX_BOOTSTRAPS,
    check_choice,
    check_flag,
    check_integer,
    check_number,
    check_numbers,
    check_probability,
    check_sample,
    check_varies,
)
from tailcut._types import FloatArray
from tailcut.errors import TailcutWarning
from tailcut.gpd import MIN_EXCESSES, GPDFit, warn_if_doubtful
from tailcut.selectors.choice import Method, ThresholdChoice, check_selectable, given_choice, make_selector
from tailcut.selectors.registry import option_names
from tailcut.streams import RandomSource, as_stream
from tailcut.uncertainty.base import Draws, Progress, Request
from tailcut.uncertainty.registry import KINDS, Uncertainty, load

if TYPE_CHECKING:
    from matplotlib.axes import Axes

UNCERTAINTIES = tuple(KINDS)
DEFAULT_PERIODS = (10, 100, 1000)
MAX_DRAWN_LEVELS = 50_000_000


@dataclass(frozen=True, eq=False)
class ReturnLevels:
    """Return levels, their intervals, and the draws behind them.

    Attributes
    ----------
    table : pandas.DataFrame
        A row for each level: period, probability, estimate, lower, upper, and Algorithm 1's
        lower_known_threshold and upper_known_threshold. Averaging adds predictive.
    choice : ThresholdChoice
        The threshold, and the fit above it.
    replicates : pandas.DataFrame
        A row for each draw: resample, threshold, rate, scale, shape, and level_0, level_1, ... by the
        table's row.
    known_threshold_replicates : pandas.DataFrame
        The same for Algorithm 1.
    years : float or None
        The length of the record.
    uncertainty : str
        The kind of interval.
    confidence_level : float
        Its coverage.
    failures : mapping
        How many resamples gave no draw, by reason.

    Examples
    --------
    >>> import tailcut
    >>> result = tailcut.return_levels(tailcut.datasets.nidd(), [100], years=35, threshold=70)
    >>> result.uncertainty, len(result.replicates)
    ('parameter', 200)
    """

    table: pd.DataFrame
    choice: ThresholdChoice
    replicates: pd.DataFrame = field(repr=False)
    known_threshold_replicates: pd.DataFrame = field(repr=False)
    years: float | None
    uncertainty: str
    confidence_level: float
    failures: Mapping[str, int]

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """The level against the return period, with both intervals.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default, a new figure.

        Returns
        -------
        matplotlib.axes.Axes
        """
        from tailcut.plots import return_level_plot

        return return_level_plot(self, ax=ax)


def return_levels(
    x: ArrayLike,
    periods: ArrayLike | None = None,
    *,
    years: float | None = None,
    probabilities: ArrayLike | None = None,
    method: Method = "eqd",
    threshold: float | None = None,
    uncertainty: Uncertainty | str | None = None,
    confidence_level: float = 0.95,
    rng: RandomSource = None,
    n_jobs: int = 1,
    n_resamples: int = 200,
    n_simulations: int = 200,
    progress: Progress | None = None,
    quantiles: ArrayLike | None = None,
    candidates: ArrayLike | None = None,
    as_published: bool = False,
    **options: Any,
) -> ReturnLevels:
    """Estimate the levels that are exceeded once in so many years on average, with intervals.

    Parameters
    ----------
    x : array_like
        Independent, finite values. They are not changed.
    periods : array_like, optional
        Return periods in years. By default 10, 100 and 1,000.
    years : float, optional
        The length of the record, which periods need.
    probabilities : array_like, optional
        In place of `periods`: the chance that one value exceeds each level.
    method : str or callable, default "eqd"
        How the threshold is chosen, as in `select_threshold`. With `n_jobs` above 1, a function is called
        from several threads.
    threshold : float, optional
        A fixed threshold, in place of a choice.
    uncertainty : {"threshold", "parameter", "rate", "averaged"}, optional
        What the interval allows for. "parameter" (the paper's Algorithm 1, and the default for a fixed
        threshold) allows for the scale and shape. "rate" (Algorithm 1b) adds the number of excesses.
        "threshold" (Algorithm 2, and otherwise the default) chooses the threshold again on each resample of
        the data. "averaged" is the posterior, averaged over thresholds by Northrop's weights.
    confidence_level : float, default 0.95
        The coverage of each interval.
    rng : int, numpy.random.Generator or RStream, optional
        The source of random numbers. None means seed 1.
    n_jobs : int, default 1
        Threads for Algorithm 2, or -1 for all cores. The result is the same for any number. An `RStream` is
        serial, and runs on one.
    n_resamples, n_simulations : int, default 200
        Resamples of the data, and simulations from each fit: the paper's B2 and B1.
    progress : callable, optional
        Called with (done, total) after each resample.
    quantiles, candidates, as_published, **options
        As in `select_threshold`.

    Returns
    -------
    ReturnLevels

    Raises
    ------
    SelectionError
        If the method has no answer on the sample, or on every one of its resamples.
    ValueError
        If a level would lie below the threshold, where the fit says nothing.

    Warns
    -----
    TailcutWarning
        If some resamples failed, or the fit deserves doubt.

    Examples
    --------
    >>> import tailcut
    >>> result = tailcut.return_levels(tailcut.datasets.nidd(), [10, 100], years=35, n_resamples=20)
    >>> result.table["estimate"].round().tolist()
    [217.0, 414.0]
    """
    kind = _kind(uncertainty, threshold, method)
    values = check_selectable(x) if threshold is None else check_sample(x, minimum=MIN_EXCESSES)
    check_varies(values)
    years = None if years is None else check_number(years, "years", positive=True)
    per_year = None if years is None else values.size / years
    period_column, targets = _targets(periods, probabilities, per_year)
    confidence_level = check_probability(confidence_level, "confidence_level")
    _check_effort(n_resamples if KINDS[kind].resamples else 1, n_simulations, targets.size, n_jobs)
    if progress is not None and not callable(progress):
        raise ValueError(f"progress must be a function of (done, total), not {progress!r}")
    stream, as_published = as_stream(rng), check_flag(as_published, "as_published")

    if threshold is None:
        own = options
        if only := KINDS[kind].method:
            method, own = only, {name: options[name] for name in option_names(only) if name in options}
        selector = make_selector(
            method, quantiles=quantiles, candidates=candidates, as_published=as_published, **own
        )
        choice = selector.choose(values, stream)
    else:
        _refuse_unused(method, {"quantiles": quantiles, "candidates": candidates, **options})
        selector, choice = None, given_choice(values, check_number(threshold, "threshold"), as_published)
    _check_above_threshold(choice.fit, targets, per_year)
    warn_if_doubtful(choice.fit)

    request = Request(
        choice=choice,
        selector=selector,
        probabilities=targets,
        per_year=per_year,
        confidence_level=confidence_level,
        stream=stream,
        as_published=as_published,
        n_resamples=n_resamples,
        n_simulations=int(n_simulations),
        n_jobs=n_jobs,
        progress=progress,
        options=options,
    )
    known = load("parameter")(request)
    found = known if kind == "parameter" else load(kind)(request)
    draws = found.draws
    _warn_of_failures(draws, found.attempts)

    columns = {"period": period_column, "probability": targets, "estimate": choice.fit.return_level(targets)}
    columns["lower"], columns["upper"] = draws.limits(confidence_level)
    columns["lower_known_threshold"], columns["upper_known_threshold"] = known.draws.limits(confidence_level)
    table = pd.DataFrame({**columns, **found.columns})
    return ReturnLevels(
        table, choice, _frame(draws), _frame(known.draws), years, kind, confidence_level, draws.failures
    )


def _kind(uncertainty: str | None, threshold: float | None, method: Method) -> str:
    if uncertainty is None:
        return "threshold" if threshold is None else "parameter"
    kind = check_choice(uncertainty, "uncertainty", UNCERTAINTIES)
    if threshold is not None and KINDS[kind].chooses:
        raise ValueError(f"with a given threshold, uncertainty must be 'parameter' or 'rate', not {kind!r}")
    if (only := KINDS[kind].method) and method not in ("eqd", only):
        raise ValueError(
            f"uncertainty {kind!r} weights the thresholds by the method {only!r}, not {method!r}"
        )
    return kind


def _targets(
    periods: ArrayLike | None, probabilities: ArrayLike | None, per_year: float | None
) -> tuple[FloatArray, FloatArray]:
    """The periods, NaN without a record length, and the probabilities."""
    if probabilities is not None:
        if periods is not None:
            raise ValueError("give periods or probabilities, not both")
        targets = check_numbers(probabilities, "probabilities")
        for target in targets:
            check_probability(target, "each of probabilities")
        return 1 / (targets * (per_year or np.nan)), targets
    if per_year is None:
        raise ValueError(
            "return periods need years, the length of the record; without it, give probabilities"
        )
    given = check_numbers(DEFAULT_PERIODS if periods is None else periods, "periods")
    check_number(float(given.min()), "each of periods", positive=True)
    return given, 1 / (given * per_year)


def _check_effort(n_resamples: int, n_simulations: int, n_levels: int, n_jobs: int) -> None:
    total = check_integer(n_resamples, "n_resamples", 1, MAX_BOOTSTRAPS) * n_levels
    total *= check_integer(n_simulations, "n_simulations", 2, MAX_BOOTSTRAPS)
    if total > MAX_DRAWN_LEVELS:
        raise ValueError(
            f"n_resamples x n_simulations x levels is {total:,}; the limit is {MAX_DRAWN_LEVELS:,}"
        )
    if check_integer(n_jobs, "n_jobs", -1024) == 0:
        raise ValueError("n_jobs must be a number of threads, or -1 for all cores, not 0")


def _refuse_unused(method: Method, arguments: Mapping[str, Any]) -> None:
    unused = [name for name, value in arguments.items() if value is not None] + ["method"] * (method != "eqd")
    if unused:
        raise ValueError(f"with a given threshold nothing is selected, so {', '.join(unused)} cannot be used")


def _check_above_threshold(fit: GPDFit, targets: FloatArray, per_year: float | None) -> None:
    if targets.max() <= fit.rate * (1 + 1e-12):
        return
    if per_year is None:
        fault = f"the probability {targets.max():g} is more than {fit.rate:.3g}, the share of values above"
    else:
        fault = (
            f"the return period of {1 / (targets.max() * per_year):g} years is shorter than the "
            f"{1 / (fit.rate * per_year):.3g} years between exceedances of"
        )
    raise ValueError(
        f"{fault} the threshold {fit.threshold:g}, so its level lies below the threshold, where the fit says "
        "nothing: ask for a rarer level, or use a lower threshold"
    )


def _warn_of_failures(draws: Draws, total: int) -> None:
    if draws.failures:
        reasons = "; ".join(f"{count} like this: {reason}" for reason, count in draws.failures.items())
        message = f"{sum(draws.failures.values())} of {total} resamples failed"
        warnings.warn(
            f"{message}, and the interval rests on the others ({reasons})", TailcutWarning, stacklevel=3
        )


def _frame(draws: Draws) -> pd.DataFrame:
    columns = {name: getattr(draws, name) for name in ("resample", "threshold", "rate", "scale", "shape")}
    return pd.DataFrame(columns | {f"level_{row}": levels for row, levels in enumerate(draws.levels.T)})
