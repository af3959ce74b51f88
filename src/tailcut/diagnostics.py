"""The numbers behind the diagnostic plots, each as a DataFrame."""

from collections.abc import Iterator, Sequence
from typing import Any, Literal, get_args

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from tailcut import gpd
from tailcut._checks import (
    MAX_BOOTSTRAPS,
    check_choice,
    check_integer,
    check_probability,
    check_sample,
    check_varies,
)
from tailcut._types import FloatArray, IntArray
from tailcut.candidates import lay_out, make_grid
from tailcut.gpd.profile import shape_interval
from tailcut.streams import Stream, as_stream
from tailcut.uncertainty.bootstrap import parameter_bootstrap
from tailcut.uncertainty.levels import ReturnLevels

__all__ = ["mean_excess", "quantile_quantile", "return_level_curve", "shape_stability"]

ShapeInterval = Literal["delta", "profile", "bootstrap"]

_INTERVALS = get_args(ShapeInterval)
_FEWEST_EXCESSES = 5
_POINTS = 500
_GOLDEN = (5**0.5 - 1) / 2


def shape_stability(
    x: ArrayLike,
    *,
    quantiles: ArrayLike | None = None,
    candidates: ArrayLike | None = None,
    intervals: ShapeInterval | Sequence[ShapeInterval] = "profile",
    confidence_level: float = 0.95,
    n_simulations: int = 200,
    rng: Any = None,
) -> pd.DataFrame:
    """The fitted shape at each candidate threshold that has five excesses or more, with pointwise intervals.

    Parameters
    ----------
    x : array_like
        Independent, finite values. They are not changed.
    quantiles : array_like, optional
        The candidate thresholds as probabilities. By default 0, 0.05, ..., 0.95.
    candidates : array_like, optional
        The candidate thresholds as values, in place of `quantiles`.
    intervals : {"profile", "delta", "bootstrap"} or a sequence of them, default "profile"
        Profile likelihood; the observed information, which a fit at shape -1 lacks; or percentiles of
        parametric bootstrap fits.
    confidence_level : float, default 0.95
        The coverage of each interval.
    n_simulations : int, default 200
        The number of bootstrap fits at each candidate.
    rng : int, numpy.random.Generator or RStream, optional
        The source of random numbers. None means seed 1.

    Returns
    -------
    pandas.DataFrame
        threshold, n_excesses, scale, shape and at_boundary, then for example profile_lower and profile_upper.
    """
    values = check_sample(x, minimum=_FEWEST_EXCESSES)
    check_varies(values)
    names = intervals if isinstance(intervals, list | tuple) else [intervals]
    kinds = [check_choice(name, "interval", _INTERVALS) for name in names]
    confidence_level = check_probability(confidence_level, "confidence_level")
    n_simulations = check_integer(n_simulations, "n_simulations", 2, MAX_BOOTSTRAPS)
    stream = as_stream(rng)
    problem = lay_out(values, make_grid(quantiles, candidates), stream)
    usable = problem.candidates[problem.n_excesses >= _FEWEST_EXCESSES]
    if usable.size == 0:
        raise ValueError(f"no candidate threshold has {_FEWEST_EXCESSES} values of x above it")
    rows = []
    for threshold in usable:
        fit = gpd.fit_above(values, threshold)
        row = {
            name: getattr(fit, name) for name in ("threshold", "n_excesses", "scale", "shape", "at_boundary")
        }
        for kind in kinds:
            limits = _shape_limits(kind, fit, confidence_level, n_simulations, stream)
            row[f"{kind}_lower"], row[f"{kind}_upper"] = limits
        rows.append(row)
    return pd.DataFrame(rows)


def _shape_limits(
    kind: str, fit: gpd.GPDFit, confidence_level: float, n_simulations: int, stream: Stream
) -> tuple[float, float]:
    if kind == "profile":
        return shape_interval(fit.excesses, confidence_level)
    tails = _tail_probabilities(confidence_level)
    if kind == "delta":
        lower, upper = fit.shape + special.ndtri(tails) * fit.shape_se
    else:
        draws = parameter_bootstrap(fit, np.array([fit.rate / 2]), stream, n_simulations=n_simulations)
        lower, upper = np.quantile(draws.shape, tails)
    return float(lower), float(upper)


def mean_excess(x: ArrayLike, *, confidence_level: float = 0.95) -> pd.DataFrame:
    """The mean excess over each observed value that has five above it, with a normal interval.

    Above a valid threshold it is a straight line of slope shape / (1 - shape). Of a long sample, about a
    thousand thresholds are kept.

    Parameters
    ----------
    x : array_like
        Independent, finite values. They are not changed.
    confidence_level : float, default 0.95
        The coverage of each interval.

    Returns
    -------
    pandas.DataFrame
        threshold, n_excesses, mean_excess, lower and upper.
    """
    falling = np.sort(check_sample(x, minimum=_FEWEST_EXCESSES + 1))[::-1]
    check_varies(falling)
    tails = _tail_probabilities(check_probability(confidence_level, "confidence_level"))
    counts = np.flatnonzero(falling[:-1] > falling[1:]) + 1
    counts = counts[counts >= _FEWEST_EXCESSES]
    if counts.size == 0:
        raise ValueError(f"no value of x has {_FEWEST_EXCESSES} values above it")
    counts = counts[_thinned_ranks(counts.size) - 1][::-1]
    # Centred on the highest threshold, the sums keep their digits whatever the data's origin.
    centred = falling - falling[counts[-1]]
    mean = np.cumsum(centred)[counts - 1] / counts
    variance = np.maximum(np.cumsum(centred**2)[counts - 1] / counts - mean**2, 0) / (counts - 1)
    excess = mean - centred[counts]
    lower, upper = excess + special.ndtri(tails)[:, None] * np.sqrt(variance)
    return pd.DataFrame(
        {"threshold": falling[counts], "n_excesses": counts, "mean_excess": excess}
        | {"lower": np.maximum(lower, 0), "upper": upper}
    )


def quantile_quantile(fit: gpd.GPDFit, *, confidence_level: float = 0.95) -> pd.DataFrame:
    """The observations above the threshold beside the fitted quantiles, with a pointwise tolerance band.

    The band is where each order statistic of a sample from the fitted model falls. It is exact, since the
    r-th largest of n uniforms has a Beta law. Of a long sample, about a thousand points are kept, the largest
    among them.

    Parameters
    ----------
    fit : GPDFit
        The fit to check.
    confidence_level : float, default 0.95
        The coverage of the band at each point.

    Returns
    -------
    pandas.DataFrame
        rank (1 for the largest), model, observed, lower and upper.
    """
    check_kind(fit, "fit", gpd.GPDFit, "choice.fit")
    tails = _tail_probabilities(check_probability(confidence_level, "confidence_level"))
    n = fit.n_excesses
    rank = _thinned_ranks(n)[::-1]
    survival = np.vstack([rank / (n + 1), special.betaincinv(rank, n + 1 - rank, tails[:, None])])
    model, upper, lower = fit.threshold + gpd.isf(survival, fit.scale, fit.shape)
    observed = fit.threshold + np.sort(fit.excesses)[n - rank]
    return pd.DataFrame({"rank": rank, "model": model, "observed": observed, "lower": lower, "upper": upper})


def return_level_curve(result: ReturnLevels, probabilities: ArrayLike) -> pd.DataFrame:
    """The estimate and intervals of `result` at other exceedance probabilities, from the draws that it keeps.

    As in the table, a draw whose level lies below its own threshold follows the data there, not the GPD.
    Algorithm 2 does not keep its resamples, so between the table's rows such a resample's quantile is taken
    from its distribution, and the limits at short periods are the table's only up to Monte Carlo error.

    Parameters
    ----------
    result : ReturnLevels
        What `return_levels` gave.
    probabilities : array_like
        Positive, and at most the share of values above the threshold.

    Returns
    -------
    pandas.DataFrame
        probability, estimate, lower and upper, and Algorithm 1's lower_known_threshold and
        upper_known_threshold. At the table's probabilities they are the table's.
    """
    check_kind(result, "result", ReturnLevels, "that of return_levels")
    fit = result.choice.fit
    chances = check_sample(probabilities, "probabilities")
    if chances.min() <= 0 or chances.max() > fit.rate * (1 + 1e-12):
        raise ValueError(f"probabilities must be positive, and at most the exceedance rate {fit.rate:.4g}")
    tails = _tail_probabilities(result.confidence_level)
    wanted = [tails[0], 0.5, tails[1]]
    lower, median, upper = np.array([np.quantile(row, wanted) for row in _drawn_levels(result, chances)]).T
    fitted = gpd.return_level(chances, fit.threshold, fit.rate, fit.scale, fit.shape)
    estimate = median if result.uncertainty == "averaged" else fitted
    curve = pd.DataFrame({"probability": chances, "estimate": estimate, "lower": lower, "upper": upper})
    parameters = _parameters(result.known_threshold_replicates)
    known = np.array([np.quantile(gpd.return_level(chance, *parameters), tails) for chance in chances]).T
    curve["lower_known_threshold"], curve["upper_known_threshold"] = known
    return curve


def _parameters(draws: pd.DataFrame) -> list[FloatArray]:
    return [draws[name].to_numpy() for name in ("threshold", "rate", "scale", "shape")]


def _drawn_levels(result: ReturnLevels, chances: FloatArray) -> Iterator[FloatArray]:
    """Every draw's return level, at each exceedance probability in turn."""
    draws, x = result.replicates, np.sort(result.choice.x)
    threshold, rate, scale, shape = _parameters(draws)
    averaged = result.uncertainty == "averaged"
    follows_data = averaged or (result.uncertainty == "threshold" and not result.choice._as_published)
    n_below = np.searchsorted(x, threshold, side="right")
    tabled = {chance: row for row, chance in enumerate(result.table["probability"])}
    for chance in chances:
        if chance in tabled:
            yield draws[f"level_{tabled[chance]}"].to_numpy()
            continue
        within = np.minimum(chance, rate) if follows_data else chance
        levels = gpd.return_level(within, threshold, rate, scale, shape)
        under = np.flatnonzero((chance > rate) & (n_below > 0))
        if follows_data and under.size:
            if averaged:
                share = (1 - chance) / (1 - rate[under])
            else:
                share = _resampled_share(draws["resample"].to_numpy()[under], rate[under], chance, x.size)
            levels[under] = x[np.ceil(share * n_below[under]).astype(np.int64) - 1]
        yield levels


def _resampled_share(resample: IntArray, rate: FloatArray, chance: float, n: int) -> FloatArray:
    """Where each resample's quantile falls among the sample's values below its threshold, as a share of them.

    It is an order statistic of uniforms, and so has a Beta law, over which the resamples are spread evenly.
    """
    numbers, first, owner = np.unique(resample, return_index=True, return_inverse=True)
    rank = 1 + (n - 1) * (1 - chance)
    above = np.maximum(n * (1 - rate[first]) - rank, 0) + 0.5
    return special.betaincinv(rank, above, numbers * _GOLDEN % 1)[owner]


def check_kind(value: Any, name: str, kind: type, example: str) -> None:
    """Refuse one kind of result where another is wanted."""
    if not isinstance(value, kind):
        raise ValueError(f"{name} must be a {kind.__name__}, such as {example}, not a {type(value).__name__}")


def _tail_probabilities(confidence_level: float) -> FloatArray:
    return np.array([1 - confidence_level, 1 + confidence_level]) / 2


def _thinned_ranks(n: int) -> IntArray:
    """The ranks 1 to n; or, of many, some evenly spaced and some that crowd towards rank 1."""
    if n <= 2 * _POINTS:
        return np.arange(1, n + 1)
    spread = np.concatenate([np.linspace(1, n, _POINTS), np.geomspace(1, n, _POINTS)])
    return np.unique(np.rint(spread).astype(np.int64))
