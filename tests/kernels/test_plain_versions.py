"""The exact steps of the kernels, each against a plain version in NumPy."""

import math

import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from tailcut import RStream, gpd
from tailcut.kernels import fit, likelihood, resample, shuffles, twister
from tailcut.kernels.basics import larger, smaller

SEEDS = st.integers(1, 10**6)
# On both sides of a vector, of a block of words, and of the size from which a try takes two words.
SIZES = st.sampled_from([1, 2, 15, 16, 17, 513, 624, 1024, 32_768, 32_769, 65_537])


@given(seed=SEEDS, turns=st.lists(st.tuples(SIZES, st.booleans(), st.integers(0, 700)), max_size=5))
def test_counts_are_those_of_single_draws_whatever_is_drawn_between(seed, turns):
    """Counting makes part of the next block early, which no other draw may notice."""
    counted, plain = RStream(seed), RStream(seed)
    for n, skipped, between in turns:
        counts = np.full(0 if skipped else 2 * n + 16, 99, dtype=np.int32)
        resample.draw_counts(counted.state, counts, n, n)
        expected = np.bincount(plain.indices(n, n), minlength=n)
        if not skipped:
            assert_array_equal(counts[:n], expected)
        counted = counted.copy()
        assert_array_equal(counted.uniform(between), plain.uniform(between))
    assert counted.words_used == plain.words_used
    assert_array_equal(counted.uniform(2 * twister.BLOCK), plain.uniform(2 * twister.BLOCK))


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
@given(seed=SEEDS, n=st.integers(1, 60), mean=st.sampled_from([0.2, 1, 3, 20]), filled=st.integers(0, 9))
def test_a_resample_is_laid_out_as_numpy_repeats_it(dtype, seed, n, mean, filled):
    rng = np.random.default_rng(seed)
    counts, order = rng.poisson(mean, n).astype(np.int32), rng.permutation(n).astype(np.uint32)
    values, start = np.arange(1, n + 1, dtype=dtype), int(rng.integers(n))
    expected = np.concatenate([np.zeros(filled), np.repeat(values[start:], counts[order[start:]])])
    out = np.zeros(expected.size + 2 * shuffles.RUN, dtype)
    assert resample.expand(values, counts, order, start, n, out, filled) == expected.size
    assert_array_equal(out[: expected.size], expected)
    assert not out[-shuffles.RUN :].any()


@pytest.mark.parametrize("size", [1, 7, 64, 65, 1000])
@pytest.mark.parametrize("t", [-1 + 1e-15, -0.5, 0.3, 1e20, 1e29, 1e45, 1e140])
def test_the_sum_of_logs_neither_overflows_nor_underflows(size, t):
    for y in (np.ones(size), RStream(1).uniform(size)):
        assert likelihood.sum_of_logs(y, t, 1.0) == pytest.approx(np.log1p(t * y).sum(), rel=1e-13)


@given(seed=SEEDS, size=st.sampled_from([4, 8, 30, 300]), shape=st.sampled_from([-0.8, -0.4, 0, 0.5, 3]))
def test_the_scan_of_the_profile_skips_no_higher_maximum(seed, size, shape):
    y = gpd.sample(size, 1, shape, seed)
    y[: size // 4] *= 10.0 ** -(seed % 5)
    y /= y.max()
    t = np.geomspace(1e-3, 1e9, 3001) - 1 + 1e-9
    shapes = np.log1p(np.outer(t, y)).mean(axis=1)
    profile = -np.log(shapes / t) - shapes - 1
    # The scan's steps are some 44 of these places long, so it need only find a peak that is wider.
    slopes, peak = np.sign(np.diff(profile)), np.repeat([1, -1], 50)
    peaks = np.flatnonzero(np.correlate(slopes, peak) == peak.size) + 50
    found = fit.log_likelihood_each(*fit.best_maximum(y))
    assert all(found >= profile[k] - 1e-9 for k in peaks)


def test_larger_and_smaller_are_pythons_max_and_min():
    both = numba.njit(lambda a, b: (larger(a, b), smaller(a, b)))
    for a, b in [(1, -2), (-2, 1), (0.5, 1), (2, 0.5), (math.nan, 1.0), (1.0, math.nan), (-math.inf, 0.0)]:
        assert_array_equal(both(a, b), (max(a, b), min(a, b)))


def test_a_plain_numba_function_can_call_a_step_that_calls_others():
    y = gpd.sample(200, 2, 0.3, 1)
    found = numba.njit(lambda y: fit.nearest_maximum(y, y.max(), 0.1))(y)
    assert_allclose(found, fit.maximum_likelihood(y)[:2], rtol=1e-6)
