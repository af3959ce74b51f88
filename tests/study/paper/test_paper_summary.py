import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from tailcut.study.engine.fits import quantile_estimates
from tailcut.study.paper.summary import summarise_intervals, summarise_selections


def selections(scenario="case1"):
    return pd.DataFrame(
        {
            "scenario": scenario,
            "grid": "0(5)95",
            "method": "eqd",
            "replicate": [1, 2, 3, 4],
            "threshold": [1.0, 1.3, np.nan, 1.6],
            "level": [0.2, 0.2, np.nan, 0.2],
            "scale": [0.5, 0.6, np.nan, 0.1],
            "shape": [0.1, -0.2, np.nan, 0.1],
            "n_excesses": [1000, 600, 0, 0],
            "status": ["ok", "ok", "failed", "ok"],
            "n": 1200,
        }
    )


def test_quantile_estimates():
    expected = stats.genpareto.isf([1 / 10_000, 1 / 6000], [0.1, -0.2], [1, 1.3], [0.5, 0.6])
    np.testing.assert_allclose(quantile_estimates(selections(), "1/10n"), [*expected, np.nan, 0.6])


def test_failures_are_counted_and_left_out_of_the_other_measures():
    summary = summarise_selections(selections(), ["1/n"], {}).set_index(["target", "measure"])
    assert summary.loc[("threshold", "failure_percent"), "value"] == 25
    assert summary.loc[("threshold", "bias"), "value"] == pytest.approx(0.3)
    assert summary.loc[("threshold", "rmse"), "value"] == pytest.approx(math.sqrt(0.15))
    assert summary.loc[("level_percent", "median"), "mc_se"] == pytest.approx(2.5)
    assert (summary["replicates"] == 4).all()


def test_a_scenario_without_a_true_threshold_has_no_threshold_error():
    summary = summarise_selections(selections("gaussian"), ["1/n"], {})
    assert summary.loc[summary["target"] == "threshold", "measure"].tolist() == ["failure_percent"]


def test_coverage_and_the_mean_of_the_width_ratios():
    # The true quantile is 3.29.
    limits = [(3, 4), (3.5, 4), (3, 4), (3, 5), (2, 4), (np.nan, np.nan)]
    rows = pd.DataFrame(limits, columns=["lower", "upper"]).assign(
        scenario="gaussian",
        grid="50(5)95",
        method=["alg1"] * 3 + ["alg2"] * 3,
        algorithm=lambda rows: rows["method"],
        selector="eqd",
        replicate=[1, 2, 3] * 2,
        target="1/n",
        confidence=95,
        status=["ok"] * 5 + ["failed"],
        failed_resamples=[0, 0, 0, 1, 4, 200],
    )
    value = summarise_intervals(rows, {}).set_index(["method", "measure"])["value"]
    assert value["alg1", "coverage_95"] == pytest.approx(2 / 3)
    assert value["alg2", "coverage_95"] == 1
    assert value["alg2", "failed_resamples"] == 2.5
    assert value["alg2", "width_ratio_95"] == 3
    assert value["alg2", "failure_percent"] == pytest.approx(100 / 3)


def test_the_two_variances_and_a_real_records_level():
    value = summarise_selections(selections(), [], {}).set_index("measure")["value"]
    assert (value["variance"], value["variance_n"]) == pytest.approx((0.09, 0.06))
    value = summarise_selections(selections("nidd")[1:2], [], {}).set_index("measure")["value"]
    assert (value["estimate"], value["median"]) == (1.3, 20)
