"""What a region's other stations say of one station's shape."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.special import digamma

from tailcut._types import FloatArray, IntArray
from tailcut.tail.draws import draw_paths
from tailcut.tail.evidence import weigh_components
from tailcut.tail.knots import MIN_VALUES, Knots, place_knots, untie
from tailcut.tail.prior import Prior, bulk_covariance, moments, piece_depths, prior_for

SPREADS = np.array([0.01, 0.03, 0.06, 0.12, 0.2, 0.01, 0.03, 0.01])
"""Standard deviations of the shape between stations, which are equally likely before the data."""
BULK_SPREADS = np.array([0, 0, 0, 0, 0, 0.15, 0.15, 0.4])
"""With each, that of a difference that fades with depth, as where observers record small amounts unalike."""
_STARTS = {0: 0.8, 1.3: 0.2}
_STORM_DAYS = 3


@dataclass(frozen=True, eq=False)
class Station:
    """A station's sorted `values`, its `knots`, and each value's date in `days`, if there are dates."""

    values: FloatArray
    knots: Knots
    days: IntArray | None

    @cached_property
    def standard(self) -> FloatArray:
        """The values that are not dry, less their median, over a trimmed mean excess of it."""
        wet = untie(self.values)[0][-self.knots.n_wet :]
        excesses = wet - np.median(wet)
        upper = excesses[wet.size // 2 :]
        return excesses / np.minimum(upper, np.quantile(upper, 0.95)).mean()


@dataclass(frozen=True, eq=False)
class RegionalShape:
    """The posterior `mean` and `covariance` of a region's local shape at `depths`."""

    depths: FloatArray
    mean: FloatArray
    covariance: FloatArray


def stations_per_storm(stations: list[Station]) -> float:
    """The design effect of shared storms: the mean number of stations at which a high value's storm is high.

    High values are each station's top 1%, and at least ten. Those that meet by chance or by season are
    counted from spells 9 to 30 days apart, and taken off.
    """
    spells = [
        np.unique(station.days[-max(station.knots.n_wet // 100, 10) :] // _STORM_DAYS)
        for station in stations
        if station.days is not None
    ]
    every = np.concatenate(spells)
    counts = np.bincount(every - every.min())
    together = counts @ (counts - 1)
    by_chance = np.mean([counts[lag:] @ counts[:-lag] for lag in range(3, 11)])
    return float(np.clip(1 + (together - by_chance) / every.size, 1, len(stations)))


def regional_shape(stations: list[Station], shared: float, generator: np.random.Generator) -> RegionalShape:
    """Fit one tail to the stations' standard values, of which every `shared` count as one."""
    merged = np.sort(np.concatenate([station.standard for station in stations]))
    # What they share with the station that will borrow from them is in its own values already.
    worth = max((len(stations) + 1) / shared - 1, 0.1) / len(stations)
    thinned = _fit_share(merged, worth, generator)
    if shared == 1:
        return thinned
    # Shared storms make the shape less sure but do not bias it, as the prior would after so much thinning.
    fuller = _fit_share(merged, np.sqrt(worth), generator)
    return replace(thinned, mean=np.interp(thinned.depths, fuller.depths, fuller.mean))


def _fit_share(merged: FloatArray, share: float, generator: np.random.Generator) -> RegionalShape:
    size = max(round(share * merged.size), min(MIN_VALUES, merged.size))
    # Thinning also undoes the heaps that shared storms leave at the top, which would pass for an end point.
    knots = place_knots(merged[((np.arange(size) + 0.5) * merged.size / size).astype(int)])
    prior = prior_for(knots)
    paths = draw_paths(knots, prior, weigh_components(knots, prior), generator)
    covariance = np.cov(paths.shapes, aweights=paths.weights, ddof=0)
    return RegionalShape(_depths(knots), paths.shapes @ paths.weights, covariance)


def station_prior(knots: Knots, region: RegionalShape) -> tuple[Prior, IntArray]:
    """A prior with equal weight on each of `SPREADS` about the region's shape, and on `fit_tail`'s own.

    Returns it with each component's place in `SPREADS`, which is one past the end for `fit_tail`'s.
    """
    t = _depths(knots)
    onto = np.column_stack([np.interp(t, region.depths, row) for row in np.eye(region.depths.size)])
    regional = onto @ region.covariance @ onto.T + 1e-5 * np.eye(t.size)
    walked = np.maximum(t - 2, 0)
    own = 1 + 4 / (np.maximum.outer(t, t) + 0.5) ** 2 + 0.1 * np.minimum.outer(walked, walked)
    fading = np.exp(-np.maximum.outer(t, t))
    alike = [
        regional + spread**2 * own + bulk**2 * fading + bulk_covariance(t, start)
        for spread, bulk in zip(SPREADS, BULK_SPREADS, strict=True)
        for start in _STARTS
    ]
    weights, means, covariances = moments(t, knots.n_wet)
    prior = Prior.from_moments(
        np.concatenate([np.tile(list(_STARTS.values()), SPREADS.size), weights / weights.sum()]),
        np.vstack([np.tile(onto @ region.mean, (len(alike), 1)), means]),
        np.concatenate([alike, covariances]),
    )
    return prior, np.repeat(np.arange(SPREADS.size + 1), [len(_STARTS)] * SPREADS.size + [weights.size])


def _depths(knots: Knots) -> FloatArray:
    return piece_depths(digamma(knots.n_wet + 1) - digamma(knots.ranks))
