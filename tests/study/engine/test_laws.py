from functools import partial

import numpy as np
import pytest
from scipy import stats

from tailcut.streams import as_stream
from tailcut.study.engine.laws import LAWS

GPD = stats.genpareto
SURVIVAL = {
    "gaussian": stats.norm.sf,
    "normal": stats.norm.sf,
    "exponential": stats.expon.sf,
    "lognormal": stats.lognorm(1).sf,
    "gamma": stats.gamma(2).sf,
    "heaped": stats.gamma(2, scale=5).sf,
    "weibull": stats.weibull_min(0.5).sf,
    "weibull_075": stats.weibull_min(0.75).sf,
    "weibull_125": stats.weibull_min(1.25).sf,
    "student": stats.t(4).sf,
    "burr": stats.burr12(1.5, 2).sf,
    "bounded": stats.beta(2, 4).sf,
    "gpd_heavy": GPD(0.15).sf,
    "gpd_light": GPD(-0.15).sf,
    "frechet": stats.invweibull(2).sf,
    "half_cauchy": stats.halfcauchy.sf,
    "rain_like": lambda x: 0.3 * stats.weibull_min.sf(x, 0.75, scale=5),
    "late_tail": lambda x: np.where(
        x < 1.644854, stats.norm.sf(x), 0.05 * GPD.sf(x, 0.2, 1.644854, 0.484798)
    ),
    "rounded": lambda x: GPD.sf(x, 0.1, 1, 0.5) / 1.2,
    "hybrid": lambda x: np.where(x < 1, 1 - 0.75 * x, 0.25 * GPD.sf(x, 0.1, 1, 1 / 3)),
    "half_t": lambda x: 2 * stats.t.sf(x, 6),
    "log_pareto": lambda x: (1 + 2 * np.log(x)) / x**2,
    "log_logistic": lambda x: 1 / (1 + x**2),
    "piecewise_up": lambda x: _two_pieces(x, -0.1, 0.2),
    "piecewise_down": lambda x: _two_pieces(x, 0.4, 0.1),
    "extended_half": lambda x: 1 - GPD.cdf(x, 0.1) ** 0.5,
    "extended_three": lambda x: 1 - GPD.cdf(x, 0.2) ** 3,
    "mixture": lambda x: 0.98 * np.exp(-x) + 0.02 * (1 + 0.15 * x) ** (-1 / 0.3),
    "tapered": lambda x: np.exp((1 - x) / 100) / x,
}


def _two_pieces(x, below, above):
    join = GPD.isf(0.25, below)
    return GPD.sf(np.minimum(x, join), below) * GPD.sf(x, above, loc=join, scale=1 + below * join)


@pytest.mark.parametrize("name", LAWS)
def test_the_samples_exceed_the_true_quantiles_as_often_as_they_should(name):
    law, n, step = LAWS[name], 60_000, {"rounded": 0.125, "heaped": 2.5}.get(name, 0)
    for x in map(
        partial(law.sample, n), [as_stream(1), np.random.default_rng(1)][: 1 if law.from_stream else 2]
    ):
        for p in (0.25, 0.04, 0.002):
            level, margin = law.upper_quantile(p), 4 * np.sqrt(p / n)
            assert np.mean(x > level + step) - margin < p < np.mean(x > level - step) + margin


@pytest.mark.parametrize("name", SURVIVAL)
def test_the_true_quantiles_invert_the_survival_function_in_the_description(name):
    p = np.array([0.28, 0.2, 0.01, 1e-6])
    np.testing.assert_allclose(SURVIVAL[name](LAWS[name].upper_quantile(p)), p, rtol=2e-5)
