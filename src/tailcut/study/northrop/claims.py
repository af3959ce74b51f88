"""The checks of the claims that Northrop, Attalides and Jonathan draw from their simulations."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from tailcut._types import FloatArray
from tailcut.study.engine import measures
from tailcut.study.engine.findings import Check
from tailcut.study.northrop.simulate import AVERAGED, BEST, METHODS


class Results(NamedTuple):
    """Arrays with a row for each run. A run that failed has NaN."""

    deciles: dict[str, dict[str, FloatArray]]
    """By case and method: the decile of the future maximum, with a column for each period."""
    errors: dict[str, dict[str, FloatArray]]
    """By law and strategy: the predictive median's error in percent, at the longest period."""
    weights: dict[str, FloatArray]
    """By law, with a column for each of the thresholds' `percents`."""
    percents: FloatArray


def _check(label: str, statistic: Callable[..., Any], *samples: FloatArray, **limits: Any) -> Check:
    return Check(label, measures.paired(statistic, *samples), len(samples[0]), **limits)


def distance(deciles: FloatArray) -> float:
    """The total variation between the deciles' shares and uniform ones, averaged over the columns."""
    counts = np.array([np.bincount(column, minlength=11)[1:] for column in deciles.astype(np.int64).T])
    return float(abs(counts / len(deciles) - 0.1).sum(axis=1).mean() / 2)


def _shown(results: Results) -> list[tuple[str, dict[str, FloatArray]]]:
    """The cases of Figures 4 and 5."""
    first, *_, last = results.deciles.items()
    return [first, last]


def shares(results: Results, surpluses: list[Any]) -> Iterator[Check]:
    for case, found in _shown(results):
        for method, decile, side in surpluses:
            label, limit = f"{case}, {METHODS[method]}, decile {decile}", {side: 0.1}
            yield _check(label, lambda a, decile=decile: np.mean(a == decile), found[method], **limit)


def jeffreys(results: Results) -> Iterator[Check]:
    found = _shown(results)[0][1]
    pair = found["jeffreys"], found["mdi"]
    yield _check("decile 10, less MDI's", lambda a, b: np.mean(a == 10) - np.mean(b == 10), *pair, low=0)
    yield _check("decile 1", lambda a: np.mean(a == 1), found["jeffreys"], high=0.1)


def nearer(results: Results, pairs: list[Any], high: float) -> Iterator[Check]:
    for pair in pairs:
        pooled = (np.hstack([found[method] for found in results.deciles.values()]) for method in pair)
        label = " over ".join(METHODS[method] for method in pair)
        yield _check(label, lambda a, b: np.divide(distance(a), distance(b)), *pooled, high=high)


def spread_ratio(errors: FloatArray, others: FloatArray) -> float:
    """The ratio of their central 90% ranges. A resample of a tiny run may have none."""
    above, below = np.ptp(np.percentile([errors, others], [5, 95], axis=1), axis=0)
    return above / below if below else np.nan


def negligible(results: Results) -> Iterator[Check]:
    for name, errors in results.errors["exponential"].items():
        yield _check(name, np.median, errors, low=-5, high=5)


def exponential(results: Results) -> Iterator[Check]:
    found = results.errors["exponential"]
    informed = next(iter(found))
    yield _check(
        f"averaged over {informed}", spread_ratio, found[AVERAGED], found[informed], low=0.8, high=1.25
    )
    yield _check("best over averaged", spread_ratio, found[BEST], found[AVERAGED], low=1)


def normal(results: Results) -> Iterator[Check]:
    (high, at_high), (low, at_low), *_ = results.errors["normal"].items()
    yield _check(f"bias at {low}", np.median, at_low, high=-5)
    yield _check(f"bias at {high}", np.median, at_high, high=0)
    yield _check("their ratio", lambda a, b: np.median(a) / np.median(b), at_high, at_low, high=0.5)


def trades(results: Results, trades: list[Any]) -> Iterator[Check]:
    """That a strategy has more bias than another, or than the informed threshold, and less spread."""
    for law, name, other in trades:
        found = results.errors[law]
        other = other or next(iter(found))
        pair, label = (found[name], found[other]), f"{law}, {name} against {other}"
        yield _check(
            f"{label}, gain in bias", lambda a, b: abs(np.median(a)) - abs(np.median(b)), *pair, low=0
        )
        yield _check(f"{label}, ratio of spreads", spread_ratio, *pair, high=1)


def peaks(results: Results, ranges: dict[str, tuple[float, float]], wins: bool) -> Iterator[Check]:
    """That the mean weight, or the share of runs won, is greatest in a range of thresholds."""
    for law, (low, high) in ranges.items():
        percents, weights = results.percents, results.weights[law]
        inside = (low <= percents) & (percents <= high)
        if 0 < inside.sum() < inside.size:
            scores = weights == weights.max(axis=1, keepdims=True) if wins else weights
            ours, rival = (np.argmax(np.where(side, scores.mean(axis=0), -1)) for side in (inside, ~inside))
            lead = measures.mean(scores[:, ours].astype(float) - scores[:, rival])
            yield Check(f"{law}, {percents[ours]:g}% less {percents[rival]:g}%", lead, len(scores), low=0)


def observations(results: Results) -> Iterator[str]:
    """What we saw that the paper does not claim."""
    biases = ", ".join(
        f"{np.nanmedian(found[AVERAGED]):z.0f}% ({law})" for law, found in results.errors.items()
    )
    yield f"At the longest period, the averaged prediction's median error is {biases}."
