"""The error bounds that docs/performance.md states, each against double-precision NumPy."""

import numba
import numpy as np
import pytest
from numpy.testing import assert_allclose
from twins import plain_discrepancies

from tailcut import gpd, select_threshold
from tailcut.kernels import discrepancy, series, simd
from tailcut.kernels.cache import cpu_features
from tailcut.study.beyond.simulate import draw


def test_logs_and_exponentials_are_right_to_a_few_last_places():
    @numba.njit
    def evaluate(x, exponents):
        out = np.empty((4, x.size))
        for i in range(x.size):
            out[0, i], out[1, i] = simd.log(x[i]), simd.log1p(x[i])
            out[2, i], out[3, i] = simd.exp(exponents[i]), simd.expm1(exponents[i])
        return out

    sizes = np.geomspace(1e-18, 700, 5000)
    exponents = np.concatenate([sizes, -sizes])
    x = np.concatenate([np.geomspace(1e-300, 1e300, 5000), np.linspace(0.5, 2.1, 5000)])
    assert_allclose(
        evaluate(x, exponents), [np.log(x), np.log1p(x), np.exp(exponents), np.expm1(exponents)], rtol=1e-15
    )


@pytest.mark.parametrize("shape", [-0.9, -0.4, -1e-3, 1e-3, 0.1, 0.6, 2])
def test_the_series_errs_by_under_5e_6_within_its_reach(shape):
    y = np.sort(gpd.sample(1000, 1, shape, 1))
    body = series.body_size(y, shape)
    z, last = series.body_terms(y.astype(np.float32), np.arange(y.size, dtype=np.uint32), body, shape)
    counts = np.random.default_rng(1).poisson(1, z.size).astype(np.int32)
    radius = series.trusted_radius(y[body - 1], shape)
    coefficients, _, _ = series.resample_series(counts, z, last, shape, radius)
    for distance in radius * np.array([-1, -0.3, 0, 0.3, 1]):
        t = shape - distance
        exact = counts[:body] @ np.log1p(t * y[:body]) / t
        assert np.polyval(coefficients[::-1], distance) == pytest.approx(exact, rel=5e-6)


@pytest.mark.parametrize("shape", [-2.5, -0.9, -0.32, 0, 1e-6, 0.32, 0.33, 1, 2, 2.5])
def test_single_precision_quantiles_err_by_under_5e_6(shape):
    """Against a sample of zeros, the distance is the model's quantile itself."""
    zeros = np.zeros(20 + discrepancy.PADDING, dtype=np.float32)
    for p in (1 / 501, 0.3, 0.9, 0.99, 500 / 501):
        _, points = discrepancy.evaluation_points(20, p, 0.0, 1)
        found = discrepancy.single_sum(zeros, points, 1.3, float(shape), abs(shape) * np.log(501))
        assert found == pytest.approx(gpd.ppf(p, 1.3, shape), rel=5e-6)


@pytest.mark.skipif("+avx2" not in cpu_features(), reason="other CPUs may round a tie this close otherwise")
def test_a_near_tie_of_the_bench_goes_as_in_double_precision():
    """The scores differ by 6e-8, so a kernel that rounds differently may change the committed results."""
    x, stream = draw({"name": "gamma"}, 5000, replicate=68, seed=0)
    candidates, p = np.quantile(x, [0.5, 0.55]), np.arange(1, 501) / 501
    choice = select_threshold(x, "varty", candidates=candidates, rng=stream.copy())
    plain = [plain_discrepancies(x, u, stream, 100, p, exponential=True).mean() for u in candidates]
    assert plain[0] == pytest.approx(plain[1], rel=1e-7)
    assert choice.threshold == candidates[np.argmin(plain)]
