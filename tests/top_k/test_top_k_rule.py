import json
import warnings

import numpy as np
import pytest
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.figure import Figure
from scipy import stats

import tailcut
from tailcut import SelectionError, TailcutWarning, datasets, top_k
from tailcut.cli import main

SAMPLE = np.random.default_rng(1).exponential(size=500)


def test_estimators_follow_their_definitions():
    x = np.append(np.nan, np.sort(SAMPLE)[::-1])  # x[k] is the k-th largest
    for k in (2, 13, 125):
        logs = np.log(x[1 : k + 1] / x[k + 1])
        m1, m2 = logs.mean(), np.mean(logs**2)
        assert top_k.hill(SAMPLE)[k] == pytest.approx(m1)
        assert top_k.moment(SAMPLE)[k] == pytest.approx(m1 + 1 - 0.5 / (1 - m1**2 / m2))
        assert top_k.pickands(SAMPLE)[k] == pytest.approx(np.log2((x[k] - x[2 * k]) / (x[2 * k] - x[4 * k])))
    ranges = [f(SAMPLE[:499]).index[[0, -1]].tolist() for f in (top_k.hill, top_k.moment, top_k.pickands)]
    assert ranges == [[1, 498], [2, 498], [1, 124]]


@pytest.mark.parametrize("shape", [-0.5, 0, 0.5])
def test_pickands_is_exact_on_gpd_quantiles(shape):
    x = stats.genpareto(shape).isf(np.arange(1, 101) / 101)
    np.testing.assert_allclose(top_k.pickands(x), shape, atol=1e-10)


def test_hill_and_moment_recover_a_pareto_shape():
    x = np.random.default_rng(2).random(20_000) ** -0.5
    assert [top_k.hill(x)[5000], top_k.moment(x)[5000]] == pytest.approx([0.5, 0.5], abs=0.04)


def test_the_papers_change_points_give_65():
    assert top_k.longest_segment([12, 33, 65, 26], first=1, last=125) == (65, 125)
    assert top_k.longest_segment([], first=2, last=125) == (2, 125)
    assert top_k.longest_segment([10, 50, 90], first=1, last=125) == (10, 50)
    with pytest.raises(ValueError, match="change point must be at most 125"):
        top_k.longest_segment([130], first=1, last=125)


@pytest.mark.parametrize(
    ("estimator", "first", "stride"), [("moment", 2, 1), ("pickands", 1, 4), ("hill", 1, 1)]
)
def test_the_choice_and_the_selector_agree(estimator, first, stride):
    choice = top_k.select_k(SAMPLE, estimator, rng=3)
    assert choice.table["k"].tolist() == list(range(first, 126))
    assert (choice.k, choice.stable_until) == top_k.longest_segment(
        choice.change_points, first=first, last=125
    )
    assert choice.shape == getattr(top_k, estimator)(SAMPLE)[choice.k]
    selected = tailcut.select_threshold(SAMPLE, "top_k", estimator=estimator, rng=3)
    assert selected.threshold == choice.threshold
    assert selected.fit.n_excesses == stride * choice.k - (estimator == "pickands")
    row = selected.diagnostics.set_index("threshold").loc[choice.threshold]
    assert (row["k"], row["score"]) == (choice.k, choice.shape)


@given(
    st.integers(0, 10**6),
    st.integers(12, 400),
    st.sampled_from(["moment", "pickands", "hill"]),
    st.integers(0, 3),
)
def test_hard_data_get_an_answer_or_a_selection_error(seed, n, estimator, kind):
    rng = np.random.default_rng(seed)
    x = rng.normal(size=n)
    x = [x - 1, np.round(3 * x), np.maximum(x - 1, 0), np.exp(20 * x)][kind]
    x[0] = x.min() - 1
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", TailcutWarning)
        warnings.simplefilter("error", RuntimeWarning)
        try:
            choice = tailcut.select_threshold(x, "top_k", estimator=estimator, n_permutations=50)
        except SelectionError as error:
            assert "needs" in str(error)
            return
    assert choice.fit.n_excesses >= 5
    assert np.all(np.diff(choice.candidates) > 0)
    assert np.isfinite(choice.details["estimate"])


def test_the_choice_does_not_depend_on_the_unit():
    assert top_k.select_k(SAMPLE * 1e-9).change_points == top_k.select_k(SAMPLE).change_points
    assert top_k.select_k(SAMPLE - 100, "pickands").k == top_k.select_k(SAMPLE, "pickands").k


def test_undefined_estimates_are_left_out_aloud():
    x = np.append(SAMPLE[:80], np.zeros(420))
    with pytest.warns(TailcutWarning, match="left out 46 of 124"):
        assert top_k.select_k(x).table["k"].max() == 79


@pytest.mark.parametrize(
    ("x", "options", "error", "message"),
    [
        (-SAMPLE, {}, SelectionError, "not all positive"),
        (SAMPLE[:30], {}, SelectionError, "too short"),
        (SAMPLE, {"estimator": "pickands", "max_k": 126}, SelectionError, "at most k = 125"),
        (SAMPLE, {"estimator": "pikands"}, ValueError, "did you mean 'pickands'"),
        (SAMPLE, {"max_k": 2.5}, ValueError, "must be an integer"),
        (np.ones(100), {}, ValueError, "constant"),
    ],
)
def test_refusals(x, options, error, message):
    with pytest.raises(error, match=message):
        top_k.select_k(x, **options)


def test_hill_refuses_negative_data():
    with pytest.raises(ValueError, match="not all positive"):
        top_k.hill(-SAMPLE)


def test_plots_draw_the_estimates():
    choice = top_k.select_k(SAMPLE)
    first, second = Figure().subplots(2)
    np.testing.assert_array_equal(choice.plot(first).lines[0].get_ydata(), choice.table["shape"])
    scale = choice.segmentation.plot(second, part="scale").lines[1].get_ydata()
    np.testing.assert_array_equal(scale, choice.table["fitted_scale"])


def test_command(tmp_path):
    arguments = ["top-k", str(datasets.NIDD_FILE), "--estimator", "pickands", "--r-seed", "5"]
    choice = top_k.select_k(datasets.nidd(), "pickands", rng=tailcut.RStream(5))
    answer = json.loads(CliRunner().invoke(main, [*arguments, "--json"]).stdout)
    assert (answer["k"], answer["shape"], len(answer["estimates"])) == (choice.k, choice.shape, 38)
    text = CliRunner().invoke(main, [*arguments, "--plot", str(tmp_path / "k.png")]).stdout
    assert text.startswith(f"k* = {choice.k} ")
    assert (tmp_path / "k.png").read_bytes().startswith(b"\x89PNG")
    refused = CliRunner().invoke(main, [*arguments, "--max-k", "100"])
    assert (refused.exit_code, "at most k = 38" in refused.stderr) == (1, True)


def test_a_narrow_numpy_integer_is_as_good_as_a_python_one():
    assert top_k.select_k(SAMPLE, "hill", max_k=np.int8(127)).k == top_k.select_k(SAMPLE, "hill", max_k=127).k
