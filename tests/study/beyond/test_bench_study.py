"""The bench's distributions, jobs and tables."""

import numpy as np
import pandas as pd
import pytest
from bench_tools import ROOT, run, shipped, small_bench
from scipy import stats
from tailcut.study.beyond.plan import Bench

import tailcut
from tailcut.selectors.registry import METHODS
from tailcut.streams import as_stream
from tailcut.study.beyond import applications, intervals, scores, selections, tallies
from tailcut.study.beyond.entries import draw, selector_of
from tailcut.study.engine import measures
from tailcut.study.engine.grids import parse_grid
from tailcut.study.engine.laws import LAWS

P = np.array([0.2, 0.01, 1e-6])


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("gaussian", stats.norm.isf(P)),
        ("lognormal", stats.lognorm(1).isf(P)),
        ("gamma", stats.gamma(2).isf(P)),
        ("weibull", stats.weibull_min(0.5).isf(P)),
        ("student", stats.t(4).isf(P)),
        ("burr", stats.burr12(1.5, 2).isf(P)),
        ("bounded", stats.beta(2, 4).isf(P)),
        ("rain_like", stats.weibull_min(0.75, scale=5).isf(P / 0.3)),
        ("late_tail", [stats.norm.isf(0.2), *stats.genpareto(0.2, 1.644854, 0.484798).isf(P[1:] / 0.05)]),
        ("rounded", stats.genpareto(0.1, 1, 0.5).isf(P * 1.2)),
    ],
)
def test_the_true_quantiles_are_scipys(name, expected):
    np.testing.assert_allclose(LAWS[name].upper_quantile(P), expected, rtol=1e-5)


@pytest.mark.parametrize("name", LAWS)
def test_the_samples_exceed_the_true_quantiles_as_often_as_they_should(name):
    law, n = LAWS[name], 60_000
    x, step = law.sample(n, as_stream(1)), 0.125 * (name == "rounded")
    for p in (0.25, 0.04, 0.002):
        level, margin = law.upper_quantile(p), 4 * np.sqrt(p / n)
        assert np.mean(x > level + step) - margin < p < np.mean(x > level - step) + margin


def test_the_full_bench_has_every_selector_and_distribution():
    bench = Bench(shipped(), 0, [ROOT])
    assert {bench.jobs[path]["method"]["selector"] for path in bench.files("selections")} == set(METHODS)
    assert [entry["name"] for entry in bench.summary["distributions"]] == list(LAWS)


@pytest.mark.parametrize("name", selections.GRID_FREE)
def test_a_method_that_runs_once_for_all_grids_does_ignore_them(name):
    x, stream = draw(LAWS["burr"], "burr", 400, 2, 0)
    method = {"selector": name, "options": {}}
    first, second = (selector_of(method, grid).choose(x, stream.copy()) for grid in ("0(5)95", "80(1)98"))
    assert first.threshold == second.threshold


def test_no_value_depends_on_the_chunks_or_on_the_other_distributions():
    def rows(**change):
        bench = small_bench(methods=["eqd"], **change)
        frame = pd.concat(selections.select(task) for task in bench.jobs.values() if "designs" in task)
        frame = frame[frame["distribution"] == "lognormal"].drop(columns="seconds")
        return frame.sort_values(["method", "replicate"], ignore_index=True)

    split = rows(chunk_sizes={"default": 4}, distributions=["gamma", "lognormal"])
    pd.testing.assert_frame_equal(rows(), split, check_exact=True)


@pytest.mark.parametrize(("method", "kind"), [("tails", "threshold"), ("averaged", "averaged")])
def test_the_intervals_are_those_that_a_user_gets(method, kind):
    bench = small_bench(intervals={"methods": [method], "distributions": ["gamma"], "replicates": 1})
    rows = intervals.bootstrap(bench.jobs[bench.files("intervals")[0]]).set_index("uncertainty")
    x, stream = draw(LAWS["gamma"], "gamma", 300, 1, 0)
    table = tailcut.return_levels(
        x,
        probabilities=1 / (300 * np.array([1, 10, 100])),
        method="northrop" if kind == "averaged" else method,
        uncertainty=kind,
        quantiles=parse_grid("50(5)95").levels,
        rng=stream,
        n_resamples=4,
        n_simulations=10,
    ).table
    # A user's averaged draws come later in the stream, so they agree only to within their noise.
    margin = 0.15 if kind == "averaged" else 1e-12
    np.testing.assert_allclose(rows.loc[kind, ["lower", "upper"]], table[["lower", "upper"]], rtol=margin)
    if kind == "threshold":
        np.testing.assert_allclose(rows.loc["parameter", "upper"], table["upper_known_threshold"])


def scored(errors):
    """The scores of estimates with these errors, by distribution and method."""
    frames = []
    for name, by_method in errors.items():
        truth = LAWS[name].upper_quantile(1 / 100)
        for method, values in by_method.items():
            labels = {"distribution": name, "n": 100, "grid": "g", "method": method}
            frames.append(
                pd.DataFrame({**labels, "replicate": range(len(values)), "1/n": truth + np.array(values)})
            )
    return list(scores.score(pd.concat(frames), list(by_method), ["1/n"], LAWS))


def test_a_failure_is_scored_with_the_fallback_and_a_failed_fallback_is_left_out():
    errors = {"eqd": [1, np.nan, -1, 50], "quantile_90": [2, 5, -3, np.nan]}
    table = scores.error_table(scored({"gamma": errors}), list(errors)).set_index(["measure", "method"])
    assert table["value"].tolist() == pytest.approx([1, 3, 3, np.sqrt(38 / 3)])
    assert table.loc["median", "ratio"].tolist() == pytest.approx([1, 3])
    assert table.loc["median", "minus_eqd"].tolist() == pytest.approx([0, 2])
    assert set(table["replicates"]) == {3} and set(table["best"]) == {"eqd"}


def test_the_paired_standard_errors_are_the_delta_methods():
    common, own = np.random.default_rng(1).normal(size=(2, 2000))
    errors = {"eqd": common, "quantile_90": 1.2 * common + 0.2 * own}
    row = scores.error_table(scored({"gamma": errors}), list(errors)).iloc[-1]
    pair = errors["quantile_90"], errors["eqd"]
    for name, (value, se) in {
        "value": measures.rmse(pair[0]),
        "ratio": measures.rmse_ratio(*pair),
        "minus_best": measures.rmse_difference(*pair),
    }.items():
        assert (row[name], row[f"{name}_se"]) == (pytest.approx(value), pytest.approx(se, rel=0.15))


def test_the_mean_and_the_worst_case_can_rank_differently():
    sizes = {"gamma": (1, 2), "burr": (1, 2), "student": (3, 1)}
    errors = {name: {"eqd": [a] * 3, "quantile_90": [b] * 3} for name, (a, b) in sizes.items()}
    costs = pd.DataFrame({"method": ["eqd", "quantile_90"], "n": 100, "grid": "g"})
    costs = costs.assign(failure_percent=0.0, milliseconds=1.0)
    table = scores.ranking_table(scored(errors), ["eqd", "quantile_90"], costs).head(2)
    assert table["mean_ratio"].tolist() == pytest.approx([3 ** (1 / 3), 4 ** (1 / 3)])
    assert table["worst_ratio"].tolist() == pytest.approx([3, 2])
    assert (table["mean_rank"].tolist(), table["worst_rank"].tolist()) == ([1, 2], [2, 1])
    assert table["worst_case"][0] == "student 100 g 1/n"


def test_coverage_is_counted_among_the_intervals_that_exist():
    truth = LAWS["gamma"].upper_quantile(0.01)
    labels = dict(zip(tallies.INTERVAL, ("gamma", 100, "g", "eqd", "threshold", "1/n"), strict=True))
    rows = pd.DataFrame({"lower": [-1, -3, 1, -2, np.nan], "upper": [1, -1, 2, 4, np.nan]}) + truth
    rows = rows.assign(
        **labels, replicate=range(5), status=["ok"] * 4 + ["failed"], failed_resamples=1, seconds=1
    )
    row = tallies.coverage_table(rows, LAWS, "g").iloc[0]
    columns = [
        "coverage_percent",
        "coverage_percent_se",
        "too_low_percent",
        "median_width",
        "failure_percent",
    ]
    assert row[columns].tolist() == pytest.approx([50, 25, 25, 2, 20])


def test_a_method_that_ignores_the_grid_has_a_grid_ratio_of_one(tmp_path):
    designs = [{"n": 300, "grids": ["50(5)95", "0(5)95"]}]
    tables = run(small_bench(methods=["eqd"], designs=designs, targets=["1/n"]), tmp_path)
    ratios = tables["grids"].query("measure == 'rmse' and distribution == 'all'").set_index("method")["ratio"]
    errors = tables["errors"].query("measure == 'rmse' and method == 'eqd'").set_index("grid")["value"]
    assert ratios["quantile_90"] == 1
    assert ratios["eqd"] == pytest.approx(errors["0(5)95"] / errors["50(5)95"])


def test_the_rain_above_30_mm_has_coles_s_100_year_level():
    """Coles (2001), Section 4.4.1: 152 excesses, and 106.3 mm."""
    x, _ = applications.load("rain")
    method = {"name": "coles", "selector": "quantile", "options": {"level": 1 - 153 / x.size}}
    row = applications.apply({"series": ["rain"], "grids": ["0(5)95"], "seed": 0, "method": method}).iloc[0]
    assert (row["threshold"], row["n_excesses"]) == (pytest.approx(30, abs=0.01), 152)
    assert row["return_level"] == pytest.approx(106.3, abs=0.2)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"methods": ["tail"]}, "unknown method 'tail' .did you mean 'tails'"),
        ({"distributions": ["normal"]}, "unknown distribution 'normal'"),
        ({"variants": {"v": {"selector": "vartyy"}}}, "unknown selector 'vartyy'"),
        ({"variants": {"v": {"selector": "eqd", "options": {"quantiles": [0.5]}}}}, "v: 'quantiles' cannot"),
        ({"distributions": []}, "there is no distribution"),
        ({"designs": [{"n": 300, "grids": ["50-95"]}]}, "cannot read the grid '50-95'"),
        ({"designs": [{"n": 300, "grids": ["0(5)95 above mode"]}]}, "the bench has no modes"),
        ({"designs": [{"n": 300, "grids": ["0(5)95"]}] * 2}, "give each n once"),
        (
            {"methods": ["v"], "variants": {"v": {"selector": "eqd", "options": {"B": 1}}}},
            "unknown eqd option",
        ),
    ],
)
def test_a_slip_in_the_config_is_named(change, message):
    with pytest.raises(ValueError, match=message):
        small_bench(**change)


def test_a_chunk_size_for_an_unknown_method_is_refused():
    with pytest.raises(ValueError, match="method in chunk_sizes 'topk'"):
        small_bench(chunk_sizes={"topk": 4})
