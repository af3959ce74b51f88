import numpy as np
import pandas as pd
import pytest

from tailcut.study.engine import chunks, measures
from tailcut.study.engine.findings import judge
from tailcut.study.engine.seeds import fresh_stream
from tailcut.study.top_k import simulate, study
from tailcut.top_k import select_k

OPTIONS = {"n_permutations": 200, "alpha": 0.05}


@pytest.fixture(scope="module")
def rows():
    return chunks.simulate(simulate.choices, [{"n": 500}], {"seed": 0, **OPTIONS}, range(1, 201))


def test_the_spread_of_k_is_that_of_the_r_package(rows):
    # The 5%, 50% and 95% points of k* with dfphase1's rsp.
    for estimator, points in {"pickands": [14, 48, 93], "moment": [12, 30, 87]}.items():
        k = rows["k"][rows["estimator"] == estimator]
        np.testing.assert_allclose(np.percentile(k, [5, 50, 95]), points, atol=10)


def pickands(falling, k):
    return np.log2((falling[k - 1] - falling[2 * k - 1]) / (falling[2 * k - 1] - falling[4 * k - 1]))


def moment(falling, k):
    logs = np.log(falling[:k] / falling[k])
    return logs.mean() + 1 - 0.5 / (1 - logs.mean() ** 2 / np.mean(logs**2))


@pytest.mark.parametrize("formula", [pickands, moment])
def test_a_row_holds_the_textbooks_estimates_at_the_librarys_k(formula):
    name = formula.__name__
    rows = chunks.simulate(simulate.choices, [{"n": 500}], {"seed": 0, **OPTIONS}, range(1, 4))
    for row in rows[rows["estimator"] == name].itertuples():
        x = simulate.draw(500, row.replicate, 0)
        choice = select_k(x, name, **OPTIONS, rng=fresh_stream(0, "top_k", name, 500, row.replicate))
        assert (row.k, row.change_points) == (choice.k, len(choice.change_points))
        expected = [formula(np.sort(x)[::-1], k) for k in (row.k, 5, 125)]
        assert [row.estimate, row.at_vermaat_k, row.at_last_k] == pytest.approx(expected)


def test_the_tables_by_hand():
    rows = pd.DataFrame({"k": [2, 10, 30, np.nan], "estimate": [-0.4, 0.1, 0.6, np.nan], "change_points": 3})
    rows = rows.assign(n=500, estimator="moment", at_vermaat_k=-2.0, at_last_k=1.0)
    found = study.spread_table(rows).set_index(["target", "measure"])["value"]
    assert found["k"][["percentile_75", "first_k_share", "failure_share"]].tolist() == [20, 1 / 3, 1 / 4]
    errors = found["estimate"][["bias", "rmse", "median_absolute_error"]]
    assert errors.tolist() == pytest.approx([0.1, np.sqrt(0.53 / 3), 0.4])
    alarms = study.alarm_table(
        pd.DataFrame({"law": "normal", "length": 9, "alarm": [True, False, False, False]})
    )
    assert alarms.iloc[0, 2:].tolist() == pytest.approx([0.25, np.sqrt(3 / 64), 4])


def test_a_paired_bootstraps_error_is_that_of_the_differences():
    shared, own = np.random.default_rng(1).normal(size=(2, 400))
    first = np.append(100 * shared + own, np.nan)
    value, se = measures.paired(lambda a, b: a.mean() - b.mean(), first, np.append(100 * shared, 7))
    assert (value, se) == (pytest.approx(own.mean()), pytest.approx(own.std() / 20, rel=0.15))


@pytest.mark.parametrize(("true", "expected"), [(True, "holds"), (False, "does not hold")])
def test_each_claim_holds_or_fails_as_the_results_say(true, expected):
    rng, parts = np.random.default_rng(0), []
    for n in (500, 2000):
        for estimator in ("pickands", "moment"):
            centre, spread = (0, 100 / n) if true else (n / 500, 0.1)
            part = {"replicate": range(300), "k": rng.integers(1, 126, 300) if true else 100, "n": n}
            part |= {"estimate": rng.normal(centre, spread, 300), "at_last_k": 0.5, "estimator": estimator}
            parts.append(pd.DataFrame(part | {"at_vermaat_k": rng.normal(0, 1 if true else 0.01, 300)}))
    assert judge(study.PART.claims, pd.concat(parts))[0]["verdict"].tolist() == [expected] * 4


def test_false_alarms_on_normal_series_come_at_the_tests_level():
    alarms = [simulate.alarm(number, "normal", 40, 0, 50, 0.3)[0]["alarm"] for number in range(400)]
    assert np.mean(alarms) == pytest.approx(1 - 0.85**2, abs=0.07)
