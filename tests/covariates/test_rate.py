import numpy as np
from scipy import optimize
from scipy.special import expit

from tailcut.covariates.rate import fit_rate
from tailcut.covariates.terms import check_data

DATA = check_data(np.arange(60.0), np.linspace(0, 1, 60))


def test_the_ridge_decides_the_fit_where_a_covariate_separates_the_excesses():
    exceeds = DATA.x[0] > 0.7
    rate = fit_rate(DATA, exceeds, 1)
    design = rate.terms.design(DATA.x)

    def cost(coefficients):
        odds = np.where(exceeds, 1, -1) * (coefficients @ design)
        return -np.log(expit(odds)).sum() + (coefficients[1] / 10) ** 2 / 2

    best = optimize.minimize(cost, [0, 0], method="Nelder-Mead", options={"xatol": 1e-8, "fatol": 1e-12})
    np.testing.assert_allclose(rate.coefficients, best.x, rtol=1e-5)


def test_where_all_exceed_the_rate_is_one_without_error():
    rate = fit_rate(DATA, np.ones(60, dtype=bool), 2)
    assert np.array(rate.predict(np.array([[0.5]]))).tolist() == [[1], [0]]
    assert rate.covariance.shape == (1, 1)
