"""Algorithms 1, 1b and 2 of Murphy, Tawn and Varty."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from tailcut._types import FloatArray, IntArray
from tailcut.errors import SelectionError
from tailcut.gpd import MIN_EXCESSES, GPDFit, return_level
from tailcut.kernels.parametric import refit_simulations
from tailcut.selectors.choice import Selector
from tailcut.streams import RandomSource, RStream, Stream, as_stream

Progress = Callable[[int, int], object]


@dataclass(frozen=True, eq=False)
class Draws:
    """Bootstrap or posterior draws, with a row for each."""

    resample: IntArray
    """The resample of the data behind each draw, counting from 1. The data themselves are 0."""
    threshold: FloatArray
    rate: FloatArray
    scale: FloatArray
    shape: FloatArray
    levels: FloatArray
    """The return levels, with a column for each probability."""
    failures: Mapping[str, int] = field(default_factory=dict)
    """How many resamples gave no draw, by reason."""

    def limits(self, confidence_level: float) -> tuple[FloatArray, FloatArray]:
        """The lower and upper percentile limits for each probability."""
        lower, upper = np.quantile(
            self.levels, [(1 - confidence_level) / 2, (1 + confidence_level) / 2], axis=0
        )
        return lower, upper


def _refits(fit: GPDFit, size: int, count: int, stream: Stream, published: bool, simplex: bool) -> FloatArray:
    out = np.empty((count, 2))
    refit_simulations(stream.state, size, fit.scale, fit.shape, published, simplex, out)
    return out


def parameter_bootstrap(
    fit: GPDFit,
    probabilities: ArrayLike,
    rng: RandomSource,
    *,
    n_simulations: int = 200,
    draw_count: bool = False,
    as_published: bool = False,
) -> Draws:
    """Algorithm 1, or with `draw_count` 1b, whose published form keeps the original rate in its levels."""
    stream, failures = as_stream(rng), {}
    rates = np.full(n_simulations, fit.rate)
    if draw_count:
        counts, rows = [], []
        for _ in range(n_simulations):
            count = int(stream.binomial(fit.n, fit.rate, 1)[0])
            if count >= MIN_EXCESSES:
                counts.append(count)
                rows.append(_refits(fit, count, 1, stream, as_published, as_published))
        if len(rows) < n_simulations:
            failures[f"the drawn number of excesses was under {MIN_EXCESSES}"] = n_simulations - len(rows)
        if not rows:
            raise SelectionError(f"every drawn number of excesses was under {MIN_EXCESSES}")
        refits = np.concatenate(rows)
        rates = rates[: len(rows)] if as_published else np.array(counts) / fit.n
    else:
        refits = _refits(fit, fit.n_excesses, n_simulations, stream, as_published, as_published)
    scale, shape = refits.T
    levels = return_level(
        np.atleast_1d(probabilities), fit.threshold, rates[:, None], scale[:, None], shape[:, None]
    )
    return Draws(
        np.zeros(rates.size, dtype=np.int64),
        np.full(rates.size, fit.threshold),
        rates,
        scale,
        shape,
        levels,
        failures,
    )


@dataclass(frozen=True, eq=False)
class _Resampled:
    """What one resample of the data gave."""

    threshold: float
    rate: float
    refits: FloatArray
    below: FloatArray | None
    """The resample's own quantiles, if a level lies below its threshold, where the GPD says nothing."""


def _run_resample(
    x: FloatArray, selector: Selector, probabilities: FloatArray, n_simulations: int, stream: Stream
) -> _Resampled | str:
    resample = x[stream.indices(x.size, x.size)]
    try:
        fit = selector.choose(resample, stream).fit
    except SelectionError as error:
        return str(error)
    if fit.n_excesses < MIN_EXCESSES:
        return f"the chosen threshold left under {MIN_EXCESSES} excesses"
    refits = _refits(fit, fit.n_excesses, n_simulations, stream, selector.as_published, False)
    outside = probabilities.max() > fit.rate and not selector.as_published
    return _Resampled(
        fit.threshold, fit.rate, refits, np.quantile(resample, 1 - probabilities) if outside else None
    )


def _streams(stream: Stream, count: int) -> Iterator[Stream]:
    """R's one serial stream, or else a stream for each resample, so that their order does not matter."""
    if isinstance(stream, RStream):
        return (stream for _ in range(count))
    return (as_stream(child) for child in stream.generator().spawn(count))


def _tally(reasons: Iterable[str]) -> dict[str, int]:
    """Counts of reasons, where those that differ only in their numbers stand under the first of them."""
    first: dict[str, str] = {}
    return dict(Counter(first.setdefault(re.sub(r"-?\d[\d.e+-]*", "", text), text) for text in reasons))


def threshold_bootstrap(
    x: FloatArray,
    selector: Selector,
    probabilities: ArrayLike,
    rng: RandomSource,
    *,
    n_resamples: int = 200,
    n_simulations: int = 200,
    n_jobs: int = 1,
    progress: Progress | None = None,
) -> Draws:
    """Algorithm 2: resample the data, choose a threshold, and run Algorithm 1 above it.

    `n_jobs` threads give the same draws as one. An `RStream` is serial, and always runs on one.
    """
    stream, targets = as_stream(rng), np.atleast_1d(np.asarray(probabilities, dtype=np.float64))
    tasks = ((x, selector, targets, n_simulations, own) for own in _streams(stream, n_resamples))
    if n_jobs == 1 or isinstance(stream, RStream):
        outcomes = (_run_resample(*task) for task in tasks)
    else:
        from joblib import Parallel, delayed

        # Handing out a task holds the interpreter, so tasks go early and in batches.
        parallel = Parallel(
            n_jobs=n_jobs, prefer="threads", return_as="generator", pre_dispatch="128 * n_jobs", batch_size=4
        )
        outcomes = parallel(delayed(_run_resample)(*task) for task in tasks)
    kept: dict[int, _Resampled] = {}
    reasons = []
    for number, outcome in enumerate(outcomes, start=1):
        if isinstance(outcome, str):
            reasons.append(outcome)
        else:
            kept[number] = outcome
        if progress is not None:
            progress(number, n_resamples)
    if not kept:
        raise SelectionError(
            f"{selector.name} failed on all {n_resamples} resamples; on the first, {reasons[0]}"
        )
    return _gather(kept, targets, n_simulations, _tally(reasons))


def _gather(
    kept: Mapping[int, _Resampled], targets: FloatArray, each: int, failures: Mapping[str, int]
) -> Draws:
    threshold = np.repeat([one.threshold for one in kept.values()], each)
    rate = np.repeat([one.rate for one in kept.values()], each)
    scale, shape = np.concatenate([one.refits for one in kept.values()]).T
    levels = return_level(targets, threshold[:, None], rate[:, None], scale[:, None], shape[:, None])
    for block, one in zip(levels.reshape(len(kept), each, -1), kept.values(), strict=True):
        if one.below is not None:
            block[:, targets > one.rate] = one.below[targets > one.rate]
    return Draws(np.repeat(list(kept), each), threshold, rate, scale, shape, levels, failures)
