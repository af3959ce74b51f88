"""`tails`, `quantile` and `forward_stop`, against plain NumPy and SciPy, and against published values."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from tailcut import SelectionError, fit_gpd, gpd, select_threshold
from tailcut.gpd import anderson_darling
from tailcut.selectors.forward_stop import forward_stop
from tailcut.streams import as_stream
from tailcut.study.beyond import null_table
from tailcut.study.engine.laws import LAWS

GRID = np.arange(50, 100, 5) / 100


def draw(name, n, seed=1):
    return LAWS[name].sample(n, as_stream(seed))


def plain_fit(y):
    def deviance(point):
        scale, shape = np.exp(point[0]), point[1]
        z = 1 + shape * y / scale
        return np.inf if z.min() <= 0 else y.size * point[0] + (1 + 1 / shape) * np.log(z).sum()

    found = optimize.minimize(deviance, [np.log(y.mean()), 0.1], method="Nelder-Mead", tol=1e-8)
    return np.exp(found.x[0]), found.x[1]


def plain_tails(x, thresholds, stream, n_bootstraps, baseline, m):
    levels, scores = np.linspace(baseline, 1 - 10 / x.size, m), []
    for threshold in thresholds:
        y = x[x > threshold] - threshold
        rate = y.size / x.size
        p = 1 - (1 - levels[levels > 1 - rate + 1e-12]) / rate
        gaps = []
        for _ in range(n_bootstraps if p.size else 0):
            resample = y[stream.indices(y.size, y.size)]
            scale, shape = plain_fit(resample)
            gaps.append(np.abs(scale / shape * ((1 - p) ** -shape - 1) - np.quantile(resample, p)).mean())
        scores.append(np.mean(gaps) if gaps else np.nan)
    return np.array(scores)


@pytest.mark.parametrize(
    ("name", "options"),
    [("lognormal", {}), ("rain_like", {}), ("student", {"baseline": 0.6, "n_quantiles": 37})],
)
def test_tails_is_the_plain_version(name, options):
    """The grid has candidates below the baseline, on it, above it, and one that keeps no level."""
    x = draw(name, 1000)
    choice = select_threshold(
        x, "tails", quantiles=[0.5, 0.8, 0.87, 0.93, 0.99], n_bootstraps=4, rng=3, **options
    )
    baseline, m = options.get("baseline", 0.8), options.get("n_quantiles", 500)
    expected = plain_tails(x, choice.candidates, as_stream(3), 4, baseline, m)
    assert np.isnan(expected).tolist() == [False] * 4 + [True]
    np.testing.assert_allclose(choice.diagnostics["score"], expected, rtol=3e-4)
    assert choice.threshold == choice.candidates[np.nanargmin(expected)]


def test_tails_says_when_the_sample_is_too_short_for_its_levels():
    with pytest.raises(SelectionError, match="50 values are too few for 'tails'"):
        select_threshold(draw("gamma", 50), "tails")


@pytest.mark.filterwarnings("ignore::tailcut.errors.BoundaryWarning")
@given(st.integers(0, 1000), st.integers(50, 400), st.floats(0, 0.95))
def test_quantile_is_numpys_whatever_the_grid(seed, n, level):
    x = draw("student", n, seed)
    choice = select_threshold(x, "quantile", level=level, quantiles=[0.1, 0.2])
    assert choice.threshold == pytest.approx(np.quantile(x, level), abs=1e-9)
    assert choice.fit.shape == fit_gpd(x, choice.threshold).shape


def test_quantile_takes_90_percent_and_refuses_a_percentage():
    x = draw("gamma", 1000)
    assert select_threshold(x, "quantile").fit.n_excesses == 100
    with pytest.raises(ValueError, match="level must be at least 0 and below 1, not 95"):
        select_threshold(x, "quantile", level=95)


@pytest.mark.parametrize("shape", [-0.3, 0.0, 0.6])
def test_the_statistic_is_scipys(shape):
    y = np.sort(gpd.sample(150, 2.0, shape, 4))
    scale, fitted = plain_fit(y)
    known = {"c": fitted, "loc": 0, "scale": scale}
    expected = stats.goodness_of_fit(stats.genpareto, y, known_params=known, n_mc_samples=2).statistic
    assert anderson_darling.statistic(y) == pytest.approx((expected, fitted), abs=1e-4)


def test_a_fit_at_the_boundary_tests_the_other_excesses_as_uniform():
    y = np.linspace(0.3, 2, 12)
    known = {"loc": 0, "scale": 2}
    expected = stats.goodness_of_fit(stats.uniform, y[:-1], known_params=known, n_mc_samples=2).statistic
    assert anderson_darling.statistic(y) == pytest.approx((expected, -1))


# Choulakian and Stephens (2001), the asymptotic points at 50%, 10%, 5% and 1%. Their k is minus the shape.
@pytest.mark.parametrize(
    ("shape", "points"),
    [
        (0.5, (0.356, 0.685, 0.830, 1.180)),
        (0.1, (0.386, 0.766, 0.935, 1.348)),
        (0.0, (0.397, 0.796, 0.974, 1.409)),
        (-0.1, (0.410, 0.831, 1.020, 1.481)),
    ],
)
def test_the_table_gives_the_published_points(shape, points):
    """The margin is the table's own noise: three standard errors at 1% are 17%."""
    found = [anderson_darling.table_p_value(value, 10**6, shape) for value in points]
    assert found == pytest.approx([0.5, 0.1, 0.05, 0.01], rel=0.17)


def test_the_shipped_table_is_what_its_rule_simulates():
    table = pd.read_csv(anderson_darling.TABLE_FILE, index_col=[0, 1])
    assert table.index.tolist() == [(n, shape) for n in null_table.SIZES for shape in null_table.SHAPES]
    assert table.columns.astype(float).tolist() == list(null_table.P_VALUES)
    assert (np.diff(table, axis=1) > 0).all()
    [simulated] = null_table.quantiles(1, n_excesses=25, shape=0.25)
    np.testing.assert_allclose(table.loc[25, 0.25], list(simulated.values()), atol=2e-4)


@pytest.mark.parametrize(("size", "shape"), [(12, 0.1), (35, -0.5), (160, 0.37)])
def test_between_its_rows_the_table_agrees_with_simulation(size, shape):
    values = anderson_darling.null_statistics(size, shape, 3000, as_stream(2))
    for p in (0.9, 0.5, 0.05):
        found = anderson_darling.table_p_value(np.quantile(values, 1 - p), size, shape)
        assert found == pytest.approx(p, abs=4 * np.sqrt(p * (1 - p) / 3000))


@given(st.floats(1e-3, 1e3), st.integers(10, 10**6), st.floats(-1, 20))
def test_the_p_value_falls_as_the_statistic_rises(value, size, shape):
    p, further, last = (anderson_darling.table_p_value(v, size, shape) for v in (value, 1.1 * value, np.inf))
    assert 1 > p >= further >= last == 0


def test_forward_stop_takes_the_last_index_and_not_the_first():
    # The running means are 0.083, 0.042, 0.031, 0.049, 0.178.
    assert forward_stop(np.array([0.08, 0.0, 0.01, 0.1, 0.5]), 0.05)[1] == 4
    assert forward_stop(np.array([0.05, 0.9]), 0.05)[1] == 0


def test_on_a_true_gpd_the_lowest_candidate_is_rejected_at_the_rate_alpha():
    samples = gpd.sample(400 * 400, 1.0, 0.1, 5).reshape(400, -1)
    rejected = 0
    for x in samples:
        try:
            rejected += select_threshold(x, "forward_stop", quantiles=[0, 0.5]).details["n_rejected"] > 0
        except SelectionError:
            rejected += 1
    assert rejected / 400 == pytest.approx(0.05, abs=3 * np.sqrt(0.05 * 0.95 / 400))


def test_forward_stop_passes_a_sharp_change_in_any_unit():
    x = draw("case1", 3000)
    choice, other = (select_threshold(values, "forward_stop") for values in (x, 1000 * x - 7))
    assert 0.15 <= choice.level == other.level <= 0.35
    assert choice.threshold == choice.candidates[choice.details["n_rejected"]]
    assert choice.diagnostics["score"][0] < 1e-6


def test_the_bootstrap_and_the_table_give_the_same_p_values():
    x = draw("gamma", 300)
    table, simulated = (
        select_threshold(x, "forward_stop", quantiles=[0.3, 0.6, 0.9], n_null=count).diagnostics["score"]
        for count in (0, 1500)
    )
    assert not table.equals(simulated)
    np.testing.assert_allclose(table, simulated, atol=0.04)


@pytest.mark.parametrize(
    ("x", "options", "error", "message"),
    [
        (draw("rounded", 5000), {"quantiles": GRID}, SelectionError, "rejects the GPD at all"),
        (np.repeat([1.0, 2.0], 50), {}, SelectionError, "rejects the GPD at all"),
        (
            draw("gamma", 15),
            {"quantiles": GRID},
            SelectionError,
            "at least 10 excesses, but the lowest has 7",
        ),
        (draw("gamma", 100), {"alpha": 5}, ValueError, "alpha must lie strictly between 0 and 1"),
        (draw("gamma", 100), {"n_null": -1}, ValueError, "n_null must be at least 0"),
    ],
)
def test_forward_stop_says_why_it_has_no_answer(x, options, error, message):
    with pytest.raises(error, match=message):
        select_threshold(x, "forward_stop", **options)
