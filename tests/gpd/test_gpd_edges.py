"""The branches that ordinary samples never reach, against plain formulas."""

import warnings
from decimal import Decimal, localcontext

import numpy as np
import pytest
from scipy import optimize, stats

import tailcut
from tailcut import gpd
from tailcut.gpd.priors import make_prior
from tailcut.gpd.profile import _profile, shape_interval

Y = np.random.default_rng(1).exponential(size=40)


@pytest.mark.parametrize("shape", [1e-9, 0.002, -0.004, 0.02])
def test_the_covariance_near_shape_zero_is_that_of_exact_arithmetic(shape):
    def log_likelihood(by_scale, by_shape):
        scale, xi = Decimal(Y.mean()) + by_scale * step, Decimal(shape) + by_shape * step
        return sum(-scale.ln() - (1 + 1 / xi) * (1 + xi * Decimal(y) / scale).ln() for y in Y)

    def curvature(a, b):
        corners = [i * j * log_likelihood(*(i * a + j * b).tolist()) for i in (-1, 1) for j in (-1, 1)]
        return float(-sum(corners) / (4 * step**2))

    step, axes = Decimal("1e-20"), np.eye(2, dtype=int)
    with localcontext(prec=90):
        information = [[curvature(a, b) for a in axes] for b in axes]
    fit = tailcut.GPDFit(0, Y.mean(), shape, Y.size, Y.size, Y)
    np.testing.assert_allclose(fit.covariance, np.linalg.inv(information), rtol=1e-9)


def test_the_profile_at_shape_zero_is_the_exponentials():
    y = Y / Y.max()
    assert _profile(y, 0) == pytest.approx(stats.expon.logpdf(y, scale=y.mean()).sum())


@pytest.mark.parametrize("shape", [-0.8, 0.3, 3])
def test_the_profile_is_the_best_likelihood_at_its_shape(shape):
    y = Y / Y.max()
    best = optimize.minimize_scalar(
        lambda scale: -stats.genpareto.logpdf(y, shape, scale=scale).sum(),
        bounds=(max(-shape, 0) + 1e-9, 5),
        options={"xatol": 1e-10},
    )
    assert _profile(y, shape) == pytest.approx(-best.fun)


def test_a_profile_interval_stops_at_minus_one():
    lower, upper = shape_interval(np.linspace(0.05, 1, 12))
    assert lower == -1 < upper


def test_a_level_below_the_threshold_and_impossible_arguments_are_refused():
    fit = tailcut.GPDFit(3, 1, 0.1, 40, 400, Y)
    assert fit.return_level(0.1) == pytest.approx(3)
    for call in (lambda: fit.return_level(0.101), lambda: gpd.isf(1.01, 1, 0), lambda: gpd.sf(1, 0, 0.1)):
        with pytest.raises(ValueError):
            call()


@pytest.mark.parametrize(("count", "size", "warned"), [(1, 1e-7, 0), (2, 1e-7, 1), (2, 1e-2, 0)])
def test_excesses_are_rounding_errors_if_several_are_tiny_beside_the_rest(count, size, warned):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        tailcut.fit_gpd(1e6 + np.r_[0.3 + Y, np.full(count, size)], 1e6)
    assert sum(f"{count} of the {40 + count} excesses differ" in str(w.message) for w in caught) == warned
    assert not any("rounding" in str(w.message) for w in caught) or warned


def test_a_priors_name_and_the_ends_of_its_range():
    assert [str(make_prior(*given)) for given in [("mdi", 10), ("cauchy", 0.01), ("flat",)]] == [
        "MDI(10)",
        "Cauchy(0.01)",
        "Flat",
    ]


def test_the_papers_simplex_is_at_the_boundary_only_below_minus_one():
    fits = [gpd.fit_above(y, 0, as_published=True) for y in (Y, np.linspace(0.5, 1, 12))]
    assert [(fit.at_boundary, fit.shape <= -1) for fit in fits] == [(False, False), (True, True)]
