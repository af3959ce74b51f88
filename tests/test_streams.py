import shutil
import subprocess

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from tailcut import RStream
from tailcut.streams import as_stream


def test_first_values_are_those_that_r_prints():
    assert_allclose(RStream(1).uniform(2), [0.2655086631421, 0.37212389963679], rtol=1e-13)
    assert_array_equal(RStream(1).indices(1000, 3) + 1, [836, 679, 129])
    assert_array_equal(RStream(1).indices(100_000, 2) + 1, [24388, 59521])
    assert_array_equal(RStream(1).without_replacement(10, 4) + 1, [9, 4, 7, 1])
    assert_allclose(RStream(1).normal(2), [-0.626453810742332, 0.183643324222082], rtol=1e-13)
    assert_allclose(RStream(1).beta_1_2(2), [0.580392183988887, 0.271574354355459], rtol=1e-13)
    assert_array_equal(RStream(1).binomial(1000, 0.3, 3), [301, 299, 283])
    assert_array_equal(RStream(1).binomial(1000, 0.95, 2), [948, 955])


@pytest.mark.skipif(shutil.which("Rscript") is None, reason="R is not installed")
@pytest.mark.parametrize("seed", [11111, -5])
def test_a_long_mixed_sequence_is_that_of_r(seed):
    draws = [("runif(700)", lambda s: s.uniform(700)), ("rnorm(700)", lambda s: s.normal(700))]
    draws.append(("rbeta(700, 1, 2)", lambda s: s.beta_1_2(700)))
    draws.append(("sample(900, 721) - 1", lambda s: s.without_replacement(900, 721)))
    for n in (1, 2, 1024, 1025, 32768, 32769, 65536, 65537, 3_000_000):
        draws.append((f"sample.int({n}, 700, TRUE) - 1", lambda s, n=n: s.indices(n, 700)))
    for n, p in (
        (1000, 0.3),
        (1000, 0.95),
        (1000, 0.01),
        (62, 0.5),
        (20000, 0.45),
        (154, 0.97),
        (9, 1),
        (9, 0),
    ):
        draws.append((f"rbinom(3000, {n}, {p})", lambda s, n=n, p=p: s.binomial(n, p, 3000)))
    draws.append(("runif(1)", lambda s: s.uniform(1)))
    script = f"set.seed({seed}); cat(format(c({', '.join(call for call, _ in draws)}), digits = 17))"
    printed = subprocess.run(["Rscript", "-e", script], capture_output=True, text=True, check=True).stdout
    stream = RStream(seed)
    ours = np.concatenate([draw(stream) for _, draw in draws])
    assert_allclose(ours, np.array(printed.split(), dtype=float), rtol=1e-12, atol=1e-15)


def test_words_are_those_of_numpys_twister():
    stream = RStream(7)
    reference = np.random.MT19937()
    reference.state = {"bit_generator": "MT19937", "state": {"key": stream.state[:624].copy(), "pos": 624}}
    assert_array_equal(np.rint(stream.uniform(5000) * 2.0**32), reference.random_raw(5000))


@given(seed=st.integers(-(2**31) + 1, 2**31 - 1), size=st.integers(0, 2000), n=st.integers(1, 10**6))
def test_a_place_is_a_seed_and_the_words_used(seed, size, n):
    stream = RStream(seed)
    stream.indices(n, size)
    again, copied = RStream(seed, stream.words_used), stream.copy()
    expected = stream.uniform(700)
    assert_array_equal(again.uniform(700), expected)
    assert_array_equal(copied.uniform(700), expected)


@pytest.mark.parametrize(("n", "p"), [(40, 0.2), (500, 0.4), (500, 0.9)])
def test_binomial_counts_have_the_binomial_distribution(n, p):
    counts = as_stream(3).binomial(n, p, 50_000)
    values = np.arange(n + 1)
    assert (
        np.abs(np.cumsum(np.bincount(counts, minlength=n + 1)) / 50_000 - stats.binom.cdf(values, n, p)).max()
        < 0.007
    )


def test_a_seed_is_its_generator_and_a_generator_moves_on():
    generator = np.random.default_rng(5)
    first = as_stream(generator).uniform(3)
    assert_array_equal(first, as_stream(5).uniform(3))
    assert not np.array_equal(first, as_stream(generator).uniform(3))
    assert_array_equal(as_stream(None).uniform(3), as_stream(1).uniform(3))


@pytest.mark.parametrize("rng", ["1", 1.5, -1, True])
def test_a_bad_rng_is_refused(rng):
    with pytest.raises(ValueError, match="rng must be"):
        as_stream(rng)
