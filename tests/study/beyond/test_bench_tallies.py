"""The bench's counts, on rows that can be counted by hand."""

import numpy as np
import pandas as pd
import pytest

from tailcut.study.beyond import scorecard, scores, tallies
from tailcut.study.engine.laws import LAWS

CELL = {"distribution": "exponential", "n": 200, "grid": "50(5)95"}
SETTINGS = {"designs": [{"n": 200, "grids": ["50(5)95", "0(5)95"]}], "targets": ["1/n"]}
ANSWERS = pd.DataFrame(
    {
        **CELL,
        "method": "eqd",
        "replicate": range(1, 6),
        "status": ["ok", "ok", "ok", "failed", "failed"],
        "reason": ["", "", "", "only 3 left", "only 4 left"],
        "n_excesses": [10, 40, 50, 0, 0],
        "shape": [0.3, -0.1, 0.1, np.nan, np.nan],
        "1/n": [5.2, 5.4, 4, np.nan, np.nan],  # the truth is 5.298
        "seconds": [0.001, 0.002, 0.003, 0.004, 0.005],
    }
)


def test_choices_and_failures():
    found = tallies.choice_table(ANSWERS, "1/n", LAWS).iloc[0]
    names = ["replicates", "failure_percent", "milliseconds", "median_level_percent", "median_excesses"]
    assert found[[*names, "median_shape", "too_low_percent"]].tolist() == pytest.approx(
        [5, 40, 3, 80, 40, 0.1, 200 / 3]
    )
    failures = tallies.failure_table({"choice": ANSWERS})
    assert failures.values.tolist() == [["choice", "eqd", 2, 5, "only 3 left"]]


def test_an_estimators_limits_count_once_and_on_the_standard_grid():
    own = ANSWERS[:1].assign(method="fit_tail", **{"1/n lower": 4.0, "1/n upper": 7.0})
    answers = pd.concat([ANSWERS, own, own.assign(grid="0(5)95")], ignore_index=True)
    found = tallies.all_limits(answers, pd.DataFrame(), SETTINGS)
    columns = ["grid", "method", "target", "lower", "upper", "failed_resamples"]
    assert found[columns].values.tolist() == [["50(5)95", "fit_tail", "1/n", 4, 7, 0]]


def test_a_cell_is_low_only_beyond_the_noise_of_the_intervals_that_it_has():
    # At 5%, an exact test rejects 90% for up to 84 of 100 intervals, and for up to 172 of 200.
    cells = [("a", 0, 86.0), ("b", 50, 85.0), ("c", 50, 84.0), ("d", 0, 86.5), ("e", 0, 99.0)]
    coverage = pd.DataFrame(cells, columns=["target", "failure_percent", "coverage_percent"]).assign(
        **CELL | {"grid": "0(5)95"},
        method="eqd",
        uncertainty="threshold",
        replicates=200,
        width_over_default=1.0,
        score_over_default=1.0,
    )
    both = pd.concat([coverage, coverage.assign(grid="50(5)95", coverage_percent=0.0)])
    card = scorecard.interval_card(both, SETTINGS | {"parts": {"exponential": "first"}}).iloc[0]
    assert card[["cells", "least_coverage_percent", "low_cells_percent"]].tolist() == [5, 84, 40]


@pytest.mark.parametrize("count", [1, 2])
def test_a_method_that_never_answers_has_no_rank_and_one_replicate_has_no_error(count):
    rows = pd.concat(
        [
            ANSWERS[:count].assign(method="quantile_90"),
            ANSWERS[:count].assign(status="failed", **{"1/n": np.nan}),
        ]
    )
    found = list(scores.score(rows, ["1/n"], LAWS))
    ranking = scores.ranking_table(found, tallies.choice_table(rows, "1/n", LAWS))
    assert ranking["mean_rank"].isna().tolist() == (ranking["method"] == "eqd").tolist()
    assert np.isnan(found[0].values[:, 1:]).all() == np.isnan(found[0].values[:, 1:]).any() == (count == 1)


def test_an_interval_that_falls_short_costs_coverage_and_forty_times_its_miss():
    truth = np.log(200)
    limits = truth + np.array([(-1, 1), (-1, 1), (-1, 1), (-3, -1)])
    rows = pd.DataFrame(limits, columns=["lower", "upper"]).assign(
        **CELL | {"grid": "0(5)95"},
        method=["eqd", "eqd", "tails", "tails"],
        uncertainty="threshold",
        target="1/n",
        replicate=[1, 2, 1, 2],
        status="ok",
        failed_resamples=0,
        seconds=0.0,
    )
    settings = {"intervals": {"confidence": 95, "grid": "0(5)95"}}
    found = tallies.coverage_table(rows, LAWS, settings).iloc[1]
    assert found[["coverage_minus_eqd", "score_over_default"]].tolist() == pytest.approx([-50, 11])
    assert np.isnan(tallies.coverage_table(rows[2:], LAWS, settings)["score_over_default"][0])


def test_a_level_that_overflows_is_a_failure():
    rows = ANSWERS[:2].assign(threshold=1.0, scale=1.0, shape=[0.1, 500], **{"1/n": np.nan})
    assert scores.with_estimates(rows, ["1/n"])["status"].tolist() == ["ok", "failed"]
