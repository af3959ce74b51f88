import warnings

import matplotlib.pyplot as plt
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.figure import Figure
from scipy import stats

import tailcut
from tailcut import datasets, diagnostics, gpd, plots
from tailcut.selectors.registry import METHODS

NIDD = datasets.nidd()
MIXTURE = np.concatenate([np.linspace(0.5, 1, 200), 1 + gpd.sample(1000, 0.5, 0.1, 1)])


@pytest.fixture
def ax():
    return Figure().subplots()


def test_mean_excess_is_the_plain_mean_with_its_standard_error():
    x = np.round(NIDD)  # with ties
    for row in diagnostics.mean_excess(x + 1e9).itertuples():
        excesses = x[x > row.threshold - 1e9] - (row.threshold - 1e9)
        assert row.n_excesses == excesses.size >= 5
        assert row.mean_excess == pytest.approx(excesses.mean())
        assert row.upper == pytest.approx(excesses.mean() + 1.959964 * stats.sem(excesses))


@given(st.floats(1e-6, 1e9), st.floats(-100, 100))
def test_mean_excess_follows_the_unit(factor, shift):
    plain, moved = diagnostics.mean_excess(NIDD), diagnostics.mean_excess(factor * (NIDD + shift))
    np.testing.assert_allclose(moved["upper"], factor * plain["upper"], rtol=1e-9)


def test_the_qq_band_is_that_of_simulated_order_statistics():
    fit = tailcut.fit_gpd(NIDD, 100)
    table = diagnostics.quantile_quantile(fit, confidence_level=0.8)
    law = stats.genpareto(fit.shape, 100, fit.scale)
    simulated = np.sort(law.rvs((20_000, fit.n_excesses), random_state=1), axis=1)
    inside = (table["lower"].to_numpy() <= simulated) & (simulated <= table["upper"].to_numpy())
    np.testing.assert_allclose(inside.mean(axis=0), 0.8, atol=0.012)
    np.testing.assert_allclose(table["observed"], np.sort(NIDD[NIDD > 100]))
    np.testing.assert_allclose(table["model"], law.ppf(np.arange(1, 40) / 40))


def test_long_samples_are_thinned_but_keep_their_largest_values():
    x = gpd.sample(200_000, 1, 0.1, 1)
    table = diagnostics.quantile_quantile(tailcut.fit_gpd(x, 0))
    assert len(table) <= 1000 and len(diagnostics.mean_excess(x)) <= 1000
    np.testing.assert_array_equal(table["observed"][-30:], np.sort(x)[-30:])


def test_the_three_shape_intervals_agree_on_a_large_sample():
    kinds = ("delta", "profile", "bootstrap")
    table = diagnostics.shape_stability(MIXTURE, candidates=[1], intervals=kinds, n_simulations=1000)
    row = table.iloc[0]
    assert row["shape"] == pytest.approx(stats.genpareto.fit(MIXTURE[200:] - 1, floc=0)[0], abs=1e-3)
    half_width = 1.96 * (1 + row["shape"]) / np.sqrt(1000)
    for kind in kinds:
        limits = row[[f"{kind}_lower", f"{kind}_upper"]].to_numpy(float)
        np.testing.assert_allclose(limits, row["shape"] + np.array([-half_width, half_width]), atol=0.012)


@pytest.mark.parametrize("uncertainty", ["parameter", "rate", "threshold", "averaged"])
def test_the_return_level_curve_passes_through_the_table(uncertainty, ax):
    result = tailcut.return_levels(NIDD, [10, 100], years=35, uncertainty=uncertainty, n_resamples=5)
    curve = diagnostics.return_level_curve(result, result.table["probability"])
    np.testing.assert_allclose(curve, result.table[curve.columns], rtol=1e-9)
    assert result.plot(ax) is ax
    assert len(ax.collections) == (1 if uncertainty == "parameter" else 2)
    assert np.interp(100, *ax.lines[0].get_xydata()[::-1].T) == pytest.approx(curve["estimate"][1])
    assert ax.lines[1].get_xydata()[-1] == pytest.approx([35, NIDD.max()], rel=0.03)


def high_on_resamples(x, candidates, rng):
    return 66 if np.array_equal(x, NIDD) else 120


@pytest.mark.filterwarnings("ignore::tailcut.TailcutWarning")
@pytest.mark.parametrize(
    ("options", "tolerance"),
    [
        ({"uncertainty": "averaged"}, 1e-9),
        ({"uncertainty": "rate"}, 1e-9),
        ({"as_published": True, "n_bootstraps": 2, "n_resamples": 30}, 1e-9),
        ({"method": high_on_resamples, "n_resamples": 500}, 0.015),  # the Monte Carlo error of the limits
    ],
)
def test_the_curve_follows_the_table_below_a_draws_threshold(options, tolerance):
    chances = np.array([0.7, 0.5, 0.3])
    result = tailcut.return_levels(NIDD, probabilities=chances, n_simulations=20, **options)
    beside = diagnostics.return_level_curve(result, chances * (1 - 1e-13))
    np.testing.assert_allclose(beside, result.table[beside.columns], rtol=tolerance)
    np.testing.assert_array_equal(
        diagnostics.return_level_curve(result, chances), result.table[beside.columns]
    )


def test_every_plot_is_in_the_one_module():
    assert {"regression_plot", "shape_path_plot"} <= set(plots.__all__)
    assert all(getattr(plots, name).__name__ == name for name in plots.__all__)


@pytest.mark.filterwarnings("ignore::tailcut.TailcutWarning")
@pytest.mark.parametrize("method", [*METHODS, lambda x, candidates, rng: candidates[4]])
def test_every_method_has_a_selection_plot(method, ax):
    choice = tailcut.select_threshold(MIXTURE, method)
    assert choice.plot(ax) is ax
    curve, marker = ax.lines[:2]
    np.testing.assert_array_equal(curve.get_xdata(), choice.diagnostics["threshold"])
    assert np.isfinite(curve.get_ydata()).any()
    assert marker.get_xdata()[0] == choice.threshold
    assert ax.get_xlabel() and ax.get_ylabel()


@pytest.mark.parametrize(
    ("x", "threshold"),
    [(np.linspace(0, 1, 40), 0.5), (NIDD[:20], 70), (np.round(MIXTURE - 1, 1).clip(0), 0.0)],
    ids=["boundary", "few", "rounded"],
)
def test_awkward_data_are_drawn_without_a_warning(x, threshold):
    with warnings.catch_warnings(action="ignore", category=tailcut.TailcutWarning):
        result = tailcut.return_levels(x, probabilities=[0.01], threshold=threshold, n_simulations=20)
    figure = Figure()
    axes = figure.subplots(1, 4)
    with warnings.catch_warnings(action="error"):
        plots.stability_plot(x, intervals=["delta", "profile", "bootstrap"], n_simulations=20, ax=axes[0])
        plots.mean_excess_plot(x, fit=result.choice.fit, ax=axes[1])
        plots.qq_plot(result.choice.fit, ax=axes[2])
        plots.return_level_plot(result, ax=axes[3])
        figure.draw_without_rendering()
    assert all(np.isfinite(ax.lines[0].get_xydata()).all() and ax.lines[0].get_xydata().size for ax in axes)


def test_without_axes_a_plot_makes_its_own_figure():
    ax = plots.mean_excess_plot(list(NIDD))
    assert ax.figure is plt.gcf()
    plt.close(ax.figure)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: plots.stability_plot(NIDD, intervals="profil"), "did you mean 'profile'"),
        (lambda: plots.stability_plot(NIDD, candidates=[300]), "no candidate threshold has 5"),
        (lambda: plots.stability_plot(NIDD, confidence_level=95), "confidence_level"),
        (lambda: plots.mean_excess_plot(np.ones(20)), "constant"),
        (lambda: plots.mean_excess_plot([0] * 20 + [1, 2]), "no value of x has 5"),
        (lambda: plots.qq_plot(NIDD), "must be a GPDFit"),
        (lambda: plots.mean_excess_plot(NIDD, fit=70), "must be a GPDFit"),
        (lambda: plots.selection_plot(NIDD), "must be a ThresholdChoice"),
        (lambda: plots.return_level_plot(NIDD), "must be a ReturnLevels"),
        (lambda: plots.mean_excess_plot(NIDD, ax=Figure().subplots(2)), "ax must be one Matplotlib Axes"),
    ],
)
def test_bad_input_names_its_cause(call, message):
    with pytest.raises(ValueError, match=message):
        call()
