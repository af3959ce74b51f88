"""Algorithm 2 of Murphy, Tawn and Varty: choose the threshold again on each resample of the data."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import repeat

import numpy as np
from numpy.typing import ArrayLike

from tailcut._types import FloatArray
from tailcut.errors import SelectionError
from tailcut.gpd import MIN_EXCESSES, return_level
from tailcut.selectors.choice import Selector
from tailcut.streams import RandomSource, RStream, Stream, as_stream
from tailcut.uncertainty import parameter
from tailcut.uncertainty.base import Draws, Interval, Progress, Request

# Seeding is far quicker in a row than between long kernels, which push its code out of the CPU's cache.
_SEEDED_AT_ONCE = 100


def interval(request: Request) -> Interval:
    """The interval that allows for the choice of the threshold."""
    assert request.selector is not None
    draws = threshold_bootstrap(
        request.choice.x,
        request.selector,
        request.probabilities,
        request.start(),
        n_resamples=request.n_resamples,
        n_simulations=request.n_simulations,
        n_jobs=request.n_jobs,
        progress=request.progress,
    )
    return Interval(draws, request.n_resamples)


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
    refits = parameter.refits(fit, fit.n_excesses, n_simulations, stream, selector.as_published, False)
    outside = not selector.as_published and max(probabilities.tolist()) > fit.rate
    return _Resampled(
        fit.threshold, fit.rate, refits, np.quantile(resample, 1 - probabilities) if outside else None
    )


def _streams(stream: Stream, count: int) -> Iterator[Stream]:
    """R's one serial stream, or else a stream for each resample, so that their order does not matter."""
    if isinstance(stream, RStream):
        yield from repeat(stream, count)
        return
    parent = stream.generator()
    for made in range(0, count, _SEEDED_AT_ONCE):
        yield from [as_stream(child) for child in parent.spawn(min(_SEEDED_AT_ONCE, count - made))]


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

    Parameters
    ----------
    x : numpy.ndarray
        A checked sample.
    selector : Selector
        The method, from `make_selector`.
    probabilities, rng, n_resamples, n_simulations, n_jobs, progress
        As in `return_levels`.

    Returns
    -------
    Draws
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
