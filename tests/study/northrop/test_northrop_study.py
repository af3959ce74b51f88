import numpy as np
import pandas as pd
import pytest
from scipy import stats

from tailcut.study.engine import chunks
from tailcut.study.engine.findings import judge
from tailcut.study.engine.laws import LAWS
from tailcut.study.northrop import claims, simulate, study, tables

DESIGN = {"seed": 0, "size": 500, "per_year": 10, "draws": 200, "periods": [100, 1000], "grid": "50(10)90"}
DESIGN["laws"] = {"exponential": [50, 90]}


def test_with_plenty_of_data_every_method_agrees_with_the_control():
    rows = simulate.priors(1, 0.1, 0.5, **DESIGN | {"size": 200_000, "periods": [100, 200]})
    found = np.array([row["values"] for row in rows])
    assert found.shape == (6, 2)
    assert abs(found - found[0]).max() < 0.04


def test_with_plenty_of_data_every_strategy_finds_the_maximums_median():
    # The 10-year return level, 4.55, would be 8% lower.
    rows = simulate.strategies(1, "exponential", **DESIGN | {"size": 100_000, "periods": [10]})
    assert [row["values"][0] for row in rows] == pytest.approx(
        [stats.expon.ppf(0.5 ** (1 / 100))] * 4, rel=0.015
    )


def hybrid_cdf(x):
    return 0.75 * np.clip(x, 0, 1) + 0.25 * stats.genpareto.cdf(x, 0.1, 1, 1 / 3)


@pytest.mark.parametrize(
    ("law", "cdf"), [("exponential", stats.expon.cdf), ("normal", stats.norm.cdf), ("hybrid", hybrid_cdf)]
)
def test_samples_and_true_medians_belong_to_the_law(law, cdf):
    assert stats.kstest(LAWS[law].sample(20_000, np.random.default_rng(1)), cdf).pvalue > 0.01
    assert cdf(tables.true_medians(law, DESIGN)) ** np.array([1000, 10_000]) == pytest.approx(0.5)


@pytest.mark.parametrize(("name", "place"), [("50%", 0), ("90%", 4)])
def test_the_best_strategy_is_the_single_threshold_of_greatest_weight(name, place):
    rows = chunks.simulate(simulate.strategies, [{"law": "exponential"}], DESIGN, range(1, 25))
    found, chosen = (
        tables.values_by(rows, "strategy"),
        tables.weights_of(rows, "exponential").argmax(axis=1) == place,
    )
    assert 0 < chosen.sum() < chosen.size
    assert (found["best"] == found[name]).all(axis=1).tolist() == chosen.tolist()


def test_deciles_by_hand_with_failed_fits_left_out_and_counted():
    rows = pd.DataFrame(
        {"values": [[0.0], [0.09], [0.16], [0.89], [1.0], [np.nan]], "shape": 0.1, "rate": 0.5}
    )
    rows = rows.assign(method="flat", status=["ok"] * 4 + ["at_boundary", "failed"])
    table = tables.deciles(rows, {"periods": [100]})
    assert table["share"].tolist() == [0.4, 0.2, 0, 0, 0, 0, 0, 0, 0.2, 0.2]
    assert table[["runs", "failed", "at_boundary"]].iloc[0].tolist() == [6, 1, 1]


def test_a_sample_with_too_few_excesses_fails_in_the_open():
    rows = chunks.simulate(
        simulate.priors, [{"shape": 0.1, "rate": 0.05}], DESIGN | {"size": 100}, range(1, 21)
    )
    flat = rows[rows["method"] == "flat"]
    assert 0 < (flat["status"] == "failed").sum() < 20
    assert [np.isnan(values).all() for values in flat["values"]] == (flat["status"] == "failed").tolist()


def test_medians_weights_and_errors_by_hand():
    design = DESIGN | {"grid": "50;90", "periods": [1000, 100]}
    truth = stats.expon.ppf(0.5 ** (1 / np.array([10_000, 1000])))
    values = [truth * [0.9, 1], truth * [1.1, 1], truth * [1.5, 1], truth * np.nan]
    rows = pd.DataFrame({"values": values, "weights": [[0.9, 0.1], [0.6, 0.4], [0.3, 0.7], None]})
    rows = rows.assign(law="exponential", strategy="averaged")
    medians, weights = tables.medians(rows, design).iloc[0], tables.weights(rows, design).iloc[0]
    assert (medians[["truth", "percentile_50", "percentile_75"]] / truth[0]).tolist() == pytest.approx(
        [1, 1.1, 1.3]
    )
    assert medians[["runs", "failed"]].tolist() == [4, 1]
    assert weights[["percent", "mean", "greatest", "percentile_25"]].tolist() == pytest.approx(
        [50, 0.6, 2 / 3, 0.45]
    )
    errors = study.results_of(pd.DataFrame(columns=["shape", "rate"]), rows, design).errors
    assert errors["exponential"]["averaged"][:3] == pytest.approx([-10, 10, 50])


def test_distance_and_spread_by_hand():
    assert claims.distance(np.column_stack([np.arange(1.0, 11), np.full(10, 3.0)])) == pytest.approx(0.45)
    assert claims.spread_ratio(np.append(np.arange(100.0), 1e6), 4 * np.arange(101.0)) == pytest.approx(0.25)


def made_up(true):
    """Results in which every claim is true, or every claim is false."""
    rng, percents = np.random.default_rng(0), np.arange(50, 95, 5)
    # Each method's surplus in the first and the last decile.
    surpluses = {"plug_in": (0.3, 0.3), "flat": (0.08, -0.08), "mdi": (0, 0.04), "jeffreys": (-0.09, 0.12)}
    surpluses["mdi_0.6"] = (0, 0)
    if not true:
        surpluses = {
            "plug_in": (-0.03, -0.03),
            "flat": (-0.05, 0.05),
            "mdi": (0.2, -0.09),
            "jeffreys": (0.04, -0.1),
        }
        surpluses["mdi_0.6"] = (0.3, 0.3)
    case = {}
    for method, (first, last) in surpluses.items():
        chances = [0.1 + first, *[0.1 - (first + last) / 8] * 8, 0.1 + last]
        case[method] = rng.choice(np.arange(1.0, 11), (2000, 1), p=chances)
    # The bias and spread of the informed threshold, the other, the best and the average.
    moments = {
        "exponential": [(0, 1), (0, 2), (0, 2), (0, 1)],
        "normal": [(-5, 4), (-20, 1), (-10, 2), (-15, 1)],
    }
    if not true:
        moments = {
            "exponential": [(9, 1), (9, 1), (9, 1), (9, 2)],
            "normal": [(20, 1), (5, 1), (10, 2), (5, 4)],
        }
    moments["hybrid"], errors, weights = moments["normal"], {}, {}
    for law, peak in {"exponential": 50, "normal": 75, "hybrid": 70}.items():
        names = ("informed", "other", "best", "averaged")
        errors[law] = {name: rng.normal(*pair, 400) for name, pair in zip(names, moments[law], strict=True)}
        weights[law] = rng.random((400, 9)) + 0.5 * (percents == (peak if true else 90))
    if true:
        weights["normal"][:, 0] = np.where(np.arange(400) % 5 < 3, 1.6, -2)
    return claims.Results({"first": case, "last": case}, errors, weights, percents)


@pytest.mark.parametrize(("true", "expected"), [(True, "holds"), (False, "does not hold")])
def test_each_claim_holds_or_fails_as_the_results_say(true, expected):
    assert judge(study.PART.claims, made_up(true))[0]["verdict"].tolist() == [expected] * 14
