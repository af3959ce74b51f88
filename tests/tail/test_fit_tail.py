import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.figure import Figure

import tailcut
from tailcut.tail.fit import fit_quietly
from tailcut.tail.knots import untie

LEVELS = ["estimate", "lower", "upper", "predictive"]
RNG = np.random.default_rng(1)
X = RNG.exponential(size=1000)
AWKWARD = {
    "plain": X,
    "negative": -5 - RNG.lognormal(size=300),
    "dry": np.where(RNG.random(1000) < 0.7, 0, np.round(5 * X)),
    "rounded": np.round(X * 2) / 2,
    "heaped": np.where(RNG.random(1000) < 0.3, np.round(X), np.round(X, 2)),
    "uniform": RNG.random(500),
}


@pytest.fixture(scope="module")
def tail():
    return tailcut.fit_tail(X, rng=1)


def test_levels_of_a_long_exponential_record_are_near_the_truth():
    x = np.random.default_rng(2).exponential(size=100_000)
    table = tailcut.fit_tail(x).return_levels([1, 100], years=100)
    assert list(table) == ["period", "probability", *LEVELS]
    np.testing.assert_allclose(table["probability"], [1e-3, 1e-5])
    truth = -np.log(table["probability"])
    np.testing.assert_allclose(table["estimate"], truth, rtol=0.05)
    assert (table["lower"] < truth).all() and (truth < table["upper"]).all()


def test_return_periods_invert_each_kind_of_level(tail):
    levels = tail.return_levels([500], years=50).iloc[0]
    periods = tail.return_period(levels[LEVELS], years=50)
    found = [periods[name][row] for row, name in enumerate(["estimate", "upper", "lower", "predictive"])]
    np.testing.assert_allclose(found, 500, rtol=1e-6)


def test_a_value_past_the_end_of_a_bounded_tail_has_an_infinite_period():
    row = fit_quietly(AWKWARD["uniform"]).return_period(3).iloc[0]
    assert (row["probability"], row["estimate"]) == (0, np.inf)


@pytest.mark.parametrize("name", AWKWARD)
@pytest.mark.parametrize(("unit", "shift"), [(25.4, -273.15), (1e-9, 0), (1e12, 1e13)])
def test_levels_follow_a_shift_and_a_change_of_unit(name, unit, shift):
    before, after = (
        fit_quietly(x).return_levels(probabilities=[1e-2, 1e-4])[LEVELS]
        for x in (AWKWARD[name], AWKWARD[name][::-1] * unit + shift)
    )
    np.testing.assert_allclose((after - shift) / unit, before, rtol=1e-6)


@given(st.lists(st.integers(-30, 30), min_size=20, max_size=200), st.integers(1, 5))
def test_any_sample_gets_ordered_levels_or_a_refusal(whole, power):
    try:
        fit = fit_quietly(np.array(whole, dtype=float) ** power)
    except ValueError as error:
        assert "constant" in str(error) or "too few" in str(error)
        return
    table = fit.return_levels(probabilities=[fit.max_probability, 1e-3, 1e-6])[LEVELS]
    assert np.isfinite(table).all(axis=None) and (table.diff().iloc[1:] >= 0).all(axis=None)
    assert (table["lower"] <= table["estimate"]).all() and (table["estimate"] <= table["upper"]).all()


def test_dry_values_count_only_in_the_sample_size(tail):
    dry = tailcut.fit_tail(np.r_[np.zeros(3000), X]).return_levels(probabilities=1e-4)
    np.testing.assert_allclose(dry[LEVELS], tail.return_levels(probabilities=4e-4)[LEVELS], rtol=0.03)


def test_ties_spread_over_their_step_and_heaps_over_theirs():
    np.testing.assert_allclose(untie(np.repeat(np.arange(10.0), 2))[0], np.arange(20) / 2 - 0.25)
    fine = np.arange(1000) / 100
    spread = untie(np.sort(np.r_[fine, np.repeat(np.arange(1.0, 10), 50)]))[0]
    np.testing.assert_allclose(np.histogram(spread, np.arange(2, 8.1, 0.2) + 0.005)[0], 30, atol=1)


def test_three_nearly_equal_top_values_do_not_stall_the_search():
    x = np.sort(np.random.default_rng(3).normal(size=1000))
    x[-4:] = x[-5] + np.array([1e-4, 2e-4, 3e-3, 0.9])
    fit = tailcut.fit_tail(x)
    assert fit.paths.effective_draws > 500
    assert 3 < fit.return_levels(probabilities=1e-4)["estimate"][0] < 5


@pytest.mark.parametrize(
    ("x", "words"),
    [
        (X[:30], "only 30 values"),
        (np.round(X / 2), "heavily tied"),
        (np.minimum(X, 4), "tied at the largest, 4"),
        (np.r_[X, np.full(600, 1.0), np.full(500, 1.01)], "heap or a gap near 1"),
        (np.r_[X, 9999], "9999, lies far beyond"),
    ],
)
def test_a_doubtful_sample_gets_an_answer_and_a_warning(x, words):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        fit = tailcut.fit_tail(x)
    assert tuple(str(warning.message) for warning in caught) == fit.doubts
    assert any(words in doubt for doubt in fit.doubts)
    assert np.isfinite(fit.return_levels(probabilities=1e-3)[LEVELS]).all(axis=None)


@pytest.mark.parametrize("draw", ["normal", "standard_cauchy", "lognormal", "gumbel"])
def test_a_smooth_law_gets_no_warning(draw):
    assert fit_quietly(getattr(np.random.default_rng(4), draw)(size=100_000)).doubts == ()


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda tail: tailcut.fit_tail(X[:19]), "needs at least 20"),
        (lambda tail: tailcut.fit_tail(np.ones(50)), "constant"),
        (lambda tail: tailcut.fit_tail(np.r_[np.zeros(99), X[:9]]), "too few values above its least"),
        (lambda tail: tail.return_levels(probabilities=0.8), "below the first knot"),
        (lambda tail: tail.return_levels(0.01, years=10), "below the first knot"),
        (lambda tail: tail.return_period(0.01), "below the first knot"),
        (lambda tail: tail.return_levels([10]), "need years"),
        (lambda tail: tail.return_levels([10], years=5, probabilities=0.1), "not both"),
        (lambda tail: tail.return_levels(probabilities=0.1, confidence_level=95), "confidence_level"),
    ],
)
def test_a_refusal_names_its_cause(tail, call, words):
    with pytest.raises(ValueError, match=words):
        call(tail)


def test_the_local_shape_follows_that_of_a_weibull_law():
    table = tailcut.fit_tail(np.random.default_rng(5).weibull(0.5, 20_000)).local_shape()
    seen = table[table["observed"]]
    np.testing.assert_allclose(seen["estimate"], 1 / seen["depth"], rtol=0.3)
    np.testing.assert_allclose(seen["level"], seen["depth"] ** 2, rtol=0.1)
    assert (table["lower"] < table["upper"]).all() and len(seen) == len(table) - 8


def test_the_plots_draw_the_numbers(tail):
    left, right = Figure().subplots(1, 2)
    assert tail.plot(left, years=50) is left and tail.plot_shape(right) is right
    periods, levels = left.lines[0].get_data()
    np.testing.assert_allclose(tail.return_levels(periods, years=50)["estimate"], levels)
    assert left.lines[2].get_ydata().max() == X.max()
    np.testing.assert_allclose(right.lines[0].get_ydata(), tail.local_shape()["estimate"])
