"""The paper's findings on the wave heights, judged by ours. Scores and weights have no sampling error."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np

from tailcut._types import FloatArray
from tailcut.study.companions.findings import CANNOT, Finding, verdict
from tailcut.study.companions.northrop.waves import (
    GULF,
    NORTH_SEA,
    PERIODS,
    TITLES,
    VALIDATION_PERCENTS,
    Site,
    percents_of,
)

Judgement = tuple[list[Any], str]


def _listed(values: Any, digits: int = 1) -> str:
    return ", ".join(f"{value:,.{digits}f}" for value in values)


def _best_percents(site: Site, published: range, shape: float) -> Judgement:
    averages = [site.averages["mdi", percent] for percent in VALIDATION_PERCENTS]
    best = [percents_of(average)[int(np.argmax(average.weights))] for average in averages]
    fitted = site.stability["shape"][np.isin(np.round(site.stability["percent"]), published)]
    gaps = np.array(
        [one.weights.max() - one.weights[np.isin(percents_of(one), published)].max() for one in averages]
    )
    return [*(gaps < 0.005), abs(fitted.mean() - shape) < 0.05], (
        f"With the highest threshold at {_listed(VALIDATION_PERCENTS, 0)}%, the greatest weight is at "
        f"{_listed(best, 0)}%, and at most {gaps.max():.4f} above the range's own (0.005 is allowed). "
        f"The fitted shapes in the range are {_listed(fitted, 2)} (their mean may be 0.05 off)."
    )


def _sharp_rise(site: Site, published: float) -> Judgement:
    values = site.test.table["p_value"].to_numpy()
    after = int(np.nanargmax(np.diff(values))) + 1
    percent = round(site.stability["percent"][after])
    return [abs(percent - published) <= 5], (
        f"The largest rise, from {values[after - 1]:.2f} to {values[after]:.2f}, comes at {percent}%; "
        "one step of the grid is allowed."
    )


def _shape_tests(site: Site, low: float, high: float) -> Judgement:
    chosen = [100 * np.mean(site.x <= threshold) for threshold in site.test.choices.values()]
    rules = " and ".join(
        f"{percent:.0f}% ({rule})" for rule, percent in zip(site.test.choices, chosen, strict=True)
    )
    return [low <= round(percent) <= high for percent in chosen], f"The two rules choose {rules}."


def _low_weights(site: Site) -> Judgement:
    average = site.averages["mdi", 85]
    low = average.weights[np.array(percents_of(average)) < 25]
    return list(low < 1 / average.weights.size), (
        f"With validation at 85% their weights are {_listed(low, 3)}, "
        f"against an even {1 / average.weights.size:.3f}."
    )


def _levels_and_medians(site: Site) -> Judgement:
    posteriors = site.averages["mdi", 95].posteriors
    ratios = np.median(
        [one.return_level(PERIODS) / one.maximum_quantile(PERIODS) for one in posteriors], axis=0
    )
    return [abs(ratios[0] - 1) < 0.05, *(ratios[1:] > 1.05)], (
        f"For N = {'; '.join(f'{n:,}' for n in PERIODS)} their ratio, as a median over thresholds, is "
        f"{_listed(ratios, 2)}; close is within 5%."
    )


def _implausible(site: Site) -> Judgement:
    medians = site.posterior(75).maximum_quantile(PERIODS[1:])
    return list(abs(medians / [31.6, 56.7] - 1) < 0.03), f"Ours are {_listed(medians)} m; 3% is allowed."


def _heavy_tails(site: Site) -> Judgement:
    one = site.posterior(95)
    chances = np.array([np.mean(one.shape > 0.5), np.mean(one.shape > 1)])
    return list(abs(chances - [0.2, 0.05]) < 0.015), (
        f"From {one.n_excesses} excesses, ours are {_listed(chances, 3)}; 0.015 is allowed."
    )


def _gaps_between_averages(site: Site) -> FloatArray:
    """The largest gap between the distribution functions of Figure 13, for each of its periods."""
    levels = np.linspace(site.x.max() / 2, 4 * site.x.max(), 150)
    curves = [[site.averages["mdi", p].maximum_cdf(levels, period=n) for n in PERIODS[:2]] for p in (85, 95)]
    return np.ptp(curves, axis=0).max(axis=1)


def _insensitive(site: Site) -> Judgement:
    gaps = _gaps_between_averages(site)
    return list(gaps < 0.02), (
        f"With the highest threshold at 85% or 95%, the distribution functions of the 100- and "
        f"1,000-year maxima differ by at most {_listed(gaps, 3)}; 0.02 is allowed."
    )


def _protection(site: Site) -> Judgement:
    gaps, worst = (
        _gaps_between_averages(site),
        max(p.maximum_quantile(1000) for p in site.averages["mdi", 95].posteriors),
    )
    medians = np.array([site.averages["mdi", percent].maximum_quantile(1000) for percent in (85, 95)])
    return [gaps.max() >= 0.02, *(medians < 0.9 * worst)], (
        f"With the highest threshold at 85% or 95%, the distribution functions differ by up to "
        f"{gaps.max():.3f}, and the 1,000-year medians are {_listed(medians)} m. "
        f"The largest at one threshold is {worst:.1f} m."
    )


def _cauchy_spread(site: Site) -> Judgement:
    ratios = [site.posterior(p, "cauchy").shape.std() / site.posterior(p).shape.std() for p in (65, 95)]
    return [ratios[0] > 0.75, ratios[1] < 0.75], (
        f"Its standard deviation over that under MDI(0.6) is {_listed(ratios, 2)}; the dividing line is 0.75."
    )


def _cauchy_weights(site: Site) -> Judgement:
    change = site.averages["cauchy", 95].weights - site.averages["mdi", 95].weights
    return [abs(change).max() < 0.05, change[-3:].sum() > 0], (
        f"With validation at 95%, no weight moves by more than {abs(change).max():.3f} (0.05 is allowed), "
        f"and the three highest thresholds gain {change[-3:].sum():.3f}."
    )


def _cauchy_medians(site: Site) -> Judgement:
    mdi, cauchy = (
        np.array([one.maximum_quantile(10_000) for one in site.averages[prior, 95].posteriors])
        for prior in ("mdi", "cauchy")
    )
    return [cauchy.max() < 45], (
        f"The largest median of the 10,000-year maximum falls from {mdi.max():.1f} m to "
        f"{cauchy.max():.1f} m, against the 45 m that the paper takes for unrealistic."
    )


_LEVELS = "Predictive return levels are close to the maximum's median at 100 years, and far above it beyond"
_CLAIMS: list[tuple[str, str, Callable[[Site], Judgement]]] = [
    (
        NORTH_SEA,
        "Tests of a constant shape at the 5% level suggest a very low threshold (we allow up to 15%)",
        lambda s: _shape_tests(s, 0, 15),
    ),
    (
        NORTH_SEA,
        "Thresholds at 25-35% weigh most, and there the shape is about -0.2",
        lambda s: _best_percents(s, range(25, 36, 5), -0.2),
    ),
    (NORTH_SEA, "The p-values rise sharply near 70%", lambda s: _sharp_rise(s, 70)),
    (NORTH_SEA, _LEVELS, _levels_and_medians),
    (NORTH_SEA, "The averaged prediction hardly depends on the highest threshold", _insensitive),
    (
        GULF,
        "Tests of a constant shape at the 5% level suggest a threshold near 10%",
        lambda s: _shape_tests(s, 5, 15),
    ),
    (
        GULF,
        "Thresholds at 60-70% weigh most, and there the shape is about 0.1",
        lambda s: _best_percents(s, range(60, 71, 5), 0.1),
    ),
    (GULF, "Thresholds below 25% have low weights", _low_weights),
    (GULF, "The p-values rise sharply near 55%", lambda s: _sharp_rise(s, 55)),
    (GULF, _LEVELS, _levels_and_medians),
    (
        GULF,
        "At the 75% threshold, the 1,000- and 10,000-year medians are an implausible 31.6 and 56.7 m",
        _implausible,
    ),
    (
        GULF,
        "At the 95% threshold, the shape exceeds 1/2 and 1 with probabilities 0.20 and 0.05",
        _heavy_tails,
    ),
    (
        GULF,
        "The average depends more on the highest threshold, but protects against the wildest predictions",
        _protection,
    ),
    (
        GULF,
        "The Cauchy prior changes the shape's posterior little at 65%, and narrows it much at 95%",
        _cauchy_spread,
    ),
    (
        GULF,
        "The Cauchy prior changes the weights little, in favour of the highest thresholds",
        _cauchy_weights,
    ),
    (GULF, "The Cauchy prior prevents the very unrealistic predictions", _cauchy_medians),
]


def wave_findings(sites: Mapping[str, Site]) -> Iterator[Finding]:
    """Every claim, judged if its site's data are at hand."""
    for name, claim, judge in _CLAIMS:
        stated = f"{TITLES[name]}: {claim[0].lower()}{claim[1:]}."
        if name in sites:
            checks, evidence = judge(sites[name])
            yield Finding(stated, verdict(checks), evidence)
        else:
            yield Finding(stated, CANNOT, f"The config gives no path as northrop.waves.{name}.")
