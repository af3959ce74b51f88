import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import optimize, stats
from twins import negative_log_likelihood, plain_fit

import tailcut
from tailcut import gpd
from tailcut.gpd.profile import shape_interval


@pytest.mark.parametrize("shape", [-1.5, -1, -0.3, -1e-9, 0, 1e-14, 0.2, 2])
def test_distribution_functions_are_scipys(shape):
    model = stats.genpareto(shape, scale=2)
    y, p = np.array([-1, 0, 1e-12, 0.5, 1.3, 5, 80]), np.array([0, 1e-15, 0.3, 0.999, 1])
    for name in ("cdf", "sf", "pdf", "logpdf"):
        assert_allclose(getattr(gpd, name)(y, 2, shape), getattr(model, name)(y), rtol=1e-12)
    assert_allclose(gpd.ppf(p, 2, shape), model.ppf(p), rtol=1e-12)
    assert_allclose(gpd.isf(p, 2, shape), model.isf(p), rtol=1e-12)


def test_functions_pass_smoothly_through_shape_zero():
    shapes = np.array([-1e-9, -1e-17, -1e-310, 0, 1e-310, 1e-17, 1e-9])
    assert_allclose(gpd.isf(np.exp(-3), 1, shapes), 3 + 4.5 * shapes, rtol=1e-15)
    assert_allclose(np.log(gpd.sf(3, 1, shapes)), -3 + 4.5 * shapes, rtol=1e-15)


@given(shape=st.floats(-0.95, 3), n=st.sampled_from([8, 20, 60, 500]), seed=st.integers(0, 10**6))
@pytest.mark.filterwarnings("ignore::tailcut.BoundaryWarning")
def test_the_fit_is_the_highest_point_of_the_likelihood(shape, n, seed):
    y = gpd.sample(n, 3.0, shape, seed)
    fit, plain = tailcut.fit_gpd(y, 0), plain_fit(y)
    at_boundary = -n * np.log(y.max())
    interior = -np.inf if plain is None else -negative_log_likelihood(plain, y)
    assert fit.log_likelihood >= max(interior, at_boundary) - 1e-9
    if interior > at_boundary:
        assert_allclose([fit.scale, fit.shape], plain, rtol=1e-6, atol=1e-6)


@pytest.mark.parametrize("shape", [-0.7, -0.2, 0.0, 0.5, 1.5])
def test_the_fit_is_no_worse_than_scipys(shape):
    y = gpd.sample(300, 0.5, shape, 4)
    their_shape, _, their_scale = stats.genpareto.fit(y, floc=0)
    assert (
        tailcut.fit_gpd(y, 0).log_likelihood >= stats.genpareto.logpdf(y, their_shape, 0, their_scale).sum()
    )


def test_a_sample_whose_maximum_is_at_shape_zero():
    # The score for the shape vanishes at 0 when the mean square is twice the squared mean.
    y = gpd.sample(200, 1, 0, 2)
    y = y ** optimize.brentq(lambda a: np.mean(y ** (2 * a)) - 2 * np.mean(y**a) ** 2, 0.5, 2, xtol=1e-15)
    fit = tailcut.fit_gpd(y, 0)
    assert_allclose([fit.scale, fit.shape], [y.mean(), 0], atol=1e-6)


def test_of_two_maxima_the_higher_is_taken():
    y = np.concatenate([gpd.sample(7, 1e-8, 0, 1), gpd.sample(23, 1, 0, 2)])
    lower = optimize.minimize(negative_log_likelihood, [0.6, 0.1], (y,), method="Nelder-Mead")
    fit = tailcut.fit_gpd(y, 0)
    assert fit.log_likelihood > -lower.fun + 1
    assert_allclose([fit.scale, fit.shape], plain_fit(y), rtol=1e-6)


@pytest.mark.parametrize("shape", [-0.3, 0.0, 0.4])
def test_standard_errors_are_those_of_a_numerical_hessian(shape):
    fit = tailcut.fit_gpd(gpd.sample(400, 2, shape, 8), 0)
    steps, centre = 1e-4 * np.eye(2), np.array([fit.scale, fit.shape])
    hessian = [
        [
            sum(
                i * j * negative_log_likelihood(centre + i * a + j * b, fit.excesses)
                for i in (1, -1)
                for j in (1, -1)
            )
            for a in steps
        ]
        for b in steps
    ]
    expected = np.linalg.inv(np.array(hessian) / 4e-8)
    assert_allclose(fit.covariance, expected, rtol=1e-3)
    assert_allclose([fit.scale_se, fit.shape_se], np.sqrt(np.diag(expected)), rtol=1e-3)


@given(unit=st.sampled_from([1e-120, 1e-6, 1e9, 1e120]), seed=st.integers(0, 1000))
def test_the_fit_does_not_depend_on_the_unit(unit, seed):
    y = gpd.sample(100, 1, 0.2, seed)
    fit, scaled = tailcut.fit_gpd(y, 0.1), tailcut.fit_gpd(y * unit, 0.1 * unit)
    assert_allclose(
        [scaled.scale / unit, scaled.shape, scaled.scale_se / unit],
        [fit.scale, fit.shape, fit.scale_se],
        atol=1e-7,
    )


def test_without_a_maximum_the_fit_is_at_the_boundary_and_warns():
    with pytest.warns(tailcut.BoundaryWarning, match="no maximum"):
        fit = tailcut.fit_gpd(np.sqrt(np.arange(1, 26)), 0)
    assert (fit.scale, fit.shape, fit.at_boundary) == (5, -1, True)
    assert np.isnan(fit.shape_se)
    assert fit.log_likelihood == pytest.approx(-25 * np.log(5))


def test_a_threshold_above_the_data_is_refused():
    with pytest.raises(ValueError, match="leaves 0 of the 3 values"):
        tailcut.fit_gpd([1, 2, 3], 3)


def test_profile_intervals_on_the_nidd_are_those_of_northrop_and_coleman():
    x = tailcut.datasets.nidd()
    assert_allclose(shape_interval(x[x > 70] - 70), [0.13, 0.58], atol=0.005)
    assert_allclose(shape_interval(x[x > 75] - 75), [0.22, 0.82], atol=0.005)


@pytest.mark.skipif(shutil.which("Rscript") is None, reason="R is not installed")
def test_the_published_fit_is_that_of_rs_optim():
    script = """
    f <- function(p, y) {
      w <- 1 + p[2] * y / p[1]
      if (p[1] <= 0) 1e7 else if (any(w <= 0)) 1e6 else length(y) * log(p[1]) + (1 + 1 / p[2]) * sum(log(w))
    }
    set.seed(1)
    for (n in rep(c(12, 30, 400), 20)) {
      y <- 5 * ((1 - runif(n))^-0.1 - 1)
      cat(format(optim(c(mean(y), 0.1), f, y = y)$par, digits = 17), "")
    }"""
    printed = subprocess.run(["Rscript", "-e", script], capture_output=True, text=True, check=True).stdout
    theirs, stream = np.array(printed.split(), dtype=float).reshape(-1, 2), tailcut.RStream(1)
    fits = [gpd.fit_above(gpd.sample(n, 0.5, 0.1, stream), 0, as_published=True) for n in [12, 30, 400] * 20]
    ours = np.array([(fit.scale, fit.shape) for fit in fits])
    regular = theirs[:, 1] > -1
    assert_allclose(ours[regular], theirs[regular], atol=1e-10)
    # Where there is no maximum the search ends in rounding noise at the edge of the support.
    assert not regular.all()
    assert_allclose(ours[~regular], theirs[~regular], rtol=0.05)


@pytest.mark.parametrize("shape", [-0.3, 0.01, 0.3])
def test_the_fit_is_found_at_every_sample_size(shape):
    """The points of the scan depend on the size, and at 437, 983, 1475, ... one lies just below t = 0."""
    y = gpd.sample(2300, 1, shape, 1)
    shapes = np.array([gpd.fit_above(y[:size], 0).shape for size in range(150, y.size)])
    assert np.abs(np.diff(shapes)).max() < 0.08
    assert shapes[437 - 150] == pytest.approx(plain_fit(y[:437])[1], abs=1e-6)


@pytest.mark.filterwarnings("ignore:Heavy rounding")
def test_single_precision_ties_at_the_threshold_are_not_excesses(tmp_path):
    x = np.round(gpd.sample(1000, 0.3, 0.1, 1), 1)
    exact = tailcut.fit_gpd(x, 0.3)
    for threshold in (0.3, np.float32(0.3)):
        fit = tailcut.fit_gpd(x.astype(np.float32), threshold)
        assert (fit.n_excesses, fit.shape) == (np.sum(x > 0.35), exact.shape)
    pd.DataFrame({"x": x.astype(np.float32)}).to_parquet(tmp_path / "x.parquet")
    for values in (x.astype(np.float32), tailcut.read_data(tmp_path / "x.parquet")):
        assert tailcut.analyse(values, threshold=0.3, levels=False).choice.fit.shape == exact.shape


def test_excesses_that_are_only_rounding_errors_get_a_warning():
    x = np.round(gpd.sample(1000, 0.3, 0.1, 1), 1)
    message = f"{np.sum(x == 0.3)} of the .* only by rounding errors"
    with pytest.warns(tailcut.TailcutWarning, match=message):
        tailcut.fit_gpd(np.nextafter(x, 9), 0.3)
    with pytest.warns(tailcut.TailcutWarning) as caught:
        result = tailcut.analyse(np.nextafter(x, 9), threshold=0.3, levels=False)
    assert any("rounding errors" in text for text in result.warnings), [str(w.message) for w in caught]


def test_a_fit_refuses_a_level_below_its_threshold():
    fit = tailcut.fit_gpd(tailcut.datasets.nidd(), 100)
    assert fit.return_level(39 / 154) == pytest.approx(100)
    with pytest.raises(ValueError, match=r"at most 0\.253"):
        fit.return_level([0.01, 0.99])
