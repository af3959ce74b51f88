import numpy as np
import pytest
import tail_twins as twins
from scipy import stats

import tailcut
from tailcut.kernels.tail_likelihood import log_likelihoods
from tailcut.tail.draws import draw_paths
from tailcut.tail.evidence import weigh_components
from tailcut.tail.knots import place_knots
from tailcut.tail.prior import prior_for


def fitted(x, n_draws):
    knots = place_knots(np.sort(x))
    prior = prior_for(knots)
    return knots, draw_paths(knots, prior, weigh_components(knots, prior), np.random.default_rng(1), n_draws)


def test_the_likelihood_is_the_density_of_the_order_statistics():
    rng = np.random.default_rng(1)
    knots = place_knots(np.sort(rng.gamma(2, size=300)))
    scales = rng.lognormal(0, 0.3, (knots.ranks.size, 20))
    scales[:, 0] = 1.3
    ours = log_likelihoods(scales, np.diff(knots.values), knots.ranks.astype(float))[0]
    exact = [twins.order_statistics_density(knots.values, knots.ranks, column) for column in scales.T]
    np.testing.assert_allclose(ours, exact, rtol=1e-10)


@pytest.mark.parametrize("law", [stats.lognorm(0.8), stats.beta(1, 3)])
def test_the_posterior_is_that_of_a_long_metropolis_run(law):
    rng = np.random.default_rng(2)
    knots, paths = fitted(law.rvs(40, rng), 40_000)
    chain = twins.metropolis_levels(knots, twins.prior_moments(40), 1e-3, rng)
    shares = np.array([0.025, 0.25, 0.5, 0.75, 0.975])
    below = (chain[:, None] < paths.quantiles(paths.level(1e-3), shares)).mean(axis=0)
    # Four standard errors, for a chain that is worth 4,000 independent draws.
    assert np.all(np.abs(below - shares) < 4 * np.sqrt(shares * (1 - shares) / 4000))


def test_the_truth_is_uniform_in_the_posterior_of_tails_drawn_from_the_prior():
    rng, places = np.random.default_rng(3), []
    for _ in range(1800):
        x, true_level = twins.tail_from_the_prior(100, rng)
        paths = fitted(x, 500)[1]
        places.append([paths.weights @ (paths.level(p) < true_level(p)) for p in (1e-2, 1e-4)])
    for column in np.transpose(places):
        assert stats.kstest(column, "uniform").pvalue > 0.01
        assert 0.925 < np.mean(np.abs(column - 0.5) < 0.475) < 0.975


def test_the_evidence_of_each_component_is_near_that_of_importance_sampling():
    knots = place_knots(np.sort(np.random.default_rng(4).gamma(2, size=60)))
    weights, means, covariances = twins.prior_moments(60)
    rng, seen, evidence = np.random.default_rng(5), knots.gaps.size, []
    for mean, covariance in zip(means[::3], covariances[::3], strict=True):
        shapes = rng.multivariate_normal(mean[:seen], covariance[:seen, :seen], 20_000)
        rises = np.cumsum(np.c_[np.zeros(20_000), shapes * knots.gaps], axis=1)
        scales = np.exp(rng.uniform(-4, 1, (20_000, 1))) + rises
        possible = np.ascontiguousarray(scales[scales.min(axis=1) > 0].T)
        evidence.append(np.exp(log_likelihoods(possible, knots.gaps, knots.ranks.astype(float))[0]).sum())
    expected, found = weights[::3] * evidence, weigh_components(knots, prior_for(knots)).shares[::3]
    np.testing.assert_allclose(found / found.sum(), expected / expected.sum(), atol=0.04)


def test_the_limits_hardly_move_with_the_seed():
    x = np.random.default_rng(6).lognormal(size=1000)
    tables = [tailcut.fit_tail(x, rng=seed).return_levels(probabilities=1e-4) for seed in range(20)]
    limits = np.array([table.loc[0, ["lower", "upper"]] for table in tables])
    assert np.all((stats.variation(limits) > 0) & (stats.variation(limits) < 0.03))
