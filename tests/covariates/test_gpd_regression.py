import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, special, stats
from scipy.linalg import block_diag

from tailcut import BoundaryWarning, SelectionError, TailcutWarning, fit_gpd
from tailcut.covariates import fit_regression, shape_path
from tailcut.covariates.rate import fit_rate
from tailcut.covariates.terms import check_data

INVERSE_LINKS = {"log": np.exp, "identity": lambda value: value}
# scale link, shape link, and the true intercept and slope of each
MODELS = [
    ("log", "log", [0.5, 1.0, -0.05, -2.0]),
    ("log", "identity", [0.5, -1.0, -0.2, 0.5]),
    ("identity", "identity", [1.0, 2.0, 0.3, -0.3]),
    ("identity", "log", [3.0, -2.0, -1.5, 1.0]),
]


def true_distribution(x, scale_link, shape_link, beta):
    shape = INVERSE_LINKS[shape_link](beta[2] + beta[3] * x)
    return {"c": shape, "scale": INVERSE_LINKS[scale_link](beta[0] + beta[1] * x)}


def simulate(seed, n, model):
    rng = np.random.default_rng(seed)
    x = rng.random(n)
    return stats.genpareto.isf(rng.random(n), **true_distribution(x, *model)), x


@pytest.mark.parametrize("model", MODELS)
def test_known_coefficients_are_recovered(model):
    y, x = simulate(1, 100_000, model)
    table = fit_regression(y, x, 0.0, scale_link=model[0], shape_link=model[1]).coefficients
    assert (np.abs(table["estimate"] - model[2]) < 3 * table["se"]).all()
    assert table["se"].max() < 0.05


@pytest.mark.parametrize("method", ["constant", "quantile", "expectile"])
def test_the_papers_tail_index_is_recovered_above_each_threshold(method):
    rng = np.random.default_rng(2)
    x = rng.random(50_000)
    y = rng.random(x.size) ** -np.exp(-0.05 - 2 * x)
    fit = fit_regression(y, x, method, n_excesses=10_000, degree=3, log_response=True, shape_link="log")
    shape = fit.coefficients.query("parameter == 'shape'")
    assert (np.abs(shape["estimate"] - [-0.05, -2]) < 3 * shape["se"]).all()
    assert shape["se"].max() < 0.25


@pytest.mark.parametrize("model", MODELS)
def test_maximum_and_covariance_are_those_of_scipys_density(model):
    from statsmodels.tools.numdiff import approx_hess

    y, x = simulate(3, 500, model)
    fit = fit_regression(y, x, 0.0, scale_link=model[0], shape_link=model[1])

    def loss(beta):
        return -stats.genpareto.logpdf(y, **true_distribution(x, *model[:2], beta)).sum()

    best = optimize.minimize(loss, model[2], method="Nelder-Mead", options={"xatol": 1e-7, "fatol": 1e-10})
    np.testing.assert_allclose(fit.coefficients["estimate"], best.x, atol=1e-5)
    assert fit.log_likelihood == pytest.approx(-best.fun, abs=1e-7)
    np.testing.assert_allclose(np.linalg.inv(fit.covariance), approx_hess(best.x, loss), rtol=1e-4)
    expected = -stats.genpareto.logsf(y, **true_distribution(x, *model[:2], best.x))
    np.testing.assert_allclose(fit.residuals, expected, rtol=1e-4)


@given(seed=st.integers(0, 10**6), shape=st.floats(-0.3, 1.5))
def test_without_covariates_it_is_the_plain_fit(seed, shape):
    y, x = simulate(seed, 600, ("log", "identity", [0, 0, shape, 0]))
    fit = fit_regression(y, x, 0.2, scale_covariates=[], shape_covariates=[])
    ours, plain = fit.parameters(0.5).iloc[0], fit_gpd(y, 0.2)
    np.testing.assert_allclose([ours["scale"], ours["shape"]], [plain.scale, plain.shape], atol=1e-5)
    assert fit.log_likelihood == pytest.approx(plain.log_likelihood)


@given(seed=st.integers(0, 10**6), power=st.integers(-30, 30), link=st.sampled_from(["log", "identity"]))
def test_units_do_not_matter(seed, power, link):
    y, x = simulate(seed, 1500, MODELS[2])
    plain = fit_regression(y, x, n_excesses=500, scale_link=link).quantiles(0.3, 0.01)
    moved = fit_regression(y * 10.0**power, 1990 + 40 * x, n_excesses=500, scale_link=link).quantiles(
        2002, 0.01
    )
    columns = ["estimate", "se", "lower", "upper"]
    np.testing.assert_allclose(moved[columns] / 10.0**power, plain[columns], rtol=1e-4)


@pytest.mark.parametrize("method", ["constant", "quantile", "expectile"])
def test_intervals_cover_the_true_shape_and_conditional_quantiles(method):
    # Under the constant threshold the rate runs from 0.1 to 0.4, so k/n in its place would miss badly.
    model, at, runs = ("identity", "identity", [1.0, 1.0, 0.1, 0.0]), np.array([0.15, 0.85]), 150
    truth = stats.genpareto.isf([0.05, 0.002], 0.1, scale=1 + at[:, None]).ravel()
    covered = []
    for seed in range(runs):
        fit = fit_regression(*simulate(seed, 3000, model), method, n_excesses=750, scale_link="identity")
        levels, shapes = fit.quantiles(at, [0.05, 0.002]), fit.parameters(at)
        covered.append(
            np.r_[
                (levels["lower"] < truth) & (truth < levels["upper"]),
                (shapes["shape_lower"] < 0.1) & (shapes["shape_upper"] > 0.1),
            ]
        )
    assert np.mean(covered, axis=0).min() > 0.95 - 3 * np.sqrt(0.95 * 0.05 / runs)
    assert np.mean(covered) < 0.98


@pytest.mark.parametrize("model", MODELS)
def test_a_quantiles_standard_error_is_the_numerical_delta_methods(model):
    y, x = simulate(5, 800, model)
    fit = fit_regression(y, x, 0.0, scale_link=model[0], shape_link=model[1])
    beta, ours = fit.coefficients["estimate"].to_numpy(), fit.quantiles(0.4, 0.001).iloc[0]

    def level(beta):
        return stats.genpareto.isf(0.001, **true_distribution(0.4, *model[:2], beta))

    gradient = optimize.approx_fprime(beta, level)
    assert ours["estimate"] == pytest.approx(level(beta))
    assert ours["se"] == pytest.approx(np.sqrt(gradient @ fit.covariance.to_numpy() @ gradient), rel=1e-5)


def test_each_parameter_takes_its_own_covariates():
    y, x = simulate(6, 4000, MODELS[1])
    table = pd.DataFrame({"scale": x, "noise": np.random.default_rng(0).random(x.size)})
    fit = fit_regression(y, table, 0.0, shape_covariates="scale")
    assert fit.coefficients["term"].tolist() == ["intercept", "scale", "noise", "intercept", "scale"]
    assert (fit.coefficients["p_value"] > 0.01).tolist() == [False, False, True, False, False]
    found = fit.parameters({"scale": [0.5, 2.0], "noise": 0.5})
    assert found["scale_covariate"].tolist() == [0.5, 2.0]
    assert found["extrapolated"].tolist() == [False, True]


def test_a_level_under_the_threshold_is_not_estimated():
    fit = fit_regression(*simulate(7, 1000, MODELS[2]))
    with pytest.warns(TailcutWarning, match="1 of 2 quantiles are not estimated"):
        assert fit.quantiles(0.5, [0.99, 0.01])["estimate"].isna().tolist() == [True, False]


def test_a_light_tail_under_the_log_link_gives_the_exponential_limit():
    y, x = simulate(8, 500, ("log", "identity", [0, 0, -0.4, 0]))
    with pytest.warns(BoundaryWarning, match="shape falls to zero"):
        fit = fit_regression(y, x, 0.0, shape_link="log", scale_covariates=[])
    found = fit.parameters(0.5).iloc[0]
    assert fit.at_boundary and found["shape"] < 1e-7 and fit.coefficients["se"].isna().all()
    assert found["scale"] == pytest.approx(y.mean())


def test_fits_with_no_answer_say_why():
    y, x = simulate(9, 300, ("log", "identity", [0, 0, -1.5, 0]))
    with pytest.raises(SelectionError, match="no maximum with the shape above -1"):
        fit_regression(y, x, 0.0)
    with pytest.raises(SelectionError, match="leaves 7, and 4 coefficients need at least 8"):
        fit_regression(y, x, n_excesses=7)
    with pytest.raises(SelectionError, match="do not vary enough among the excesses"):
        fit_regression(y + 10 * (x > 0.5), x > 0.5, "constant")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"shape_link": "logit"}, "unknown shape_link 'logit'"),
        ({"scale_covariates": ["z"]}, "unknown covariate in scale_covariates 'z'"),
        ({"threshold": np.nan}, "threshold must be a finite number"),
        ({"threshold": 1.0, "n_excesses": 30}, "the threshold is given"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(ValueError, match=message):
        fit_regression(*simulate(0, 100, MODELS[0]), **options)


def test_the_path_with_its_warm_starts_equals_separate_fits():
    y, x = simulate(10, 1000, MODELS[0])
    table = shape_path(y, x, [0.2, 0.6], n_excesses=[200, 800, 400], shape_link="log").table
    assert len(table) == 18
    for (method, k), rows in table.groupby(["method", "k"]):
        alone = fit_regression(y, x, method, n_excesses=k, shape_link="log").parameters([0.2, 0.6])
        expected = alone[["shape", "shape_se", "shape_lower", "shape_upper"]]
        np.testing.assert_allclose(rows[["shape", "se", "lower", "upper"]], expected, rtol=1e-4)


def test_the_path_counts_its_failures():
    y, x = simulate(10, 1000, MODELS[0])
    with pytest.warns(TailcutWarning, match="of 6 fits along k.*3 too_few"):
        table = shape_path(y, x, 0.5, n_excesses=[6, 500]).table
    assert table["shape"].isna().tolist() == (table["k"] == 6).tolist()


def test_labels_are_never_paired_wrongly_in_silence():
    frame = pd.DataFrame(np.random.default_rng(1).random((300, 2)))
    y = pd.Series(np.random.default_rng(2).exponential(size=300))
    with pytest.raises(ValueError, match="y and covariate 'x' have different indexes"):
        fit_regression(y, {"x": frame[0].sort_values()})
    with pytest.raises(ValueError, match="'x' and covariate 'z' have different indexes"):
        fit_regression(y.to_numpy(), {"x": frame[0], "z": frame[1].sort_values()})
    fit = fit_regression(y, frame, n_excesses=150)
    pd.testing.assert_frame_equal(fit.parameters(pd.Series({1: 0.1, 0: 0.9})), fit.parameters([0.9, 0.1]))
    with pytest.raises(ValueError, match="no values for the covariate '1'"):
        fit.parameters(pd.Series({"l": 0.1, "0": 0.9}))
    with pytest.raises(ValueError, match="different indexes"):
        fit.parameters({0: frame[0], 1: frame[1].sort_values()})
    assert len(fit_regression(y, frame[[0]], n_excesses=150).parameters(frame[0])) == 300


def test_an_indicator_may_be_a_list():
    y, flags = np.random.default_rng(2).exponential(size=300), np.arange(300) % 2 == 0
    listed, plain = (fit_regression(y, {"x": x}, 0.5) for x in (flags.tolist(), flags.astype(float)))
    pd.testing.assert_frame_equal(listed.coefficients, plain.coefficients)


@pytest.mark.parametrize("link", ["log", "identity"])
def test_a_constant_scale_gives_the_maximum_of_scipys_density(link):
    y, x = simulate(11, 500, ("log", "log", [0.5, 0.0, -0.05, -2.0]))
    fit = fit_regression(y, x, 0.0, scale_covariates=[], scale_link=link, shape_link="log")

    def loss(beta):
        shape, scale = np.exp(beta[1] + beta[2] * x), INVERSE_LINKS[link](beta[0])
        return -stats.genpareto.logpdf(y, shape, scale=scale).sum()

    best = optimize.minimize(loss, [1, 0, -2], method="Nelder-Mead", options={"xatol": 1e-7, "fatol": 1e-10})
    np.testing.assert_allclose(fit.coefficients["estimate"], best.x, atol=1e-5)


def test_a_constant_rates_variance_is_the_binomials():
    data = check_data(*simulate(12, 1000, MODELS[0]))
    rate, variance = fit_rate(data, np.arange(1000) < 400, 0).predict(np.array([[0.5]]))
    assert (rate[0], variance[0]) == pytest.approx((0.4, 0.6 / 400))


def test_a_quantiles_standard_error_allows_for_the_rate_as_statsmodels_fits_it():
    from statsmodels.discrete.discrete_model import Logit

    y, x = simulate(13, 4000, MODELS[0])
    fit = fit_regression(y, x, 2.0, shape_link="log")
    odds = Logit(y > 2, np.vander(x, 3)).fit(disp=False)

    def level(beta):
        rate = special.expit(np.polyval(beta[4:], 0.4))
        return 2 + stats.genpareto.isf(0.3 / rate, **true_distribution(0.4, "log", "log", beta))

    beta, ours = np.append(fit.coefficients["estimate"], odds.params), fit.quantiles(0.4, 0.3).iloc[0]
    gradient, covariance = optimize.approx_fprime(beta, level), block_diag(fit.covariance, odds.cov_params())
    assert ours["estimate"] == pytest.approx(level(beta), rel=1e-4)
    assert ours["se"] == pytest.approx(np.sqrt(gradient @ covariance @ gradient), rel=1e-3)
