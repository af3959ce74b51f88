from typing import get_args

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats
from twins import plain_fit

import tailcut
from tailcut import RStream, SelectionError, gpd
from tailcut.selectors.registry import METHODS, MethodName
from tailcut.uncertainty.registry import KINDS, Uncertainty

X = np.concatenate([0.5 + 0.5 * RStream(1).uniform(200), 1 + gpd.sample(1000, 0.5, 0.1, RStream(1, 200))])


def test_wadsworth_is_the_plain_test():
    candidates = np.quantile(X, np.arange(0, 0.9, 0.1))
    shapes = np.array([plain_fit(X[u < X] - u)[1] for u in candidates])
    variances = (1 + shapes) ** 2 / [np.sum(u < X) for u in candidates]

    def statistics(w):
        ratios = (
            stats.norm.logpdf(w[:j], w[:j].mean(), w[:j].std()) - stats.norm.logpdf(w[:j])
            for j in range(2, 9)
        )
        return np.array([2 * ratio.sum() for ratio in ratios])

    observed = statistics(-np.diff(shapes) / np.sqrt(np.diff(variances)))
    null = [statistics(row).max() for row in RStream(4).normal(8 * 100).reshape(100, 8)]
    choice = tailcut.select_threshold(
        X, "wadsworth", candidates=candidates, rng=RStream(4), n_null=100, alpha=0.5
    )
    assert_allclose(choice.diagnostics["score"][2:], observed, rtol=1e-4)
    assert choice.details["p_value"] == np.mean(null > observed.max()) < 0.5
    assert choice.threshold == candidates[np.argmax(observed) + 2]


def test_wadsworth_says_why_it_fails():
    with pytest.raises(SelectionError, match=r"at -0\.5 or below"):
        tailcut.select_threshold(RStream(1).uniform(500), "wadsworth")
    with pytest.raises(SelectionError, match="does not rise"):
        tailcut.select_threshold(X, "wadsworth", quantiles=np.linspace(0.2, 0.8, 200))


def test_danielsson_2001_gives_the_values_of_the_r_package_tea():
    for x, ks, threshold in ((tailcut.datasets.nidd(), (83, 48, 144), 68.45), (X, (44, 20, 48), 2.80852)):
        choice = tailcut.select_threshold(x, "danielsson2001", rng=RStream(1))
        assert (choice.details["k1"], choice.details["k2"], choice.details["k"]) == ks
        assert choice.threshold == pytest.approx(threshold, abs=1e-5)


def test_danielsson_2001_stops_where_a_resample_runs_out_of_positive_values():
    x, stream = RStream(3).normal(150), RStream(2)
    errors = {90: [], 54: []}
    for _ in range(10):
        for size, rows in errors.items():
            with np.errstate(invalid="ignore"):
                logs = np.log(np.sort(x[stream.indices(150, size)])[::-1])
            gaps = [logs[:k] - logs[k] for k in range(1, size)]
            rows.append([(np.mean(gap**2) - 2 * np.mean(gap) ** 2) ** 2 for gap in gaps])
    choice = tailcut.select_threshold(x, "danielsson2001", rng=RStream(2), n_bootstraps=10, as_published=True)
    expected = [np.nanargmin(np.mean(rows, axis=0)) + 1 for rows in errors.values()]
    assert [choice.details["k1"], choice.details["k2"]] == expected


@pytest.mark.parametrize("as_published", [False, True])
def test_danielsson_2019_is_the_plain_formula(as_published):
    falling, j, distances = np.sort(X)[::-1], np.arange(1, 241), {}
    for k in range(60, 1200, 60):
        terms = np.log(falling[:k] / falling[k])
        shape = terms[-1] / k if as_published else terms.mean()
        distances[falling[k - 1]] = np.abs(falling[j] - falling[k - 1] * (k / j) ** shape).max()
    choice = tailcut.select_threshold(X, "danielsson2019", as_published=as_published)
    assert_allclose(choice.diagnostics["score"], list(distances.values())[::-1], rtol=1e-10)
    assert choice.threshold == min(distances, key=distances.get)


@pytest.mark.parametrize("method", ["danielsson2001", "danielsson2019"])
def test_hill_based_methods_refuse_data_that_are_not_positive(method):
    with pytest.raises(SelectionError, match="only 0 of the 1200 values are positive"):
        tailcut.select_threshold(-X, method)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.filterwarnings("ignore::tailcut.TailcutWarning")
def test_every_method_leaves_the_array_alone_and_reports_the_true_fit(method):
    x = X.copy()
    x.flags.writeable = False
    choice = tailcut.select_threshold(x, method)
    assert_array_equal(x, X)
    fit = tailcut.fit_gpd(X, choice.threshold)
    assert (choice.fit.scale, choice.fit.shape, choice.fit.n_excesses) == (
        fit.scale,
        fit.shape,
        fit.n_excesses,
    )
    assert {"threshold", "n_excesses", "scale", "shape", "score"} <= set(choice.diagnostics)
    scaled = tailcut.select_threshold(pd.Series(X * 1e9), method)
    assert scaled.threshold == pytest.approx(choice.threshold * 1e9, rel=1e-9)


@pytest.mark.parametrize(
    ("x", "arguments", "message"),
    [
        ([], {}, "x is empty"),
        ([2.0] * 50, {}, "x is constant"),
        ([1, 2, 3], {}, "too short"),
        (["a", "b"], {}, "must be numeric"),
        ([*X, np.nan], {}, "1 of its 1201 values are missing"),
        ([*X, np.inf], {}, "must be finite"),
        (X.reshape(2, -1), {}, "one-dimensional"),
        (X, {"method": "eqdd"}, "unknown method 'eqdd' .did you mean 'eqd'"),
        (X, {"n_bootstrap": 5}, "did you mean 'n_bootstraps'"),
        (X, {"n_bootstraps": -1}, "n_bootstraps must be at least 0"),
        (X, {"n_quantiles": 2.5}, "n_quantiles must be an integer"),
        (X, {"calibration": "other"}, "unknown calibration"),
        (X, {"baseline": 0.5}, "option of 'tails' only"),
        (X, {"quantiles": [0, 50]}, "divide percentages by 100"),
        (X, {"quantiles": [0.5], "candidates": [1]}, "not both"),
        (X, {"candidates": [100]}, "none has the 11 excesses"),
        (X, {"as_published": "false"}, "True or False"),
    ],
)
def test_bad_input_gets_an_error_that_names_the_cause(x, arguments, message):
    with pytest.raises(ValueError, match=message):
        tailcut.select_threshold(x, **arguments)


def test_a_users_function_is_a_method():
    def nth(x, candidates, rng, position):
        x[:] = 0
        return candidates[position]

    choice = tailcut.select_threshold(X, nth, position=10)
    assert (choice.method, choice.level) == ("nth", 0.5)
    assert choice.threshold == pytest.approx(np.median(X))
    assert choice.fit.n_excesses == 600
    with pytest.raises(SelectionError, match="'nth' raised IndexError"):
        tailcut.select_threshold(X, nth, position=99)
    with pytest.raises(ValueError, match="'nth' must take"):
        tailcut.select_threshold(X, nth)
    with pytest.raises(SelectionError, match="finite threshold, not 'high'"):
        tailcut.select_threshold(X, lambda x, candidates, rng: "high")


def test_the_names_that_an_editor_offers_are_the_registries():
    assert get_args(MethodName) == tuple(METHODS)
    assert get_args(Uncertainty) == tuple(KINDS)
