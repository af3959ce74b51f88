import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, optimize, stats

from tailcut.study.engine.cases import SCENARIOS
from tailcut.study.engine.fits import probability
from tailcut.study.engine.grids import parse_grid
from tailcut.study.engine.seeds import Seeding, fresh_stream
from tailcut.study.paper.simulate import draw

SIMULATED = [scenario for scenario in SCENARIOS.values() if scenario.simulated]
each_scenario = pytest.mark.parametrize("scenario", SIMULATED, ids=lambda scenario: scenario.name)


def mass_above(scenario, level):
    edges = [level, *(edge for edge in (0.5, 1, 2, 4) if edge > level), np.inf]
    return sum(integrate.quad(scenario.density, a, b)[0] for a, b in itertools.pairwise(edges))


@each_scenario
def test_the_density_has_the_true_quantiles(scenario):
    for p in (0.99, 0.9, 0.5, 0.1, 0.01):
        assert mass_above(scenario, float(scenario.true_quantile(p))) == pytest.approx(p, rel=1e-5)
    assert mass_above(scenario, -9) == pytest.approx(1, rel=1e-6)


@each_scenario
@pytest.mark.parametrize("stream", ["r", "fresh"])
def test_samples_follow_the_true_quantiles(scenario, stream):
    x = np.concatenate([draw(scenario, i, Seeding(stream))[0] for i in range(1, 20_000 // scenario.n + 1)])
    p = np.array([0.95, 0.8, 0.5, 0.2, 0.05, 0.005])
    shares = (x[:, None] > scenario.true_quantile(p)).mean(axis=0)
    assert x.size % scenario.n == 0
    assert np.all(np.abs(shares - p) < 4 * np.sqrt(p * (1 - p) / x.size))


def test_case4_has_the_papers_rate_and_its_densitys_mode():
    case = SCENARIOS["case4"]
    peak = optimize.minimize_scalar(lambda x: -case.density(x), bounds=(0, 1), options={"xatol": 1e-10})
    assert round(1 - case.rate, 3) == 0.721
    assert case.mode == pytest.approx(peak.x, abs=1e-7)
    assert np.count_nonzero(draw(case, 3, Seeding())[0] > 1) == 279


def test_far_quantiles_match_scipy():
    assert SCENARIOS["gaussian"].true_quantile(1e-7) == pytest.approx(stats.norm.isf(1e-7), rel=1e-13)
    expected = stats.genpareto.isf(1e-7 * 6 / 5, -0.3, 1, 0.5)
    assert SCENARIOS["case7"].true_quantile(1e-7) == pytest.approx(expected, rel=1e-13)


@each_scenario
def test_resizing_keeps_the_law(scenario):
    assert scenario.resized(scenario.n) == scenario
    small = scenario.resized(200)
    assert small.sample(fresh_stream(1)).size == 200
    assert small.true_quantile(0.001) == scenario.true_quantile(0.001)


def test_replicate_1_starts_from_r_seed_1():
    assert draw(SCENARIOS["case1"], 1, Seeding())[0][0] == pytest.approx(0.5 + 0.2655086631421 / 2, abs=1e-13)
    assert draw(SCENARIOS["gaussian"], 1, Seeding())[0][0] == pytest.approx(-0.626453810742332, abs=1e-14)


def test_no_two_seeds_streams_or_replicates_share_a_sample():
    seedings = [Seeding(stream, seed) for stream in ("r", "fresh") for seed in (0, 1, 2, 10**12)]
    firsts = [draw(SCENARIOS["case5"], i, seeding)[0][0] for seeding in seedings for i in (1, 2, 3)]
    assert len(set(firsts)) == len(firsts)


def test_fresh_intervals_do_not_reuse_the_samples_draws():
    sample, intervals = (
        Seeding("fresh").start(SCENARIOS["case5"], 1, use) for use in ("sample", "intervals")
    )
    assert sample.uniform(1) != intervals.uniform(1)


@pytest.mark.parametrize(
    ("label", "count", "last"),
    [
        ("0(5)95", 20, 0.95),
        ("50(0.5)95", 91, 0.95),
        ("0(30)95", 4, 0.9),
        ("0;10;40;70", 4, 0.7),
        ("90", 1, 0.9),
    ],
)
def test_grids(label, count, last):
    levels = parse_grid(label).levels
    assert (levels.size, levels[-1]) == (count, pytest.approx(last))


@given(st.integers(0, 90), st.integers(1, 20), st.integers(0, 99))
def test_a_grid_has_the_levels_of_its_range(start, step, stop):
    stop = max(start, stop)
    expected = np.arange(start, stop + 1, step) / 100
    np.testing.assert_allclose(parse_grid(f"{start}({step}){stop}").levels, expected, atol=1e-15)


def test_a_grid_above_the_mode_sets_the_rest_aside():
    x = np.array([0.2, 1.5, 1.0, 0.5, 3.0])
    assert parse_grid("0(5)95 above mode").data(x, SCENARIOS["case1"]).tolist() == [1.5, 3.0]
    assert parse_grid("0(5)95").data(x, SCENARIOS["case1"]) is x


@pytest.mark.parametrize("label", ["0:95:5", "0(0)95", "50(5)10", "0(5)100", "10;5", "", "0(5)95 above"])
def test_a_bad_grid_is_named(label):
    with pytest.raises(ValueError, match="grid") as caught:
        parse_grid(label)
    assert repr(label) in str(caught.value)


def test_targets():
    assert [probability(target, 200) for target in ("1/n", "1/25n")] == [1 / 200, 1 / 5000]
    with pytest.raises(ValueError, match="1/0n"):
        probability("1/0n", 200)
