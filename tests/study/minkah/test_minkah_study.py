import itertools

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from tailcut.covariates import fit_regression
from tailcut.study.engine import measures
from tailcut.study.engine.findings import judge
from tailcut.study.minkah import applications, figures
from tailcut.study.minkah.simulate import draw, replicate, tail_index, upper_quantile
from tailcut.study.minkah.study import PART
from tailcut.study.minkah.summary import summarise

CURVES = {"line": {"degree": 1, "log_response": False}, "log": {"degree": 1, "log_response": True}}
SCALES = {"identity": {"scale_link": "identity"}, "log": {}, "constant": {"scale_covariates": []}}
POINTS = [0.32, 0.57, 0.99]


def test_the_tail_indices_are_the_papers():
    assert tail_index(POINTS).round(2).tolist() == [0.50, 0.30, 0.13]


@pytest.mark.parametrize(
    ("law", "scipys"),
    [
        ("pareto", lambda index: stats.pareto(1 / index)),
        ("frechet", lambda index: stats.invweibull(1 / index)),
        ("burr", lambda index: stats.burr12(1 / (2 * index), 2)),
    ],
)
def test_each_value_follows_scipys_law_at_its_own_x(law, scipys):
    probability = np.array([0.99, 0.5, 1e-6])
    np.testing.assert_allclose(upper_quantile(law, probability, 0.25, 2), scipys(0.25).isf(probability))
    data = draw(law, 5000, 1, 0, 2)
    assert stats.kstest(scipys(np.exp(-0.05 - 2 * data.x[0])).cdf(data.y), "uniform").pvalue > 0.01
    assert stats.kstest(data.x[0], "uniform").pvalue > 0.01


def test_rows_are_the_librarys_fits_under_each_scale():
    rows, data = replicate(2, "frechet", 1000, 0, 2, [30, 60], CURVES), draw("frechet", 1000, 2, 0, 2)
    assert len(rows.drop_duplicates(["scale", "method", "curve", "k"])) == len(rows) == 30
    assert set(rows["k"]) == {300, 600}
    for row in rows.itertuples():
        options = {"n_excesses": row.k, "shape_link": "log", **CURVES.get(row.curve, {}), **SCALES[row.scale]}
        fit = fit_regression(data.y, data.x[0], row.method, **options)
        np.testing.assert_allclose(fit.coefficients["estimate"][-2:], [row.intercept, row.slope], atol=1e-5)
        assert row.mean_x == pytest.approx(data.x[0, fit.threshold.residuals > 0].mean())


def test_measures_by_hand_with_failures_left_out_and_counted():
    # At x = 1/4 the estimates are 0.2, 0.5 and 0.7, and the truth is exp(-0.55) = 0.57695.
    rows = pd.DataFrame({"intercept": np.log([0.2, 0.5, 0.7, np.nan]) + 1, "slope": -4.0})
    rows = rows.assign(status=["shape_zero", "ok", "ok", "not_converged"], n_excesses=[50, 49, 50, 50])
    rows = rows.assign(scale="log", law="pareto", n=1000, method="constant", curve="none", k=50)
    found = summarise(rows.assign(mean_x=[0.1, 0.3, 0.1, 0.3]), [0.25]).iloc[0]
    assert found[["mad", "bias", "mean_x", "mean_x_se"]].tolist() == [0.12305, -0.07695, 0.2, 0.05774]
    assert found[["runs", "failed", "shape_zero", "short"]].tolist() == [4, 1, 1, 1]


def test_the_medians_standard_error_is_the_normal_theorys():
    values = stats.norm.ppf((np.arange(1000) + 0.5) / 1000)
    assert measures.median(values) == pytest.approx((0, np.sqrt(np.pi / 2 / 1000)), rel=0.01, abs=1e-12)


def made_up(measure, se=1e-4, scales=("log",)):
    """A summary in which `measure(cell)` gives the MAD and the bias."""
    thresholds = [("constant", "none"), ("quantile", "line"), ("expectile", "line")]
    cells = itertools.product(scales, ["pareto", "burr"], [1000, 2000], thresholds, [0.1, 0.55, 0.9], POINTS)
    rows = [(scale, law, n, *threshold, round(share * n), x) for scale, law, n, threshold, share, x in cells]
    table = pd.DataFrame(rows, columns=["scale", "law", "n", "method", "curve", "k", "x"])
    table[["mad", "bias"]] = [measure(cell) for cell in table.itertuples()]
    return table.assign(mad_se=se, bias_se=se, runs=1000)


def rank(cell, few, many, small_index):
    """The threshold's place among the initials given for few excesses, for many, or for the small index."""
    return (small_index if cell.x > 0.9 else few if cell.k < cell.n / 2 else many).index(cell.method[0])


def as_the_paper_says(cell):
    gap = rank(cell, "ceq", "cqe", "eqc") * (0.01 if cell.k < cell.n / 2 else 0.002)
    return 0.3 - 0.2 * cell.x + gap, (0.002 + gap) * (-1 if cell.method == "constant" else 1)


def as_it_denies(cell):
    gap = rank(cell, "qec", "eqc", "cqe") * (0.05 if cell.k < cell.n / 2 else 0.1)
    return 0.1 + 0.2 * cell.x + gap, (0.1 + gap) * (1 if cell.method == "constant" else -1)


def verdicts(summary, claims=slice(1, 9)):
    table = judge(PART.claims[claims], summary)[0]
    return set((table["verdict"] + " " + table["on"]).str.strip())


def test_each_claim_holds_or_fails_as_the_results_say():
    assert verdicts(made_up(as_the_paper_says), slice(10)) == {"holds"}
    assert verdicts(made_up(as_it_denies)) == {"does not hold"}
    assert verdicts(made_up(as_it_denies, se=1.0), slice(10)) == {"not resolved"}
    one_winner = made_up(lambda cell: (0.1 + 0.1 * (cell.method != "quantile"), 0.0))
    assert verdicts(one_winner, slice(1)) == {"does not hold"}


def test_laws_agree_unless_they_reverse_an_order():
    def opposed(cell):
        return 0.1 + 0.1 * ("cqe" if cell.law == "burr" else "eqc").index(cell.method[0]), 0.0

    rng = np.random.default_rng(0)
    assert verdicts(made_up(lambda _: (rng.normal(0.1, 0.002), 0.0), se=0.002), slice(9, 10)) == {"holds"}
    assert verdicts(made_up(opposed), slice(9, 10)) == {"does not hold"}


def test_a_claim_that_one_scale_supports_depends_on_the_scale():
    worlds = {"log": as_it_denies, "constant": as_the_paper_says}
    assert verdicts(made_up(lambda cell: worlds[cell.scale](cell), scales=worlds)) == {
        "depends on the scale's model"
    }


def test_a_checks_average_and_error_by_hand():
    summary = made_up(lambda cell: (0.1, -cell.k / 1e4), se=0.01)
    check = judge(PART.claims[2:3], summary)[1].iloc[0]
    assert (check["value"], check["mc_se"]) == pytest.approx((-0.0775, 0.01 / np.sqrt(2)))


@pytest.mark.parametrize(("name", "n"), [("condroz", 428), ("aids", 2843)])
@pytest.mark.filterwarnings("ignore:ties leave")
def test_the_real_datas_regression_quantile_is_statsmodels(name, n):
    from statsmodels.regression.quantile_regression import QuantReg

    y, x = applications.load(name)
    ours = applications.thresholds(name, 25)[1]
    theirs = QuantReg(y.to_numpy(float), np.column_stack([np.ones(n), x])).fit(ours.level, max_iter=20_000)
    np.testing.assert_allclose(ours(x), theirs.fittedvalues, rtol=1e-4)


@pytest.mark.filterwarnings("ignore:of .* fits along k")
def test_a_link_that_cannot_describe_the_data_is_named_and_not_drawn():
    settings = {"points": [0.4], "percents": [30, 60]}
    aids, soil = (figures.path_figure(name, settings) for name in ("aids", "condroz"))
    assert [ax.get_ylabel() for ax in aids.axes] == ["Shape, identity link"]
    assert "log link is not drawn: in most fits the shape runs to zero" in aids.get_suptitle()
    assert len(soil.axes) == 2
