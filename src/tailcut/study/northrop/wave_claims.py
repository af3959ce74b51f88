"""The checks of the paper's claims on the wave heights. Their margins allow for its sampler's noise."""

from collections.abc import Iterator, Mapping

import numpy as np

from tailcut.study.engine.findings import Check
from tailcut.study.northrop.waves import GULF, NORTH_SEA, PERIODS, VALIDATION_PERCENTS, Site, percents_of

Sites = Mapping[str, Site]


def tests(sites: Sites) -> Iterator[Check]:
    for name, low, rise in ((NORTH_SEA, 0, 70), (GULF, 5, 55)):
        site = sites[name]
        percents, table = site.stability["percent"].round().to_numpy(), site.test.table
        chosen = percents[np.argmax(table["threshold"] >= site.test.choices["first"])]
        steepest = percents[np.nanargmax(np.diff(table["p_value"])) + 1]
        yield Check(f"{site.title}, choice", (chosen, 0), low=low, high=15)
        yield Check(f"{site.title}, sharpest rise", (steepest, 0), low=rise - 5, high=rise + 5)


def weights(sites: Sites) -> Iterator[Check]:
    for name, published in ((NORTH_SEA, [25, 30, 35]), (GULF, [60, 65, 70])):
        averages = [sites[name].averages["mdi", percent] for percent in VALIDATION_PERCENTS]
        gaps = [
            one.weights.max() - one.weights[np.isin(percents_of(one), published)].max() for one in averages
        ]
        yield Check(f"{sites[name].title}, largest shortfall", (max(gaps), 0), high=0.005)


def levels(sites: Sites) -> Iterator[Check]:
    for site in sites.values():
        singles = site.averages["mdi", 95].posteriors
        ratios = np.median(
            [one.return_level(PERIODS) / one.maximum_quantile(PERIODS) for one in singles], axis=0
        )
        for period, ratio in zip(PERIODS, ratios, strict=True):
            low, high = (0.95, 1.05) if period == 100 else (1.05, np.inf)
            yield Check(f"{site.title}, N = {period:,}", (ratio, 0), low=low, high=high)


def printed(sites: Sites) -> Iterator[Check]:
    for period, printed in ((1000, 31.6), (10_000, 56.7)):
        median = sites[GULF].posterior(75).maximum_quantile(period)
        yield Check(f"N = {period:,}", (median, 0), low=0.97 * printed, high=1.03 * printed)
    for shape, printed in ((0.5, 0.2), (1, 0.05)):
        chance = float(np.mean(sites[GULF].posterior(95).shape > shape))
        yield Check(f"shape above {shape}", (chance, 0), low=printed - 0.015, high=printed + 0.015)


def _gap(site: Site) -> float:
    """The largest gap between the two averages of Figure 13."""
    levels = np.linspace(site.x.max() / 2, 4 * site.x.max(), 150)
    curves = [[site.averages["mdi", p].maximum_cdf(levels, period=n) for n in PERIODS[:2]] for p in (85, 95)]
    return np.ptp(curves, axis=0).max()


def _wildest(site: Site, prior: str, period: int) -> float:
    return max(one.maximum_quantile(period) for one in site.averages[prior, 95].posteriors)


def averaging(sites: Sites) -> Iterator[Check]:
    yield Check("North Sea, gap", (_gap(sites[NORTH_SEA]), 0), high=0.02)
    yield Check("Gulf, gap", (_gap(sites[GULF]), 0), low=0.02)
    averaged = max(sites[GULF].averages["mdi", percent].maximum_quantile(1000) for percent in (85, 95))
    yield Check("Gulf, ratio of medians", (averaged / _wildest(sites[GULF], "mdi", 1000), 0), high=0.9)


def cauchy(sites: Sites) -> Iterator[Check]:
    site = sites[GULF]
    low, high = (site.posterior(p, "cauchy").shape.std() / site.posterior(p).shape.std() for p in (65, 95))
    change = site.averages["cauchy", 95].weights - site.averages["mdi", 95].weights
    yield Check("ratio at 65%", (low, 0), low=0.75)
    yield Check("ratio at 95%", (high, 0), high=0.75)
    yield Check("largest change of weight", (abs(change).max(), 0), high=0.05)
    yield Check("largest median", (_wildest(site, "cauchy", 10_000), 0), high=45)


def observations(sites: Sites) -> Iterator[str]:
    """What we saw that the paper does not claim."""
    for name, low, high, printed in ((NORTH_SEA, 25, 35, -0.2), (GULF, 60, 70, 0.1)):
        shapes = sites[name].stability.query(f"{low - 1} < percent < {high + 1}")["shape"]
        ours = f"at {low}-{high}% the fitted shape averages {shapes.mean():.2f}"
        yield f"{sites[name].title}: {ours}, where the paper gives roughly {printed}."
