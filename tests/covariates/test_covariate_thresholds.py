import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from tailcut import TailcutWarning
from tailcut.covariates import fit_threshold

METHODS = ["constant", "quantile", "expectile"]


def heavy_sample(seed, n=400, columns=1):
    rng = np.random.default_rng(seed)
    x = rng.random((n, columns))
    return rng.random(n) ** -np.exp(-0.05 - 2 * x[:, 0]) + x[:, 1:].sum(axis=1), x


def with_constant(x):
    return np.column_stack([np.ones(len(x)), x])


def check_loss(residuals, level):
    return np.sum(residuals * (level - (residuals < 0)))


def linear_programme(y, design, level):
    """The least check loss, from the dual programme."""
    return -optimize.linprog(-y, A_eq=design.T, b_eq=np.zeros(design.shape[1]), bounds=(level - 1, level)).fun


@pytest.mark.parametrize("level", [0.1, 0.5, 0.9, 0.97])
def test_regression_quantiles_agree_with_statsmodels_on_engels_data(level):
    from statsmodels.datasets import engel
    from statsmodels.regression.quantile_regression import QuantReg

    data = engel.load_pandas().data
    theirs = QuantReg(data["foodexp"].to_numpy(), with_constant(data["income"])).fit(level, p_tol=1e-8)
    ours = fit_threshold(data["foodexp"], data["income"], level=level)
    np.testing.assert_allclose(ours.coefficients, theirs.params, rtol=1e-6)
    assert list(ours.coefficients.index) == ["intercept", "income"]


@pytest.mark.parametrize(("columns", "degree", "k"), [(1, 1, 20), (1, 2, 100), (3, 1, 40), (2, 2, 380)])
def test_the_curve_that_leaves_k_is_statsmodels_quantile_at_the_reported_level(columns, degree, k):
    from statsmodels.regression.quantile_regression import QuantReg

    y, x = heavy_sample(k, columns=columns)
    ours = fit_threshold(y, x, n_excesses=k, degree=degree)
    design = with_constant(np.hstack([x**power for power in range(1, degree + 1)]))
    theirs = QuantReg(y, design).fit(ours.level, p_tol=1e-10, max_iter=20_000)
    np.testing.assert_allclose(ours.coefficients, theirs.params, atol=1e-4)
    assert np.sum(y - design @ ours.coefficients > 1e-9) == k


@given(seed=st.integers(0, 10**6), level=st.floats(0.02, 0.98), columns=st.integers(1, 3))
def test_quantiles_of_heavily_tied_data_reach_the_linear_programmes_minimum(seed, level, columns):
    rng = np.random.default_rng(seed)
    x = rng.integers(0, 4, (80, columns)).astype(float)
    y = rng.poisson(1 + x[:, 0]).astype(float)
    ours = fit_threshold(y, x, level=level)
    assert check_loss(y - ours(x), level) == pytest.approx(linear_programme(y, with_constant(x), level))


@given(seed=st.integers(0, 10**6), k=st.integers(5, 390), degree=st.integers(1, 3))
def test_expectiles_solve_their_normal_equations(seed, k, degree):
    y, x = heavy_sample(seed)
    ours = fit_threshold(y, x, "expectile", n_excesses=k, degree=degree)
    residuals = y - ours(x)
    pull = residuals * np.abs(ours.level - (residuals < 0))
    assert np.abs(pull @ x ** np.arange(degree + 1)).max() < 1e-7 * np.abs(pull).sum()


@pytest.mark.parametrize("level", [0.2, 0.5, 0.99])
def test_expectiles_of_two_groups_are_scipys(level):
    y, x = heavy_sample(3)
    group = x[:, 0] > 0.4
    expected = [stats.expectile(y[~group], level), stats.expectile(y[group], level)]
    np.testing.assert_allclose(fit_threshold(y, group, "expectile", level=level)([0, 1]), expected)


@given(seed=st.integers(0, 10**6), k=st.integers(5, 390), method=st.sampled_from(METHODS), logs=st.booleans())
def test_every_method_leaves_exactly_k(seed, k, method, logs):
    y, x = heavy_sample(seed, columns=2)
    ours = fit_threshold(y, x, method, n_excesses=k, log_response=logs)
    assert ours.n_excesses == k == np.sum(y - ours(x) > 1e-9)
    np.testing.assert_allclose(ours.residuals, y - ours(x), atol=1e-8)


def test_the_constant_is_an_order_statistic():
    y, x = heavy_sample(1)
    assert fit_threshold(y, x, "constant", n_excesses=30)([0.1, 0.9]).tolist() == [np.sort(y)[-31]] * 2
    assert fit_threshold(y, x, "constant", level=0.75).n_excesses == 100
    assert fit_threshold(y, x, "constant").n_excesses == 40


@pytest.mark.parametrize("method", METHODS)
def test_units_and_origins_do_not_matter(method):
    y, x = heavy_sample(2)
    plain = fit_threshold(y, x, method, degree=2)
    moved = fit_threshold(1e-6 * y + 1, 2000 - 30 * x, method, degree=2)
    np.testing.assert_allclose((moved(2000 - 30 * x) - 1) * 1e6, plain(x), rtol=1e-6)


@given(seed=st.integers(0, 10**6), k=st.integers(10, 150), method=st.sampled_from(METHODS))
def test_ties_leave_fewer_and_say_so(seed, k, method):
    rng = np.random.default_rng(seed)
    x = rng.integers(0, 3, 200).astype(float)
    y = rng.poisson(3 + x).astype(float)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", TailcutWarning)
        ours = fit_threshold(y, x, method, n_excesses=k)
    assert np.sum(y - ours(x) > 1e-10) == ours.n_excesses <= k
    assert len(caught) == (ours.n_excesses < k)


def test_points_may_be_given_by_name_or_by_position():
    y, x = heavy_sample(4, columns=2)
    table = pd.DataFrame(x, columns=["a", "b"])
    ours = fit_threshold(y, table)
    expected = [ours.coefficients @ [1, 0.2, 0.7]]
    for at in ([0.2, 0.7], [[0.2, 0.7]], {"b": 0.7, "a": [0.2]}, pd.Series({"b": 0.7, "a": 0.2})):
        np.testing.assert_allclose(ours(at), expected)
    with pytest.raises(ValueError, match="no values for the covariate 'b'"):
        ours({"a": 1})
    with pytest.raises(ValueError, match="a column for each covariate"):
        ours([1, 2, 3])


Y, X = heavy_sample(0, n=50)


@pytest.mark.parametrize(
    ("y", "x", "options", "message"),
    [
        (Y[:5], X[:5], {}, "too short"),
        (np.ones(50), X, {}, "y is constant"),
        (np.r_[np.nan, Y[1:]], X, {}, "y must be finite"),
        (Y, np.r_[np.inf, X[1:, 0]], {}, "covariate 'x' must be finite"),
        (Y, X[1:], {}, "has 49 values, but y has 50"),
        (Y, np.ones(50), {}, "covariate 'x' is constant"),
        (Y, {"site": ["a", "b"] * 25}, {}, "covariate 'site' must be numeric"),
        (Y, np.hstack([X, 2 * X + 1]), {}, "'x2' is a linear function"),
        (Y, {}, {}, "has 0 columns"),
        (pd.Series(Y).sort_values(), pd.DataFrame(X), {}, "different indexes"),
        (Y, X, {"method": "quantil"}, "did you mean 'quantile'"),
        (Y, X, {"n_excesses": 50}, "n_excesses must be at most 48"),
        (Y, X, {"n_excesses": 0.1}, "n_excesses must be an integer"),
        (Y, X, {"n_excesses": 5, "level": 0.9}, "not both"),
        (Y, X, {"level": 90}, "strictly between 0 and 1"),
        (Y, X, {"degree": 0}, "degree must be at least 1"),
        (Y - 2, X, {"log_response": True}, "needs a positive response"),
    ],
)
def test_bad_input_is_named(y, x, options, message):
    with pytest.raises(ValueError, match=message):
        fit_threshold(y, x, **options)
