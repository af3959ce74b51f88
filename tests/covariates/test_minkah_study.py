import itertools

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from tailcut.covariates import fit_regression
from tailcut.study.companions.minkah import applications
from tailcut.study.companions.minkah.findings import findings
from tailcut.study.companions.minkah.simulate import draw, simulate, tail_index, upper_quantile, variants
from tailcut.study.companions.minkah.summary import median_with_error, summarise

CURVES = {"line": {"degree": 1, "log_response": False}, "log": {"degree": 1, "log_response": True}}
SETTINGS = {"seed": 0, "burr_lambda": 2, "percents": [30, 60], "curves": CURVES}


def test_the_tail_indices_are_the_papers():
    assert tail_index([0.32, 0.57, 0.99]).round(2).tolist() == [0.50, 0.30, 0.13]


@pytest.mark.parametrize(
    ("law", "scipys"),
    [("pareto", stats.pareto(4)), ("frechet", stats.invweibull(4)), ("burr", stats.burr12(2, 2))],
)
def test_the_laws_are_scipys(law, scipys):
    probability = np.array([0.99, 0.5, 1e-6])
    np.testing.assert_allclose(upper_quantile(law, probability, 0.25, 2), scipys.isf(probability))


def test_rows_are_the_librarys_fits_whatever_the_chunk():
    rows = simulate("frechet", 1000, range(1, 3), **SETTINGS).query("replicate == 2").reset_index(drop=True)
    pd.testing.assert_frame_equal(rows, simulate("frechet", 1000, [2], **SETTINGS))
    data = draw("frechet", 1000, 2, 0, 2)
    assert len(rows) == 10
    for row in rows.itertuples():
        options = {"n_excesses": row.k, "shape_link": "log", **CURVES.get(row.curve, {})}
        fit = fit_regression(data.y, data.x[0], row.method, **options)
        np.testing.assert_allclose(fit.coefficients["estimate"][2:], [row.intercept, row.slope], atol=1e-6)


def test_measures_leave_out_failures_and_count_them():
    estimates = tail_index(0.32) + np.array([-0.3, -0.1, 0.2, np.nan])
    rows = pd.DataFrame(
        {"intercept": np.log(estimates), "status": ["shape_zero", "ok", "ok", "not_converged"]}
    )
    rows = rows.assign(
        method="constant", curve="none", k=50, n_excesses=[50, 49, 50, 50], mean_x=0.5, slope=0.0
    )
    found = summarise(rows, "pareto", 1000, [0.32]).iloc[0]
    assert found[["mad", "bias", "runs", "failed", "shape_zero", "short"]].tolist() == [0.2, -0.1, 4, 1, 1, 1]


def test_the_medians_standard_error_is_the_normal_theorys():
    values = stats.norm.ppf((np.arange(1000) + 0.5) / 1000)
    assert median_with_error(values) == pytest.approx((0, np.sqrt(np.pi / 2 / 1000)), rel=0.01, abs=1e-12)


def test_verdicts_follow_the_numbers():
    # The constant is best but at x = 0.99, where the expectile is under one curve and not under the other.
    cells = itertools.product(["pareto", "burr"], variants(CURVES), [100, 400, 800], [0.32, 0.57, 0.99])
    summary = pd.DataFrame(
        [(law, *v, k, x) for law, v, k, x in cells], columns=["law", "method", "curve", "k", "x"]
    )
    summary["mad"] = summary["method"].map({"constant": 0.1, "quantile": 0.2, "expectile": 0.3})
    summary.loc[summary.eval("x == 0.99 and method == 'expectile' and curve == 'log'"), "mad"] = 0.05
    summary = summary.assign(
        n=1000, bias=-summary["mad"], mean_x=0.5, runs=100, failed=1, shape_zero=0, short=0
    )
    summary = summary.assign(mad_se=0.001, bias_se=0.001, mean_x_se=0.001)
    fits = pd.DataFrame(
        {"data": "a", "method": ["constant", "quantile", "expectile"], "unevenness": [3, 1, 2]}
    )
    paths = pd.DataFrame({"data": ["a"], "shape_link": "log", "scaled_x": 0.1, "status": "ok"})
    found = findings(summary, fits, paths)
    for words, verdict, evidence in [
        ("large tail index the constant threshold has the least MAD", "holds", "true in 6 of 6 cells"),
        ("bias is not negative", "does not hold", "true in 0 of 12 cells"),
        ("large tail index the expectile has less MAD", "does not hold", "median margin -0.1000"),
        ("response is small", "partly", "Log: true in 6 of 6"),
        ("most stable along k", "does not hold", "true in 0 of 2 cells"),
        ("MADs approach one value", "does not hold", "true in 0 of 6"),
        ("laws lead to the same", "holds", "true in 9 of 9"),
        ("No threshold", "partly", "constant 12 (12), quantile 0 (0), expectile 6 (6)"),
        ("estimate at every k", "partly", "Of 3,000 fits, 30 failed"),
        ("least evenly", "holds", "constant 3.000"),
        ("insurance", "cannot be redone", "private"),
    ]:
        (row,) = [row for row in found if words in row.finding]
        assert row.verdict == verdict and evidence in row.evidence, row


@pytest.mark.parametrize(("name", "n"), [("condroz", 428), ("aids", 2843)])
@pytest.mark.filterwarnings("ignore:ties leave")
def test_the_real_datas_regression_quantile_is_statsmodels(name, n):
    from statsmodels.regression.quantile_regression import QuantReg

    y, x = applications.load(name)
    ours = applications.thresholds(name, 25)[1]
    theirs = QuantReg(y.to_numpy(float), np.column_stack([np.ones(n), x])).fit(ours.level, max_iter=20_000)
    np.testing.assert_allclose(ours(x), theirs.fittedvalues, rtol=1e-4)
