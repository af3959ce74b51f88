import numpy as np
import pytest
from scipy import stats

from tailcut.study.beyond.more_laws import MORE_LAWS

GPD = stats.genpareto
SURVIVAL = {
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


@pytest.mark.parametrize("name", MORE_LAWS)
def test_samples_exceed_each_quantile_as_often_as_it_says(name):
    law, n, p = MORE_LAWS[name][1], 100_000, np.array([0.5, 0.1, 0.01, 0.001])
    x = law.rvs(size=n, random_state=np.random.default_rng(3))
    rounding = 0.15 * p if name == "heaped" else 0
    assert np.all(np.abs((x[:, None] > law.isf(p)).mean(axis=0) - p) < 4 * np.sqrt(p / n) + rounding)


@pytest.mark.parametrize("name", SURVIVAL)
def test_quantiles_invert_the_survival_function_in_the_title(name):
    p = np.array([0.6, 0.1, 1e-3, 1e-6])
    np.testing.assert_allclose(SURVIVAL[name](MORE_LAWS[name][1].isf(p)), p, rtol=1e-6)
