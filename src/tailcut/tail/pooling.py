"""`pool_tails`: stations of one region share the shape of their tails, each keeping its own scale."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import logsumexp, softmax

from tailcut._checks import check_sample, check_varies
from tailcut._types import BoolArray, FloatArray
from tailcut.streams import RandomSource, as_stream
from tailcut.tail.doubts import doubts
from tailcut.tail.draws import draw_paths
from tailcut.tail.evidence import Modes, weigh_components
from tailcut.tail.fit import TailFit
from tailcut.tail.knots import MIN_VALUES, place_knots
from tailcut.tail.prior import Prior
from tailcut.tail.region import SPREADS, Station, regional_shape, station_prior, stations_per_storm

ODD_CHANCE = 0.05
_FOLDS = 8
_PASSES = 3


@dataclass(frozen=True, eq=False)
class PooledTails:
    """The tails of a region's stations: the result of `pool_tails`.

    Attributes
    ----------
    fits : dict
        Each station's `TailFit`, whose `doubts` stand in for warnings.
    failures : dict
        Why each of the other stations could not be fitted.
    odd_probability : dict
        Each station's posterior probability that its shape is unrelated to the region's.
    spread : float
        The posterior mean of the standard deviation of the shape between stations that are not odd.
    stations_per_storm : float or None
        How many of the region's high values count as one, since storms are shared. None without dates.

    Examples
    --------
    >>> import numpy as np, tailcut
    >>> rng = np.random.default_rng(1)
    >>> region = tailcut.pool_tails({name: rng.exponential(size=500) for name in "ABC"})
    >>> list(region.fits), region.odd
    (['A', 'B', 'C'], ())
    """

    fits: dict[Hashable, TailFit] = field(repr=False)
    failures: dict[Hashable, str]
    odd_probability: dict[Hashable, float] = field(repr=False)
    spread: float
    stations_per_storm: float | None

    @property
    def odd(self) -> tuple[Hashable, ...]:
        """The stations that are more likely than not to be unlike the region."""
        return tuple(name for name, chance in self.odd_probability.items() if chance > 0.5)

    @property
    def notes(self) -> tuple[str, ...]:
        """What a reader of the levels should be told of the pooling."""
        notes = [f"{len(self.fits)} stations share their tail's shape, give or take {self.spread:.2f}."]
        if self.stations_per_storm is None:
            notes.append(
                "Without dates the stations were taken as independent. If storms hit several at once, the "
                "intervals are too narrow."
            )
        else:
            notes.append(
                f"Storms are shared, so every {self.stations_per_storm:.1f} of the region's high values "
                "were counted as one."
            )
        if self.odd:
            names = ", ".join(map(str, self.odd))
            notes.append(f"Unlike the rest, and so fitted mostly from their own values: {names}.")
        return tuple(notes)


def pool_tails(
    samples: Mapping[Any, ArrayLike],
    *,
    dates: Mapping[Any, ArrayLike] | None = None,
    rng: RandomSource = None,
) -> PooledTails:
    """Fit the tails of a region's stations, which share what they know of the shape.

    The data weigh how alike the stations are, and an odd one is left to its own values.

    Parameters
    ----------
    samples : mapping
        Each station's values, as for `fit_tail`.
    dates : mapping, optional
        Each station's dates, one for each value. With them the intervals allow for storms that hit several
        stations; without them the stations are taken as independent.
    rng : int, numpy.random.Generator or RStream, optional
        The source of the posteriors' draws. None means seed 1.

    Returns
    -------
    PooledTails

    Raises
    ------
    ValueError
        If fewer than two stations can be fitted, or the dates do not match the values.

    Examples
    --------
    >>> import numpy as np, tailcut
    >>> rng = np.random.default_rng(1)
    >>> region = tailcut.pool_tails({scale: rng.exponential(scale, 500) for scale in (1, 2, 3)})
    >>> level = region.fits[2].return_levels(probabilities=[0.01]).iloc[0]
    >>> print(level["lower"] < 2 * np.log(100) < level["upper"])
    True
    """
    generator = as_stream(rng).generator()
    stations, failures = _stations(samples, dates)
    members = list(stations.values())
    shared = None if dates is None else stations_per_storm(members)
    pooled = np.ones(len(members), dtype=bool)
    for _ in range(_PASSES):
        weighed = _weigh(members, pooled, shared or 1.0, generator)
        evidence = np.array([_by_spread(modes.log_evidence, kinds) for _, modes, kinds in weighed])
        log_weights, spreads = _hierarchy(evidence, shared or 1.0)
        odd = softmax(log_weights + evidence, axis=1)[:, -1]
        # The oddest leave the pool, but most always stay.
        staying = (odd <= 0.5) | (np.argsort(np.argsort(odd)) <= len(members) // 2)
        if np.array_equal(staying, pooled):
            break
        pooled = staying

    fits = {}
    for (name, station), (prior, modes, kinds), own in zip(
        stations.items(), weighed, log_weights, strict=True
    ):
        prior = replace(prior, log_weights=prior.log_weights + own[kinds])
        modes = replace(modes, log_evidence=modes.log_evidence + own[kinds])
        paths = draw_paths(station.knots, prior, modes, generator)
        reasons = tuple(doubts(station.values, station.knots, paths))
        fits[name] = TailFit(station.values.size, station.values, station.knots, paths, reasons)
    return PooledTails(
        fits, failures, dict(zip(fits, odd.tolist(), strict=True)), float(spreads @ SPREADS), shared
    )


def _stations(
    samples: Mapping[Any, ArrayLike], dates: Mapping[Any, ArrayLike] | None
) -> tuple[dict[Hashable, Station], dict[Hashable, str]]:
    if not isinstance(samples, Mapping):
        raise ValueError(
            f"samples must map each station's name to its values, not be a {type(samples).__name__}"
        )
    stations, failures = {}, {}
    for name, x in samples.items():
        try:
            values = check_sample(x, minimum=MIN_VALUES)
            check_varies(values)
            order = np.argsort(values, kind="stable")
            knots = place_knots(values[order])
        except ValueError as error:
            failures[name] = str(error)
            continue
        days = None if dates is None else _days(dates, name, values.size)[order]
        stations[name] = Station(values[order], knots, days)
    if len(stations) < 2:
        reasons = "".join(f"; {name}: {reason}" for name, reason in list(failures.items())[:3])
        raise ValueError(f"pooling needs two stations that can be fitted, and has {len(stations)}{reasons}")
    return stations, failures


def _days(dates: Mapping[Any, ArrayLike], name: Hashable, n: int) -> np.ndarray:
    stamps = np.asarray(dates.get(name, ()))
    if stamps.dtype.kind != "M" or stamps.shape != (n,) or np.isnat(stamps).any():
        raise ValueError(f"dates must give station {name} {n:,} datetime64 values, with none missing")
    return stamps.astype("datetime64[D]").astype(np.int64)


def _weigh(
    stations: list[Station], pooled: BoolArray, shared: float, generator: np.random.Generator
) -> list[tuple[Prior, Modes, np.ndarray]]:
    """Each station's prior from the pooled stations outside its fold, with its modes and spreads."""
    # Pooled stations are dealt out first, so that no fold holds them all.
    folds = np.argsort(np.argsort(~pooled, kind="stable")) % _FOLDS
    regions = []
    for fold in range(folds.max() + 1):
        others = [stations[i] for i in np.flatnonzero(pooled & (folds != fold))]
        regions.append(regional_shape(others, shared, generator))
    priors = [
        station_prior(station.knots, regions[fold]) for station, fold in zip(stations, folds, strict=True)
    ]
    return [
        (prior, weigh_components(station.knots, prior), kinds)
        for station, (prior, kinds) in zip(stations, priors, strict=True)
    ]


def _by_spread(log_evidence: FloatArray, kinds: np.ndarray) -> list[float]:
    """The log evidence at each of `SPREADS`, then that of being odd."""
    return [logsumexp(log_evidence[kinds == kind]) for kind in range(SPREADS.size + 1)]


def _hierarchy(evidence: FloatArray, shared: float) -> tuple[FloatArray, FloatArray]:
    """Each station's log weights of each spread and of being odd, given the rest; the spread's posterior."""
    either = np.logaddexp(np.log1p(-ODD_CHANCE) + evidence[:, :-1], np.log(ODD_CHANCE) + evidence[:, -1:])
    # Stations that share storms are not so many witnesses.
    either /= shared
    others = either.sum(axis=0) - either
    alike = np.log1p(-ODD_CHANCE) + others - logsumexp(others, axis=1, keepdims=True)
    return np.column_stack([alike, np.full(len(alike), np.log(ODD_CHANCE))]), softmax(either.sum(axis=0))
