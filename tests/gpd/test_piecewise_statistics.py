"""The two statistics against the paper's definitions, computed plainly in its own parameters."""

from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, optimize, stats

from tailcut import BoundaryWarning, SelectionError, datasets, fit_gpd
from tailcut.gpd import piecewise
from tailcut.kernels.piecewise_score import score_statistic
from tailcut.multiple_threshold import fit_multiple_threshold


def log_density(theta, y, knots):
    """The appendix's log-likelihood in (sigma_1, phi_1, ..., phi_m). It takes complex parameters."""
    sigma, log_p = theta[0], 0
    out = np.zeros(len(y), dtype=complex)
    for phi, start, end in zip(theta[1:], knots, [*knots[1:], np.inf], strict=True):
        inside = (y > start) & (y <= end)
        out[inside] = log_p - np.log(sigma) - (1 + 1 / (sigma * phi)) * np.log(1 + phi * (y[inside] - start))
        if end < np.inf:
            log_p = log_p - np.log(1 + phi * (end - start)) / (sigma * phi)
            sigma = sigma * (1 + phi * (end - start))
    return out


def plain_score(y, knots, scale, shape):
    theta = np.append(scale, shape / (scale + shape * knots))

    def scores(values):
        return (
            np.array([log_density(theta + 1e-30j * e, values, knots).imag for e in np.eye(theta.size)]) * 1e30
        )

    null = stats.genpareto(shape, scale=scale)
    nodes, weights = np.polynomial.legendre.leggauss(120)
    information = 0
    for high, low in pairwise([*null.sf(knots), 0]):
        # The power tames the singularity at the upper end point.
        power, t = 1 if low else 6, (nodes + 1) / 2
        chance = low + (high - low) * t**power
        u = scores(null.isf(chance))
        information += (u * weights / 2 * (high - low) * power * t ** (power - 1)) @ u.T
    total = scores(y).sum(axis=1)
    return total @ np.linalg.solve(y.size * information, total)


def excesses(shape, n, seed, levels=(0.3, 0.5, 0.9)):
    y = np.sort(stats.genpareto(shape, scale=2).rvs(n, random_state=seed))
    return y, np.append(0, np.quantile(y, levels))


@pytest.mark.parametrize("shape", [-0.25, -0.1, 0.003, 0.3, 1.5])
def test_score_statistic_is_the_papers(shape):
    y, knots = excesses(shape, 300, 1)
    assert score_statistic(y, knots, 2.0, shape) == pytest.approx(plain_score(y, knots, 2, shape), rel=1e-5)


def test_score_statistic_is_smooth_through_shape_zero():
    y, knots = excesses(0, 300, 2)
    limit = np.mean([plain_score(y, knots, 2, shape) for shape in (-3e-4, 3e-4)])
    for shape in (0.0, 1e-300, -1e-12, 1e-8):
        assert score_statistic(y, knots, 2.0, shape) == pytest.approx(limit, rel=1e-4)


def test_a_value_on_a_threshold_belongs_to_the_piece_below():
    y, _ = excesses(0.2, 100, 3)
    knots = np.array([0, y[40], y[80]])
    assert score_statistic(y, knots, 2.0, 0.2) == pytest.approx(plain_score(y, knots, 2, 0.2), rel=1e-6)
    assert fit_multiple_threshold(y, knots).counts.tolist() == [41, 40, 19]


@pytest.mark.parametrize(("shape", "seed"), [(-0.2, 1), (0, 2), (0.4, 3), (-0.1, 8)])
def test_a_general_optimiser_finds_the_same_maximum(shape, seed):
    y, knots = excesses(shape, 120, seed, (0.4, 0.8))

    def loss(free):
        scales = np.exp(free[:-1])
        shapes = np.append(np.diff(scales) / np.diff(knots), free[-1])
        if free[-1] < -1 or scales[-1] + free[-1] * (y[-1] - knots[-1]) <= 0:
            return 1e9
        return -log_density(np.append(scales[0], shapes / scales) + 1e-9, y, knots).real.sum()

    found = np.array([0.5, 0.6, 0.7, 0.1])
    for _ in range(3):
        found = optimize.minimize(loss, found, method="Nelder-Mead", options={"fatol": 1e-8}).x
    gain = 2 * (-loss(found) - fit_gpd(y, 0).log_likelihood)
    assert piecewise.statistic(y, knots, "likelihood_ratio").value == pytest.approx(gain, abs=1e-4)


@given(
    st.integers(0, 10**6),
    st.sampled_from([-0.1, 0, 0.2, 1]),
    st.floats(-100, 100),
    st.sampled_from(piecewise.TESTS),
)
def test_statistics_do_not_depend_on_the_unit(seed, shape, exponent, test):
    y, knots = excesses(shape, 200, seed)
    value = piecewise.statistic(y, knots, test).value
    assert value >= 0
    scaled = piecewise.statistic(y * 10**exponent, knots * 10**exponent, test).value
    assert scaled == pytest.approx(value, rel=1e-5, abs=1e-6)


def test_the_fit_is_a_continuous_density_with_the_likelihood_reported():
    x, thresholds = datasets.nidd(), np.array([70.0, 80, 100])
    fit = fit_multiple_threshold(x, thresholds)
    assert np.log(fit.pdf(x[x > 70])).sum() == pytest.approx(fit.log_likelihood)
    assert fit.pdf(thresholds[1:] + 1e-9) == pytest.approx(fit.pdf(thresholds[1:]))
    assert integrate.quad(fit.pdf, 70, 150, points=[80, 100])[0] == pytest.approx(1 - fit.sf(150))
    assert (fit.sf(60), fit.pdf(60)) == (1, 0)


def test_one_threshold_is_the_plain_gpd():
    fit, plain = fit_multiple_threshold(datasets.nidd(), [70]), fit_gpd(datasets.nidd(), 70)
    assert (fit.scales[0], fit.shapes[0]) == pytest.approx((plain.scale, plain.shape), rel=1e-4)


def test_known_shapes_are_recovered():
    # Uniform below 1 is shape -1; the scale then falls from 4/3 to 1/3.
    p = np.random.default_rng(4).random(40_000)
    x = np.where(p < 0.75, p / 0.75, 1 + stats.genpareto(0.1, scale=1 / 3).isf(np.minimum(4 - 4 * p, 1)))
    fit = fit_multiple_threshold(x, [0, 1])
    assert fit.shapes == pytest.approx([-1, 0.1], abs=0.03)
    assert fit.scales == pytest.approx([4 / 3, 1 / 3], rel=0.03)


def test_the_top_shape_stops_at_minus_one():
    x = np.random.default_rng(5).beta(1, 0.5, 200)
    with pytest.warns(BoundaryWarning):
        fit = fit_multiple_threshold(x, [0, 0.5])
    assert fit.shapes[-1] == -1
    assert fit.scales[-1] == pytest.approx(x.max() - 0.5)


def test_an_unbounded_likelihood_is_refused():
    x = np.round(np.random.default_rng(6).exponential(2, 500))
    with pytest.raises(SelectionError, match="no maximum"):
        fit_multiple_threshold(x, [0, 1, 2, 3])
    with pytest.raises(ValueError, match="has 0 excesses"):
        fit_multiple_threshold(x, [0, 100])
