import json

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from matplotlib.figure import Figure

import tailcut
from tailcut import SelectionError, TailcutWarning, datasets
from tailcut.cli import main
from tailcut.gpd.profile import shape_interval
from tailcut.multiple_threshold import fit_multiple_threshold, shape_test
from tailcut.selectors import northrop_coleman

NIDD = datasets.nidd()
GRID = np.arange(65, 121, 5)


@pytest.mark.parametrize(("test", "prefix"), [("score", "score"), ("likelihood_ratio", "lr")])
def test_nidd_statistics_are_the_reference_ones(shared, test, prefix):
    reference = pd.read_csv(shared / "reference" / "northrop_coleman_nidd.csv")
    table = shape_test(NIDD, candidates=GRID, test=test).table
    np.testing.assert_array_equal(table["n_excesses"], reference["n_excesses"])
    np.testing.assert_allclose(table["statistic"], reference[f"{prefix}_statistic"], atol=1e-4)
    np.testing.assert_allclose(table["p_value"], reference[f"{prefix}_p"], atol=2e-5)


@pytest.mark.parametrize("test", ["score", "likelihood_ratio"])
def test_nidd_chooses_70(test):
    assert shape_test(NIDD, candidates=GRID, test=test).choices == {"sustained": 70, "first": 70}
    choice = tailcut.select_threshold(NIDD, "northrop_coleman", candidates=GRID, test=test)
    assert choice.threshold == 70
    assert choice.diagnostics["score"][0] < 0.01 < 0.05 < choice.diagnostics["score"][1]


@pytest.mark.parametrize(("threshold", "printed"), [(70, [0.32, 0.13, 0.58]), (75, [0.47, 0.22, 0.82])])
def test_nidd_shapes_are_the_papers(threshold, printed):
    fit = tailcut.fit_gpd(NIDD, threshold)
    assert np.round([fit.shape, *shape_interval(fit.excesses, 0.95)], 2).tolist() == printed


def test_the_default_rule_passes_a_late_rejection():
    # At this level the dip at 110 rejects.
    assert shape_test(NIDD, candidates=GRID, alpha=0.2).choices == {"sustained": 115, "first": 75}
    assert tailcut.select_threshold(NIDD, "northrop_coleman", candidates=GRID, alpha=0.2).threshold == 115


@pytest.mark.parametrize(
    ("p_values", "sustained", "first"),
    [
        ([0.5, 0.5, 0.5], 0, 0),
        ([0.05, 0.5, 0.5], 1, 1),
        ([0.5, 0.01, 0.5], 2, 0),
        ([0.5, 0.5, 0.01], 3, 0),
        ([0.01, 0.01, 0.01], 3, 3),
        ([np.nan, 0.5, np.nan], 1, 1),
        ([0.01, np.nan, 0.5], 2, 2),
        ([0.01, np.nan, np.nan], 1, 1),
    ],
)
def test_rules(p_values, sustained, first):
    p = np.array([*p_values, np.nan])
    tests = northrop_coleman.Tests(p, p, p, p, p, [], simulated=False)
    chosen = [
        northrop_coleman.apply_rule(np.arange(4.0), tests, rule, 0.05) for rule in ("sustained", "first")
    ]
    assert chosen == [sustained, first]


@pytest.mark.parametrize("test", ["score", "likelihood_ratio"])
def test_simulated_p_values_are_near_chi_squared_in_a_large_sample(test):
    x = np.random.default_rng(1).exponential(size=600)
    options = {"quantiles": [0, 0.4, 0.8], "test": test, "n_null": 400, "rng": 2}
    table = shape_test(x, **options).table
    np.testing.assert_allclose(table["p_simulated"], table["p_chi_squared"], atol=0.08)
    np.testing.assert_array_equal(table["p_value"], table["p_simulated"])
    pd.testing.assert_frame_equal(table, shape_test(x, **options).table)


def test_failed_simulations_are_counted():
    table = shape_test(NIDD, candidates=[115, 120], n_null=200).table
    assert 15 < table["failed_simulations"][0] < 70


def test_equal_and_empty_candidates_change_nothing():
    plain = shape_test(NIDD, candidates=GRID).table
    with pytest.warns(TailcutWarning, match="under 5 excesses"):
        padded = shape_test(NIDD, candidates=[*GRID, 70, 300, 1000]).table
    np.testing.assert_array_equal(padded["statistic"][:12], plain["statistic"])
    published = tailcut.select_threshold(NIDD, "northrop_coleman", candidates=[*GRID, 70], as_published=True)
    np.testing.assert_array_equal(published.diagnostics["score"].drop(1), plain["p_value"])


def test_doubtful_answers_warn():
    with pytest.warns(TailcutWarning, match="no test of its own"):
        assert shape_test(NIDD, candidates=[65, 75]).threshold == 75
    with pytest.warns(TailcutWarning) as caught:
        shape_test(np.round(np.random.default_rng(1).exponential(4, 2000)))
    assert any("tied" in str(warning.message) for warning in caught)


@pytest.mark.parametrize(
    ("x", "options", "error", "message"),
    [
        (np.linspace(0, 1, 200), {}, SelectionError, "at or below -1/2"),
        (NIDD, {"candidates": [70, 400]}, SelectionError, "two different candidates"),
        (NIDD, {"test": "scores"}, ValueError, "did you mean 'score'"),
        (NIDD, {"rule": "last"}, ValueError, "unknown rule"),
        (NIDD, {"alpha": 5}, ValueError, "alpha"),
        (NIDD, {"n_null": -1}, ValueError, "n_null"),
        ([*NIDD, np.nan], {}, ValueError, "must be finite"),
        (np.ones(50), {}, ValueError, "constant"),
    ],
)
def test_refusals(x, options, error, message):
    with pytest.raises(error, match=message):
        shape_test(x, **options)
    with pytest.raises(error, match=message):
        tailcut.select_threshold(x, "northrop_coleman", **options)


def test_plot_draws_the_p_values():
    result, ax = shape_test(NIDD, candidates=GRID), Figure().subplots()
    assert result.plot(ax) is ax
    np.testing.assert_array_equal(ax.lines[0].get_ydata(), result.table["p_value"])


def run(*arguments):
    return CliRunner().invoke(main, ["shape-test", str(datasets.NIDD_FILE), *map(str, arguments)])


def test_command(tmp_path):
    grid = ["--candidates", ",".join(map(str, GRID))]
    answer = json.loads(run(*grid, "--test", "likelihood-ratio", "--json").stdout)
    expected = shape_test(NIDD, candidates=GRID, test="likelihood_ratio").table["p_value"]
    assert (answer["threshold"], answer["n_excesses"]) == (70, 138)
    assert [row["p_value"] for row in answer["candidates"]] == [*expected[:-1], None]
    text = run(*grid, "--simulations", 20, "--plot", tmp_path / "p.svg", "--csv", tmp_path / "p.csv").stdout
    assert "26.2141" in text
    assert "<svg" in (tmp_path / "p.svg").read_text()
    assert len(pd.read_csv(tmp_path / "p.csv")) == 12


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--grid", "0:90:10", "--candidates", "70,80"], "not both"),
        (["--alpha", "2"], "between 0 and 1"),
        (["--plot", "p.doc"], "must end in"),
        (["--candidates", "70"], "two different candidates"),
    ],
)
def test_command_errors(arguments, message):
    result = run(*arguments)
    assert result.exit_code != 0
    assert message in result.stderr


def test_a_scale_that_no_value_informs_is_refused():
    for thresholds, bare in (([10, 20, 70], 10), ([70, 100.001, 100.002, 100.003], 100.002)):
        with pytest.raises(tailcut.SelectionError, match=f"next to the threshold {bare},"):
            fit_multiple_threshold(NIDD, thresholds)
    assert fit_multiple_threshold(NIDD, 70).shapes == pytest.approx([tailcut.fit_gpd(NIDD, 70).shape])
