import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from northrop_twins import score_by_refitting, score_by_sampling

from tailcut import SelectionError, datasets, select_threshold
from tailcut.bayes.cross_validation import Quadrature, predictive_scores
from tailcut.gpd.priors import make_prior
from tailcut.selectors.choice import make_selector
from tailcut.streams import RStream, as_stream
from tailcut.study.engine.cases import SCENARIOS

pytestmark = pytest.mark.filterwarnings("ignore::tailcut.errors.BoundaryWarning")

PRIORS = ["mdi", "flat", "jeffreys", "cauchy"]
FINE = Quadrature(intervals=120, columns=64, depth=30.0, tolerance=0.0)
HARD = {
    "exponential": lambda rng, n: rng.exponential(size=n),
    "normal": lambda rng, n: rng.normal(size=n),
    "uniform": lambda rng, n: rng.random(n),
    "shape -2": lambda rng, n: -(rng.random(n) ** 2),
    "shape 2": lambda rng, n: rng.random(n) ** -2,
    "shape 6": lambda rng, n: rng.random(n) ** -6,
    "two outliers": lambda rng, n: np.append(rng.exponential(size=n), [1e9, 2e9]),
    "rounded": lambda rng, n: np.round(3 * rng.exponential(size=n)),
    "capped": lambda rng, n: np.minimum(rng.exponential(size=n), 2),
    "almost tied": lambda rng, n: np.round(3 * rng.exponential(size=n)) + 1e-14 * rng.random(n),
}
TIED = ("rounded", "capped", "almost tied")


def scores(x, **options):
    return select_threshold(x, "northrop", **options).diagnostics["score"].to_numpy()


def error_against(finer, x, prior, quantiles=(0, 0.4, 0.75, 0.95)):
    problem = make_selector("northrop", quantiles=quantiles).problem(x, as_stream(1))
    validation = problem.candidates[problem.n_excesses >= 5][-1]
    ours, exact = (predictive_scores(problem, prior, validation, grid) for grid in (Quadrature(), finer))
    assert np.array_equal(np.isfinite(ours), problem.n_excesses >= 5)
    return np.nanmax(abs(ours - exact))


@pytest.mark.parametrize(
    ("law", "prior"), [(law, prior) for law in HARD for prior in PRIORS if prior != "flat" or law not in TIED]
)
def test_a_finer_grid_gives_the_same_score(law, prior):
    for n in (20, 120, 400):
        assert error_against(FINE, HARD[law](np.random.default_rng(n), n), make_prior(prior)) < 0.005


@pytest.mark.parametrize("prior", [("mdi", 1e-3), ("mdi", 10), ("cauchy", 0.01), ("cauchy", 100)])
def test_the_ends_of_each_priors_range_are_integrated_as_well(prior):
    for draw in HARD.values():
        assert error_against(FINE, draw(np.random.default_rng(2), 60), make_prior(*prior)) < 0.005


@pytest.mark.parametrize("law", ["normal", "uniform", "shape 2", "rounded"])
def test_the_error_does_not_grow_with_a_million_values(law):
    finer = Quadrature(intervals=80, columns=64, depth=30.0, tolerance=1e-5)
    x = HARD[law](np.random.default_rng(1), 1_000_000)
    assert error_against(finer, x, make_prior("mdi"), quantiles=(0, 0.95)) < 0.005


@pytest.mark.parametrize("prior", PRIORS)
def test_scores_match_a_new_posterior_for_each_left_out_value(prior):
    x = np.random.default_rng(3).exponential(size=30)
    low, high = np.quantile(x, [0.4, 0.6])
    expected = [score_by_refitting(x, threshold, high, prior) for threshold in (low, high)]
    assert scores(x, candidates=[low, high], prior=prior) == pytest.approx(expected, abs=0.003)


def test_ties_and_a_bounded_tail_match_a_new_posterior_for_each_value():
    x = np.round(np.random.default_rng(4).random(60), 1)
    assert (x == x.max()).sum() > 1
    expected = [score_by_refitting(x, threshold, 0.7, "mdi") for threshold in (0.3, 0.5)]
    assert scores(x, candidates=[0.3, 0.5], validation=0.7) == pytest.approx(expected, abs=0.005)


def test_scores_match_the_papers_estimator_on_an_independent_sampler():
    x = datasets.nidd()
    expected = [score_by_sampling(x, threshold, 120.0, "mdi", 18) for threshold in (90.0, 120.0)]
    assert scores(x, candidates=[90, 120]) == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize("percent", [80, 85, 90, 95])
def test_gulf_of_mexico_scores_and_weights_match_threshr(shared, percent):
    x = pd.read_csv(shared / "data" / "gulf_of_mexico.csv")["hs_m"]
    theirs = pd.read_csv(shared / "reference" / "northrop_gulf_of_mexico.csv")
    theirs = theirs[theirs["validation_percent"] == percent]
    ours = select_threshold(x, "northrop", quantiles=theirs["level_percent"] / 100).diagnostics
    assert ours["score"].to_numpy() == pytest.approx(theirs["score"].to_numpy(), abs=0.06)
    assert ours["weight"].to_numpy() == pytest.approx(theirs["weight"].to_numpy(), abs=0.005)


@pytest.mark.parametrize("case", ["case1", "case2", "case3", "case4"])
def test_the_authors_choice_scores_near_our_best(shared, case):
    rows = pd.read_csv(shared / "reference" / "authors_replicates.csv")
    rows = rows.query("scenario == @case and grid == '0(5)95' and method == 'northrop'")
    selector, gaps = make_selector("northrop", as_published=True), []
    for replicate, threshold in zip(rows["replicate"], rows["threshold"], strict=True):
        stream = RStream(replicate)
        problem = selector.problem(SCENARIOS[case].sample(stream), stream)
        ours, theirs = selector.select(problem).scores, np.argmin(abs(problem.candidates - threshold))
        assert problem.candidates[theirs] == pytest.approx(threshold)
        gaps.append(ours.max() - ours[theirs])
    assert len(gaps) == 100
    assert np.mean(np.array(gaps) <= 0.15) >= 0.97


@given(
    law=st.sampled_from(["exponential", "normal", "uniform", "shape 2"]),
    seed=st.integers(0, 1000),
    power=st.integers(-100, 100),
    origin=st.floats(-100, 100),
)
def test_weights_do_not_depend_on_unit_origin_or_order(law, seed, power, origin):
    x = HARD[law](np.random.default_rng(seed), 150)
    before = select_threshold(x, "northrop")
    after = select_threshold((x[::-1] + origin) * 10.0**power, "northrop")
    assert after.level == before.level
    assert after.diagnostics["weight"].to_numpy() == pytest.approx(before.diagnostics["weight"], abs=1e-6)


def test_the_greatest_score_wins_and_the_stream_is_left_alone():
    stream = RStream(1)
    choice = select_threshold(datasets.nidd(), "northrop", rng=stream)
    table = choice.diagnostics
    assert choice.threshold == table["threshold"][table["score"].idxmax()]
    assert np.log(table["weight"]).diff()[1:].to_numpy() == pytest.approx(table["score"].diff()[1:])
    assert table["weight"].sum() == pytest.approx(1)
    assert choice.details == {"prior": "MDI(0.6)", "validation": table["threshold"].max()}
    assert stream.words_used == 0


def test_candidates_with_few_excesses_or_above_validation_get_no_score():
    x = np.arange(20.0) ** 2
    choice = select_threshold(x, "northrop", candidates=[0, 100, 200, 230, 400])
    assert choice.details["validation"] == 200
    assert choice.diagnostics["score"].isna().tolist() == [False, False, False, True, True]
    assert np.isnan(scores(x, candidates=[0, 100, 200], validation=150)).tolist() == [False, False, True]


def test_equal_candidates_count_once_even_as_published():
    x = datasets.nidd()
    twice = select_threshold(x, "northrop", candidates=[70, 70, 90], as_published=True).diagnostics
    once = select_threshold(x, "northrop", candidates=[70, 90]).diagnostics
    assert twice["score"][0] == twice["score"][1]
    assert twice["weight"][[0, 2]].tolist() == once["weight"].tolist()


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"prior": "jefreys"}, ValueError, "did you mean 'jeffreys'"),
        ({"prior": "flat", "prior_parameter": 1}, ValueError, "takes no prior_parameter"),
        ({"prior_parameter": 0}, ValueError, "prior_parameter must be positive"),
        ({"prior": "cauchy", "prior_parameter": 1e-5}, ValueError, "between 0.01 and 100"),
        ({"validation": "high"}, ValueError, "validation must be a finite number"),
        ({"validation": 0.85}, SelectionError, "below the lowest candidate"),
        ({"validation": 1000}, SelectionError, "no value exceeds validation"),
        ({"candidates": [260]}, SelectionError, "at least 5 excesses"),
    ],
)
def test_bad_options_are_named(options, error, words):
    with pytest.raises(error, match=words):
        select_threshold(datasets.nidd(), "northrop", **options)


def test_the_flat_prior_refuses_a_tied_maximum():
    x = datasets.nidd()
    with pytest.raises(SelectionError, match="improper"):
        select_threshold(np.append(x, x.max()), "northrop", prior="flat")
