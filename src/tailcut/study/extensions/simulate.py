"""Daily series with and without trends, and regions of stations."""

from functools import cache
from typing import Any

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike
from scipy import special

from tailcut._types import FloatArray
from tailcut.analysis.decluster import run_peaks
from tailcut.study.engine.seeds import fresh_generator
from tailcut.tail import TailFit, pool_tails
from tailcut.tail.fit import fit_quietly
from tailcut.tail.trend import moving_quantile
from tailcut.tail.trend_test import trend_in_extremes

YEARS = 50
DAYS = np.arange("1971", str(1971 + YEARS), dtype="datetime64[D]")
TIME = np.linspace(0, 1, DAYS.size)
PERIODS = np.array([10, 100])
LAWS = {"normal": ("norm", ()), "gamma": ("gamma", (2,)), "heavy": ("genpareto", (0.15,))}
"""Names in `scipy.stats`, which is slow to load and so waits for a job, with their shapes."""
TRENDS = {"none": (0, 0), "shift": (1, 0), "stretch": (0, 1), "both": (1, 1)}
REGIONS = {"alike": (0, 0), "unlike": (0.1, 0), "one_odd": (0, 0.4)}
"""The standard deviation of the stations' shapes about 0.1, and what is added to the first one's."""
N_STATIONS, N_VALUES, STORM_CORRELATION = 12, 1000, 0.7


def _level(law: str, chances: ArrayLike) -> FloatArray:
    name, shapes = LAWS[law]
    return getattr(scipy.stats, name).isf(chances, *shapes)


def _chances(series: str, rng: np.random.Generator) -> FloatArray:
    """Each day's probability of being exceeded."""
    if series == "clustered":
        # Each shock holds for three days, so the series has a third as many events as it has values.
        shocks = rng.random(DAYS.size + 2)
        return 1 - np.lib.stride_tricks.sliding_window_view(shocks, 3).max(axis=1) ** 3
    memory = 0.9 if series == "persistent" else 0
    noise = scipy.signal.lfilter([np.sqrt(1 - memory**2)], [1, -memory], rng.standard_normal(DAYS.size + 100))
    return special.ndtr(noise[100:])


@cache
def _quantiles(law: str) -> tuple[FloatArray, FloatArray]:
    logits = np.linspace(-25, 25, 5001)
    return logits, _level(law, special.expit(logits))


def _daily(law: str, series: str, rng: np.random.Generator) -> FloatArray:
    """A stationary series. A table of quantiles is far quicker than the gamma law's own function."""
    return np.interp(special.logit(_chances(series, rng)), *_quantiles(law))


def _moved(values: Any, time: Any, law: str, trend: str) -> Any:
    """The shift and the stretch are each of the size that alone takes a level's rate from 1% to 2%."""
    (shifts, stretches), (high, low) = TRENDS[trend], _level(law, [0.01, 0.02])
    return shifts * (high - low) * time + (1 + stretches * (high / low - 1) * time) * values


def _compared(tail: TailFit, plain: TailFit, truth: FloatArray, **asked: Any) -> pd.DataFrame:
    """The errors and intervals of a fit with an option, beside those of the plain fit."""
    columns = {}
    for prefix, fit in (("", tail), ("plain_", plain)):
        table = fit.return_levels(**asked)
        columns[f"{prefix}error"] = table["estimate"] / truth - 1
        columns[f"{prefix}covered"] = (table["lower"] <= truth) & (truth <= table["upper"])
        columns[f"{prefix}width"] = table["upper"] - table["lower"]
    return pd.DataFrame(columns)


def _fit(x: FloatArray, covariate: FloatArray | None, series: str, rng: np.random.Generator) -> TailFit:
    kept: Any = slice(None)
    if series == "clustered":
        level: Any = np.quantile(x, 0.9) if covariate is None else moving_quantile(x, covariate, 0.9)
        kept = run_peaks(x, np.arange(x.size, dtype=np.float64), level, 2)
    return fit_quietly(x[kept], covariate=None if covariate is None else covariate[kept], rng=rng)


def trend_levels(replicate: int, law: str, series: str, trend: str, seed: int) -> pd.DataFrame:
    """The levels at the record's end, with the covariate and without, and their change since its start."""
    rng = fresh_generator(seed, "trend", law, series, trend, replicate)
    x = _moved(_daily(law, series, rng), TIME, law, trend)
    level = _level(law, (3 if series == "clustered" else 1) * YEARS / DAYS.size / PERIODS)
    truth, tail = _moved(level, 1, law, trend), _fit(x, TIME, series, rng)
    first, last = tail.at(0).paths, tail.at(1).paths
    changes = [last.level(p) - first.level(p) for p in YEARS / tail.n / PERIODS]
    lower, upper = np.transpose([last.quantiles(change, [0.025, 0.975]) for change in changes])
    table = _compared(tail.at(1), _fit(x, None, series, rng), truth, periods=PERIODS, years=YEARS)
    return table.assign(period=PERIODS, change_covered=(lower <= truth - level) & (truth - level <= upper))


def trend_warning(replicate: int, law: str, series: str, trend: str, seed: int) -> list[dict[str, Any]]:
    """Whether the test finds a trend, with the dates and without."""
    rng = fresh_generator(seed, "warning", law, series, trend, replicate)
    x = _daily(law, series, rng)
    if series == "seasonal":
        x *= 1 + 0.5 * np.sin(2 * np.pi * YEARS * TIME)
    tests = {
        dated: trend_in_extremes(_moved(x, TIME, law, trend), DAYS if dated else None)
        for dated in (True, False)
    }
    return [{"dated": dated, "warned": test is not None and test.found} for dated, test in tests.items()]


def region_levels(replicate: int, region: str, storms: str, seed: int) -> pd.DataFrame:
    """The first three stations' levels at 1/n and 1/10n, pooled and alone."""
    rng = fresh_generator(seed, "region", region, storms, replicate)
    shapes = rng.normal(0.1, REGIONS[region][0], N_STATIONS)
    shapes[0] += REGIONS[region][1]
    shared = STORM_CORRELATION if storms == "shared" else 0
    normals = rng.standard_normal((N_STATIONS + 1, N_VALUES))
    chances = special.ndtr(np.sqrt(shared) * normals[-1] + np.sqrt(1 - shared) * normals[:-1])
    samples = {i: scipy.stats.genpareto.isf(chances[i], shapes[i], scale=1 + i) for i in range(N_STATIONS)}
    pooled = pool_tails(samples, dates=dict.fromkeys(samples, DAYS[::5][:N_VALUES]), rng=rng)
    targets, tables = np.array([1, 0.1]) / N_VALUES, []
    for i in range(3):
        truth = scipy.stats.genpareto.isf(targets, shapes[i], scale=1 + i)
        table = _compared(pooled.fits[i], fit_quietly(samples[i], rng=rng), truth, probabilities=targets)
        station = "odd" if i == 0 and REGIONS[region][1] else "ordinary"
        tables.append(table.assign(station=station, target=["1/n", "1/10n"], named_odd=i in pooled.odd))
    return pd.concat(tables, ignore_index=True)
