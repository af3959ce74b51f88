"""The chance of exceeding a threshold, as a function of the covariates.

It is k/n everywhere only for a regression quantile of exactly the right form. For a constant or an expectile
threshold it can change by orders of magnitude, and a conditional quantile must allow for that.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import inv
from scipy.optimize import minimize
from scipy.special import expit

from tailcut._types import BoolArray, FloatArray
from tailcut.covariates.terms import Data, Terms, make_terms

# Keeps the fit finite when a covariate separates the excesses from the rest. It amounts to a normal prior
# with standard deviation 10 on each orthonormal term but the constant.
RIDGE = 0.01


@dataclass(frozen=True, eq=False)
class Rate:
    """A logistic regression of exceedance on the covariates."""

    terms: Terms
    coefficients: FloatArray
    covariance: FloatArray

    def predict(self, points: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The rate at these points, and the variance of its logarithm."""
        design = self.terms.design(points)
        rate = expit(self.coefficients @ design)
        return rate, (1 - rate) ** 2 * np.einsum("im,ij,jm->m", design, self.covariance, design)


def fit_rate(data: Data, exceeds: BoolArray, degree: int) -> Rate:
    """Fit the log odds of exceedance by a polynomial of this degree in each covariate."""
    terms = make_terms(data, 0 if exceeds.all() else degree)
    if exceeds.all():
        return Rate(terms, np.array([np.inf]), np.zeros((1, 1)))
    design = terms.design(data.x)
    ridge = np.r_[0.0, np.full(len(design) - 1, RIDGE)]

    def loss(coefficients: FloatArray) -> tuple[float, FloatArray]:
        odds = coefficients @ design
        value = np.logaddexp(0, odds).sum() - odds[exceeds].sum() + ridge @ coefficients**2 / 2
        return value, design @ (expit(odds) - exceeds) + ridge * coefficients

    def information(coefficients: FloatArray) -> FloatArray:
        rate = expit(coefficients @ design)
        return (design * (rate * (1 - rate))) @ design.T + np.diag(ridge)

    # The loss is strictly convex, so the trust region ends at its minimum, to rounding.
    best = minimize(loss, np.zeros(len(design)), jac=True, hess=information, method="trust-exact", tol=1e-8).x
    return Rate(terms, best, inv(information(best)))
