import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from twins import plain_discrepancies

import tailcut
from tailcut import RStream, gpd
from tailcut.candidates import grid_levels
from tailcut.selectors import eqd
from tailcut.selectors.choice import make_selector

P = np.arange(1, 501) / 501


def ours(x, threshold, stream, as_published=False, **options):
    problem = make_selector(candidates=[threshold], as_published=as_published).problem(x, stream)
    return eqd.discrepancies(problem, **options)[0]


def body_and_tail(seed, below=200, above=1000):
    stream = RStream(seed)
    return np.concatenate(
        [0.5 + 0.5 * stream.uniform(below), 1 + gpd.sample(above, 0.5, 0.1, stream)]
    ), stream


@pytest.mark.parametrize("shape", [-0.9, -0.6, -0.3, -0.05, 0.0, 0.1, 0.4, 1.0, 2.0, 4.0])
@pytest.mark.parametrize("n", [25, 150, 1100])
def test_each_discrepancy_is_the_plain_twins(shape, n):
    x = gpd.sample(n, 0.5, shape, 3)
    stream, twin_stream = RStream(5), RStream(5)
    found, expected = ours(x, 0.0, stream, n_bootstraps=20), plain_discrepancies(x, 0.0, twin_stream, 20, P)
    fitted = ~np.isnan(expected)
    assert fitted.any() or (shape, n) == (-0.9, 25)
    assert_allclose(found[fitted], expected[fitted], rtol=5e-4)
    assert np.all(found > 0)
    assert stream.words_used == twin_stream.words_used


@pytest.mark.parametrize("n", [32768, 32769, 70_000])
def test_large_samples_take_two_words_a_draw(n):
    x = gpd.sample(n, 0.5, 0.1, 3)
    stream, twin_stream = RStream(5, 1), RStream(5, 1)
    assert_allclose(
        ours(x, 0.0, stream, n_bootstraps=1), plain_discrepancies(x, 0.0, twin_stream, 1, P), rtol=5e-4
    )
    assert stream.words_used == twin_stream.words_used


@pytest.mark.parametrize(
    ("options", "twin_options", "m"),
    [
        ({"margins": "exponential"}, {"exponential": True}, 500),
        ({"calibration": "observed"}, {"observed": True}, 500),
        ({"n_bootstraps": 0}, {}, 500),
        ({"n_quantiles": 37}, {}, 37),
        ({"quantiles_per_value": 2}, {}, 800),
        ({"quantiles_per_excess": 0.5}, {}, 150),
    ],
)
def test_each_variant_is_the_plain_twins(options, twin_options, m):
    x, _ = body_and_tail(2, 100, 300)
    options = {"n_bootstraps": 8, **options}
    p = np.arange(1, m + 1) / (m + 1)
    expected = plain_discrepancies(x, 1.0, RStream(9), options["n_bootstraps"], p, **twin_options)
    assert_allclose(ours(x, 1.0, RStream(9), **options), expected, rtol=2e-4)


@pytest.mark.parametrize("outlier", [1e6, 1e40])
def test_an_outlier_beyond_single_precision_takes_the_exact_path(outlier):
    x = np.append(gpd.sample(200, 1, 0.1, 1), outlier)
    assert_allclose(
        ours(x, 0.0, RStream(1), n_bootstraps=10), plain_discrepancies(x, 0.0, RStream(1), 10, P), rtol=5e-4
    )


def test_ties_are_counted_as_the_twin_counts_them():
    x = np.round(gpd.sample(600, 1, 0.1, 1), 1)
    assert_allclose(
        ours(x, 0.3, RStream(1), n_bootstraps=10), plain_discrepancies(x, 0.3, RStream(1), 10, P), rtol=2e-4
    )


def test_the_papers_choice_on_the_nidd():
    choice = tailcut.select_threshold(
        tailcut.datasets.nidd(),
        quantiles=grid_levels(0, 0.01, 0.93),
        n_bootstraps=200,
        rng=RStream(11111),
        as_published=True,
    )
    assert (round(choice.threshold, 4), choice.fit.n_excesses, round(choice.fit.shape, 3)) == (
        67.0967,
        149,
        0.259,
    )
    assert choice.level == pytest.approx(0.03)
    assert choice.diagnostics.set_index("threshold")["score"].idxmin() == choice.threshold


def test_a_candidate_with_ten_excesses_is_skipped_and_draws_nothing():
    x = np.sort(gpd.sample(100, 1, 0.1, 1))
    stream, alone = RStream(1), RStream(1)
    choice = tailcut.select_threshold(x, candidates=[x[-12], x[-11]], rng=stream, as_published=True)
    tailcut.select_threshold(x, candidates=[x[-12]], rng=alone, as_published=True)
    assert_array_equal(choice.diagnostics["n_excesses"], [11, 10])
    assert_array_equal(choice.diagnostics["score"].isna(), [False, True])
    assert stream.words_used == alone.words_used


def test_equal_candidates_are_merged_unless_as_published():
    x, _ = body_and_tail(1, 20, 100)
    assert len(tailcut.select_threshold(x, candidates=[1, 1, 1.1]).diagnostics) == 2
    scores = tailcut.select_threshold(x, candidates=[1, 1, 1.1], as_published=True).diagnostics["score"]
    assert len(set(scores)) == 3


@given(
    seed=st.integers(1, 10**6),
    size=st.sampled_from([41, 101, 240]),
    unit=st.sampled_from([1e-6, 3.0, 1e9]),
    shift=st.sampled_from([0.0, -7.3, 1e3]),
)
@pytest.mark.filterwarnings("ignore::tailcut.BoundaryWarning")
def test_the_choice_does_not_depend_on_unit_or_origin(seed, size, unit, shift):
    x, _ = body_and_tail(seed, 20, size - 20)
    plain, moved = (tailcut.select_threshold(values, n_bootstraps=20) for values in (x, (x + shift) * unit))
    assert (moved.level, moved.fit.n_excesses) == (plain.level, plain.fit.n_excesses)
    assert_allclose([moved.fit.scale / unit, moved.fit.shape], [plain.fit.scale, plain.fit.shape], atol=1e-6)


def test_a_constant_tail_is_refused():
    with pytest.raises(tailcut.SelectionError, match="tail is constant"):
        tailcut.select_threshold([0.0] * 50 + [1.0] * 50)


@pytest.mark.parametrize(
    ("options", "twin_options"),
    [({"margins": "exponential"}, {"exponential": True}), ({"calibration": "observed"}, {"observed": True})],
)
def test_a_fit_beyond_the_series_uses_the_whole_resample(options, twin_options):
    """These variants lay out only a resample's top, which is too little where the series fails."""
    x = gpd.sample(80, 0.5, 1.0, 3)
    expected = plain_discrepancies(x, 0.0, RStream(5), 40, P, **twin_options)
    assert_allclose(ours(x, 0.0, RStream(5), n_bootstraps=40, **options), expected, rtol=5e-4)
