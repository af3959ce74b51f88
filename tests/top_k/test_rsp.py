from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.figure import Figure

from tailcut.kernels.segmentation import split_gains
from tailcut.streams import as_stream
from tailcut.top_k import rsp


def plain_splits(values, for_scale, shortest, n_splits):
    def gain(left, right):
        a, b = len(left), len(right)
        if not for_scale:
            return a * b / (a + b) * (left.mean() - right.mean()) ** 2
        whole = np.append(left, right).mean()
        return a * np.log(whole / left.mean()) + b * np.log(whole / right.mean())

    places, gains = [], []
    for _ in range(n_splits):
        options = [
            (gain(values[start:place], values[place:stop]), place)
            for start, stop in pairwise(sorted([0, len(values), *(p for p in places if p >= 0)]))
            for place in range(start + shortest, stop - shortest + 1)
        ]
        best, place = max(options, default=(0, -1))
        places.append(place)
        gains.append(best)
    return np.cumsum(gains), places


def kernel_splits(values, for_scale, shortest, n_splits, n_permutations=0):
    totals, places = np.empty((n_permutations + 1, n_splits)), np.empty(n_splits, dtype=np.int64)
    split_gains(values, for_scale, shortest, as_stream(1).state, totals, places)
    return totals, places.tolist()


@given(st.integers(0, 10**6), st.integers(20, 90), st.integers(2, 10), st.integers(1, 8), st.booleans())
def test_splits_are_those_of_a_plain_search(seed, length, shortest, n_splits, for_scale):
    values = np.random.default_rng(seed).standard_t(3, length)
    if for_scale:
        values = values**2 / np.mean(values**2)
    totals, places = kernel_splits(values, for_scale, shortest, n_splits)
    expected_totals, expected_places = plain_splits(values, for_scale, shortest, n_splits)
    assert places == expected_places
    np.testing.assert_allclose(totals[0], expected_totals, rtol=1e-7, atol=1e-9)


def test_permutations_are_uniform():
    # The gain tells which three of the six values come first, up to swapping the halves: ten equal chances.
    totals, _ = kernel_splits(2.0 ** np.arange(6), False, 3, 1, 10_000)
    counts = np.unique(totals[1:].round(6), return_counts=True)[1]
    assert counts.size == 10
    assert np.abs(counts - 1000).max() < 110


@pytest.mark.parametrize("name", ["steps", "level_steps", "no_change", "pickands", "moment_from_k2"])
def test_fits_are_the_reference_ones(shared, name):
    reference = pd.read_csv(shared / "reference" / "rsp_series.csv").query("series == @name")
    fits = [rsp(reference["y"], rng=seed) for seed in range(20)]
    same = [
        np.allclose([fit.level, fit.scale], reference[["level_fit", "scale_fit"]].T, rtol=0, atol=1e-7)
        for fit in fits
    ]
    # The reference's own fits of the two series of estimates vary with its seed.
    assert sum(same) >= (11 if name in ("pickands", "moment_from_k2") else 20)


def test_false_alarms_are_near_five_percent():
    rng = np.random.default_rng(1)
    alarms = [rsp(rng.normal(size=60), n_permutations=200, rng=seed).changes.size > 0 for seed in range(1000)]
    assert np.mean(alarms) == pytest.approx(0.05, abs=0.02)


def test_steps_in_level_and_scale_are_found():
    noise = np.random.default_rng(2).choice([-1, 1], 150) * np.random.default_rng(3).uniform(0.8, 1.2, 150)
    found = rsp(np.repeat([0, 30, 30], 50) + noise * np.repeat([1, 1, 6], 50))
    assert (found.level_changes.tolist(), found.scale_changes.tolist()) == ([50], [100])
    assert found.scale[[0, -1]] == pytest.approx([1, 6], rel=0.1)


@given(st.integers(0, 1000), st.floats(-100, 100), st.floats(-1000, 1000))
def test_changes_do_not_depend_on_unit_or_origin(seed, exponent, shift):
    series = np.random.default_rng(seed).normal(size=60).cumsum()
    first, second = (rsp(y, n_permutations=50) for y in (series, (series + shift) * 10**exponent))
    np.testing.assert_array_equal(first.changes, second.changes)


def test_series_without_noise():
    assert rsp(np.full(40, 0.1)).changes.size == 0
    steps = rsp(np.repeat([0.1, 0.7], 20))
    assert (steps.level_changes.tolist(), steps.scale_p_value) == ([20], 1)


@pytest.mark.parametrize(
    ("series", "options", "message"),
    [
        (np.arange(9), {}, "too short"),
        ([np.inf] * 20, {}, "must be finite"),
        (np.arange(20), {"min_length": 11}, "min_length must be at most 10"),
        (np.arange(20), {"max_splits": 0}, "max_splits"),
        (np.arange(20), {"n_permutations": 1}, "n_permutations"),
        (np.arange(20), {"alpha": 0}, "alpha"),
    ],
)
def test_refusals(series, options, message):
    with pytest.raises(ValueError, match=message):
        rsp(series, **options)


def test_the_legend_says_how_many_changes_were_found():
    series = np.random.default_rng(1).normal(size=90) + np.repeat([0, 9, 0], 30)
    found = rsp(series, rng=1)
    level, scale = (found.plot(Figure().subplots(), part=part).lines[1] for part in ("level", "scale"))
    assert level.get_label() == "Fitted level: 2 changes (p < 0.001)"
    assert scale.get_label().startswith("Fitted scale: no change found (p = 0.")
