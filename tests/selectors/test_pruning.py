"""Pruning leaves out work, and must change nothing else."""

import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import tailcut
from tailcut import RStream, gpd
from tailcut.kernels.pruning import MARGIN
from tailcut.selectors import eqd
from tailcut.selectors.choice import make_selector
from tailcut.uncertainty.bootstrap import threshold_bootstrap

VARIANTS = [
    ("eqd", {}),
    ("eqd", {"n_bootstraps": 2}),
    ("eqd", {"calibration": "observed", "n_bootstraps": 30}),
    ("varty", {"n_bootstraps": 30}),
    ("tails", {"baseline": 0.5, "n_bootstraps": 30}),
]


def sample(seed, size=400, shape=0.1):
    stream = RStream(seed)
    return np.concatenate([stream.uniform(size // 4), 1 + gpd.sample(size, 0.5, shape, stream)])


@pytest.mark.parametrize(("method", "options"), VARIANTS)
@given(
    seed=st.integers(1, 10**6),
    size=st.sampled_from([24, 80, 400]),
    shape=st.sampled_from([-0.9, -0.3, 0.1, 1.5]),
    digits=st.sampled_from([1, 15]),
    as_published=st.booleans(),
)
def test_choice_stream_and_scores_are_those_without_pruning(
    method, options, seed, size, shape, digits, as_published
):
    x = np.round(sample(seed, size, shape), digits)
    streams = {prune: RStream(seed) for prune in (True, False)}
    pruned, whole = (
        make_selector(method, as_published=as_published, prune=prune, **options).choose(x, stream)
        for prune, stream in streams.items()
    )
    assert (pruned.threshold, pruned.level) == (whole.threshold, whole.level)
    assert_array_equal(pruned.diagnostics["score"], whole.diagnostics["score"])
    assert streams[True].words_used == streams[False].words_used


@pytest.mark.parametrize("seed", range(12))
def test_a_candidate_is_left_only_once_it_has_passed_the_best(seed):
    x = sample(seed)
    whole = eqd.discrepancies(make_selector().problem(x, RStream(1)))
    pruned = eqd._Bootstrap(make_selector().problem(x, RStream(1)), eqd._Settings(), prune=True)
    done = np.arange(whole.shape[1]) < pruned.done[:, None]
    assert_array_equal(pruned.values[done], whole[done])
    assert_allclose(pruned.sums, np.sum(whole, axis=1, where=done), rtol=1e-14)
    assert np.all(pruned.sums[~done.all(axis=1)] > MARGIN * whole.sum(axis=1).min())
    assert done.mean() < 0.85


def test_skipped_draws_of_two_words_keep_the_streams_place():
    x, streams = gpd.sample(70_000, 1, 0.1, 1), {prune: RStream(1) for prune in (True, False)}
    for prune, stream in streams.items():
        make_selector(quantiles=[0, 0.3, 0.9], n_bootstraps=6, prune=prune).choose(x, stream)
    assert streams[True].words_used == streams[False].words_used


def test_an_unfinished_candidate_never_wins_on_its_lower_bound(monkeypatch):
    def raise_the_finished(bootstrap):
        finished = bootstrap.done == bootstrap.values.shape[1]
        if not finished.all():
            bootstrap.sums[finished] *= 2

    x = sample(1)
    expected = make_selector(as_published=True, prune=False).choose(x, RStream(1)).threshold
    monkeypatch.setattr(eqd._Bootstrap, "_settle_near_ties", raise_the_finished)
    assert make_selector(as_published=True).choose(x, RStream(1)).threshold == expected


def test_scores_read_later_survive_pickling_and_further_draws():
    x, stream = sample(1), RStream(1)
    choice = tailcut.select_threshold(x, rng=stream)
    stream.uniform(1000)
    expected = eqd.discrepancies(make_selector().problem(x, RStream(1))).mean(axis=1)
    assert_allclose(pickle.loads(pickle.dumps(choice)).diagnostics["score"], expected, rtol=1e-14)


def test_algorithm_2_draws_the_same_levels():
    pruned, whole = (
        threshold_bootstrap(sample(1), make_selector(prune=prune), [1e-3], RStream(1), n_resamples=10)
        for prune in (True, False)
    )
    assert_array_equal(pruned.levels, whole.levels)


def test_a_users_function_keeps_an_option_named_prune():
    def rule(x, candidates, rng, prune):
        return candidates[prune]

    assert tailcut.select_threshold(sample(1), rule, candidates=[1, 1.1, 1.2], prune=2).threshold == 1.2
