"""The bench's distributions, jobs and tables."""

import numpy as np
import pandas as pd
import pytest
from bench_tools import rows, run, small_bench
from study_tools import plan_of

import tailcut
from tailcut.selectors.registry import METHODS
from tailcut.study.beyond import records, scorecard, scores, simulate, tallies
from tailcut.study.engine import measures
from tailcut.study.engine.grids import parse_grid
from tailcut.study.engine.laws import LAWS


def test_the_full_bench_has_every_selector_and_law():
    bench = plan_of().outputs["beyond_tables"]
    assert {cells.settings["method"].get("selector") for cells in bench.needs["answers"]} == {*METHODS, None}
    assert set(LAWS) - set(bench.settings["settings"]["parts"]) == {"normal", "hybrid"}  # the companions'


@pytest.mark.parametrize("name", [name for name in simulate._GRID_FREE if name in METHODS])
def test_a_method_that_runs_once_for_all_grids_does_ignore_them(name):
    x, stream = simulate.draw({"name": "burr"}, 400, 2, 0)
    method = {"selector": name, "options": {}}
    first, second = (simulate.selector_of(method, g).choose(x, stream.copy()) for g in ("0(5)95", "80(1)98"))
    assert first.threshold == second.threshold


def test_no_value_depends_on_the_other_distributions():
    def lognormal(**change):
        found = rows(small_bench(methods=["eqd"], **change)).query("distribution == 'lognormal'")
        return found.drop(columns=["seconds", "_cell"]).reset_index(drop=True)

    pd.testing.assert_frame_equal(
        lognormal(), lognormal(distributions=["gamma", "lognormal"]), check_exact=True
    )


@pytest.mark.filterwarnings("ignore::tailcut.TailcutWarning")
def test_our_estimators_levels_and_the_default_threshold_are_those_that_a_user_gets():
    found = rows(small_bench(methods=["fit_tail", "eqd_default"])).set_index(["method", "replicate"])
    x, stream = simulate.draw({"name": "lognormal"}, 300, 2, 0)
    table = tailcut.fit_tail(x, rng=stream.copy()).return_levels(probabilities=[1 / 3000])
    assert found.loc[("fit_tail", 2), ["1/10n", "1/10n lower", "1/10n upper"]].tolist() == pytest.approx(
        table[["estimate", "lower", "upper"]].iloc[0].tolist()
    )
    assert found.loc[("eqd_default", 2), "threshold"] == tailcut.select_threshold(x, rng=stream).threshold


def test_a_record_is_scored_only_where_ten_of_its_values_lie_beyond_the_target(tmp_path):
    pd.DataFrame({"other": 1, "flow": np.arange(1, 6002)}).to_csv(tmp_path / "mine.csv", index=False)
    record = {"mine": {"file": str(tmp_path / "mine.csv"), "column": "flow"}}
    designs = [{"n": n, "grids": ["50(5)95"]} for n in (300, 1000)]
    tables = run(small_bench(records=record, designs=designs, further={"methods": ["eqd_default"]}))
    errors = tables["errors"].query("distribution == 'mine'")
    assert set(zip(errors["n"], errors["target"], errors["truth"], strict=True)) == {(300, "1/n", 5981)}
    assert set(tables["error_card"].query("laws == 'records'")["method"]) == {"eqd_default", "quantile_90"}


@pytest.mark.parametrize(("method", "kind"), [("tails", "threshold"), ("averaged", "averaged")])
def test_the_intervals_are_those_that_a_user_gets(method, kind):
    bench = small_bench(intervals={"methods": [method], "distributions": ["gamma"], "replicates": 1})
    found = rows(bench, "limits").set_index("uncertainty")
    x, stream = simulate.draw({"name": "gamma"}, 300, 1, 0)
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
    np.testing.assert_allclose(found.loc[kind, ["lower", "upper"]], table[["lower", "upper"]], rtol=margin)
    if kind == "threshold":
        np.testing.assert_allclose(found.loc["parameter", "upper"], table["upper_known_threshold"])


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
    return list(scores.score(pd.concat(frames), ["1/n"], LAWS))


def test_a_failure_is_scored_with_the_fallback_and_a_failed_fallback_is_left_out():
    errors = {"eqd": [1, np.nan, -1, 50], "quantile_90": [2, 5, -3, np.nan]}
    table = scores.error_table(scored({"gamma": errors})).set_index(["measure", "method"])
    assert table["value"].tolist() == pytest.approx([1, 3, 3, np.sqrt(38 / 3)])
    assert table.loc["median", "ratio"].tolist() == pytest.approx([1, 3])
    assert table.loc["median", "minus_eqd"].tolist() == pytest.approx([0, 2])
    assert set(table["replicates"]) == {3} and set(table["best"]) == {"eqd"}


def test_the_paired_standard_errors_are_the_delta_methods():
    common, own = np.random.default_rng(1).normal(size=(2, 2000))
    errors = {"eqd": common, "quantile_90": 1.2 * common + 0.2 * own}
    row = scores.error_table(scored({"gamma": errors})).iloc[-1]
    pair = errors["quantile_90"], errors["eqd"]
    for name, (value, se) in {
        "value": measures.rmse(pair[0]),
        "minus_best": measures.rmse_difference(*pair),
    }.items():
        assert (row[name], row[f"{name}_se"]) == (pytest.approx(value), pytest.approx(se, rel=0.15))


def test_the_mean_and_the_worst_case_can_rank_differently():
    sizes = {"gamma": (1, 2), "burr": (1, 2), "student": (3, 1)}
    errors = {name: {"eqd": [a] * 3, "quantile_90": [b] * 3} for name, (a, b) in sizes.items()}
    costs = pd.DataFrame({"method": ["eqd", "quantile_90"], "n": 100, "grid": "g"})
    costs = costs.assign(failure_percent=0.0, milliseconds=1.0)
    table = scores.ranking_table(scored(errors), costs).head(2)
    assert table["mean_ratio"].tolist() == pytest.approx([3 ** (1 / 3), 4 ** (1 / 3)])
    assert table["worst_ratio"].tolist() == pytest.approx([3, 2])
    assert (table["mean_rank"].tolist(), table["worst_rank"].tolist()) == ([1, 2], [2, 1])
    assert table["worst_case"][0] == "student 100 g 1/n"
    assert table["over_eqd"].tolist() == pytest.approx([1, (4 / 3) ** (1 / 3)])


SETTINGS = {
    "designs": [{"n": 100, "grids": ["g"]}],
    "parts": {"gamma": "first", "burr": "further"},
    "intervals": {"grid": "g", "confidence": 90},
}


def test_the_card_has_the_geometric_mean_of_the_errors_over_the_defaults():
    errors = {
        "gamma": {"eqd_default": [2], "quantile_90": [1]},
        "burr": {"eqd_default": [1], "quantile_90": [8]},
    }
    card = scorecard.error_card(scored(errors), SETTINGS).query("n == 'all' and method == 'quantile_90'")
    expected = {"all laws": 2, "first laws": 0.5, "further laws": 8}
    assert dict(zip(card["laws"], card["ratio"], strict=True)) == pytest.approx(expected)


def test_intervals_are_scored_against_the_default_on_the_replicates_that_it_has():
    def limits(name, method, grid, kind, lower, upper):
        truth = LAWS[name].upper_quantile(0.01)
        labels = dict(zip(tallies.INTERVAL, (name, 100, grid, method, kind, "1/n"), strict=True))
        rows = pd.DataFrame({"lower": lower, "upper": upper}) + truth
        return rows.assign(**labels, replicate=range(len(rows)), status="ok", failed_resamples=0, seconds=1)

    frames = [limits(name, "eqd", "0(5)95", "threshold", [-1, 1], [1, 3]) for name in SETTINGS["parts"]]
    frames.append(limits("gamma", "mine", "g", "own", [-2] * 86 + [1] * 14, [2] * 100))
    frames.append(limits("burr", "mine", "g", "own", [-8] * 84 + [-9] * 16, [8] * 84 + [-1] * 16))
    card = scorecard.interval_card(tallies.coverage_table(pd.concat(frames), LAWS, SETTINGS), SETTINGS)
    row = card.query("laws == 'all laws' and n == 'all' and method == 'mine'").iloc[0]
    # The default's scores are 2 and 2 + 20. Of 100 intervals that cover 90%, under 85 do so with chance 0.04.
    assert row.iloc[-5:].tolist() == pytest.approx([85, 84, 50, 4, 8 / 12])


def test_coverage_is_counted_among_the_intervals_that_exist():
    truth = LAWS["gamma"].upper_quantile(0.01)
    labels = dict(zip(tallies.INTERVAL, ("gamma", 100, "g", "eqd", "threshold", "1/n"), strict=True))
    rows = pd.DataFrame({"lower": [-1, -3, 1, -2, np.nan], "upper": [1, -1, 2, 4, np.nan]}) + truth
    rows = rows.assign(
        **labels, replicate=range(5), status=["ok"] * 4 + ["failed"], failed_resamples=1, seconds=1
    )
    row = tallies.coverage_table(rows, LAWS, SETTINGS).iloc[0]
    columns = [
        "coverage_percent",
        "coverage_percent_se",
        "too_low_percent",
        "median_width",
        "failure_percent",
    ]
    assert row[columns].tolist() == pytest.approx([50, 25, 25, 2, 20])


def test_a_method_that_ignores_the_grid_has_a_grid_ratio_of_one():
    designs = [{"n": 300, "grids": ["50(5)95", "0(5)95"]}]
    tables = run(small_bench(methods=["eqd"], designs=designs, targets=["1/n"]))
    ratios = tables["grids"].query("measure == 'rmse' and distribution == 'all'").set_index("method")["ratio"]
    errors = tables["errors"].query("measure == 'rmse' and method == 'eqd'").set_index("grid")["value"]
    assert ratios["quantile_90"] == 1
    assert ratios["eqd"] == pytest.approx(errors["0(5)95"] / errors["50(5)95"], rel=2e-4)  # five digits each


def test_the_rain_above_30_mm_has_coles_s_100_year_level():
    """Coles (2001), Section 4.4.1: 152 excesses, and 106.3 mm."""
    x, _ = records.series("rain")
    method = {"name": "coles", "selector": "quantile", "options": {"level": 1 - 153 / x.size}}
    row = simulate.application(1, series_name="rain", grid="0(5)95", method=method, seed=0)[0]
    assert (row["threshold"], row["n_excesses"]) == (pytest.approx(30, abs=0.01), 152)
    assert row["return_level"] == pytest.approx(106.3, abs=0.2)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"methods": ["tail"]}, "unknown method 'tail' .did you mean 'tails'"),
        ({"distributions": ["uniform"]}, "unknown distribution 'uniform'"),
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
