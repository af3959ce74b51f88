import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy import stats

import tailcut
from tailcut.study.extensions import simulate, study
from tailcut.tail.trend import moving_quantile, remove_trend
from tailcut.tail.trend_test import trend_in_extremes

YEAR = np.linspace(1970, 2020, 10_000)
TIME = (YEAR - 1970) / 50
X = 2 * TIME + np.exp(0.4 * TIME) * np.random.default_rng(1).exponential(size=YEAR.size)


def true_level(p, time):
    return 2 * time - np.exp(0.4 * time) * np.log(p)


@pytest.fixture(scope="module")
def tail():
    return tailcut.fit_tail(X, covariate=YEAR)


def test_levels_their_change_and_periods_follow_the_covariate(tail):
    for at, time in [(1970, 0), (2020, 1)]:
        level = tail.return_levels(probabilities=1e-3, at=at).iloc[0]
        assert level["lower"] < true_level(1e-3, time) < level["upper"] < 1.4 * level["lower"]
        assert tail.return_period(level["estimate"], at=at)["probability"][0] == pytest.approx(1e-3)
    change = tail.level_change(probabilities=1e-3, start=1970, at=2020).iloc[0]
    assert 3 < change["lower"] < true_level(1e-3, 1) - true_level(1e-3, 0) < change["upper"] < 8


def test_the_slopes_vary_between_samples_as_much_as_their_draws_say():
    rng = np.random.default_rng(2)
    trends = [remove_trend(rng.gamma(2, size=1000), TIME[::10], rng, 200)[1] for _ in range(200)]
    between = np.std([[trend.shift, trend.stretch] for trend in trends], axis=0)
    np.testing.assert_allclose(
        np.mean([trend.drawn.std(axis=1) for trend in trends], axis=0), between, rtol=0.15
    )


def test_levels_follow_the_units_of_the_values_and_of_the_covariate():
    rain = np.round(np.maximum(X - 2.5, 0), 1)
    before = tailcut.fit_tail(rain, covariate=YEAR).return_levels(probabilities=1e-4, at=2020)
    after = tailcut.fit_tail(25.4 * rain - 3, covariate=TIME).return_levels(probabilities=1e-4, at=1)
    np.testing.assert_allclose((after.iloc[:, 2:] + 3) / 25.4, before.iloc[:, 2:], rtol=1e-6)
    assert before["lower"][0] < true_level(1e-4, 1) - 2.5 < before["upper"][0]


def test_at_is_needed_with_a_covariate_and_only_then(tail):
    with pytest.raises(ValueError, match="give at"):
        tail.return_levels(probabilities=1e-3)
    with pytest.raises(ValueError, match="fitted with a covariate"):
        tailcut.fit_tail(X).return_levels(probabilities=1e-3, at=2020)
    with pytest.warns(tailcut.TailcutWarning, match="2050 lies outside"):
        tail.return_levels(probabilities=1e-3, at=2050)


@pytest.mark.parametrize(("covariate", "words"), [(YEAR[1:], "has 9,999 values"), (0 * YEAR, "is constant")])
def test_a_bad_covariate_is_refused(covariate, words):
    with pytest.raises(ValueError, match=f"covariate {words}"):
        tailcut.fit_tail(X, covariate=covariate)


def test_the_moving_quantile_follows_the_true_one():
    np.testing.assert_allclose(moving_quantile(X, YEAR, 0.9), true_level(0.1, TIME), atol=0.2)
    assert not moving_quantile(np.maximum(X - 8, 0), YEAR, 0.9).any()


def test_the_trend_plot_draws_the_levels(tail):
    at, levels = tail.plot_trend(Figure().subplots(), periods=[10], years=50).lines[1].get_data()
    assert levels[-1] == tail.return_levels([10], years=50, at=at[-1])["estimate"][0]


@pytest.mark.parametrize(
    ("series", "trend", "rate", "side"),
    [
        ("persistent", "none", 0.05, "greater"),
        ("seasonal", "none", 0.05, "greater"),
        ("independent", "stretch", 0.8, "less"),
    ],
)
def test_the_warning_fires_on_trends_alone(series, trend, rate, side):
    rows = [row for i in range(80) for row in simulate.trend_warning(i, "normal", series, trend, seed=1)]
    for count in pd.DataFrame(rows).groupby("dated")["warned"].sum():
        assert stats.binomtest(count, 80, rate, alternative=side).pvalue > 0.05


def test_the_test_gives_the_direction_or_declines():
    assert trend_in_extremes(X).rising and not trend_in_extremes(X[::-1]).rising
    assert trend_in_extremes(np.sort(X)) is None
    assert trend_in_extremes(X[:1000], simulate.DAYS[:1000]) is None


def test_the_study_tabulates_its_rows():
    def rows(function, **cell):
        return pd.DataFrame(function(1, **cell, seed=1)).assign(replicate=1, **cell)

    cell = {"law": "gamma", "series": "clustered", "trend": "both"}
    trends, warnings = rows(simulate.trend_levels, **cell), rows(simulate.trend_warning, **cell)
    tables = study.outputs(trends, warnings, rows(simulate.region_levels, region="alike", storms="shared"))
    bias = tables["results/extensions/trends.csv"].query("measure == 'median_bias'")["value"]
    np.testing.assert_allclose(bias, trends["error"])
    assert np.abs(bias).max() < 0.3
