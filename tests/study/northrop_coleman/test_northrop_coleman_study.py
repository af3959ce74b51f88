import itertools
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from tailcut import datasets
from tailcut.gpd import piecewise
from tailcut.study.engine import chunks
from tailcut.study.engine.findings import judge
from tailcut.study.northrop_coleman import tables
from tailcut.study.northrop_coleman.claims import Results
from tailcut.study.northrop_coleman.simulate import replicate
from tailcut.study.northrop_coleman.study import PART


def test_size_is_near_five_percent_and_power_is_high():
    cells = [{"law": law, "n": 1000} for law in ("exponential", "hybrid")]
    settings = {"study": "power", "seed": 0, "grids": ["50;70;90;95"], "lowest": None}
    rates = tables.rejection_rates(chunks.simulate(replicate, cells, settings, range(1, 601)), [0.05])
    exponential = rates[rates["law"] == "exponential"]
    assert len(exponential) == 6
    np.testing.assert_allclose(exponential["rejected"], 0.05, atol=0.025)
    assert rates.query("law == 'hybrid' and percent == 50")["rejected"].min() > 0.8


def test_rates_by_hand_with_failed_fits_left_out_and_counted():
    statuses = [piecewise.TESTED] * 4 + [piecewise.IRREGULAR] * 2 + [piecewise.NO_MAXIMUM]
    cell = pd.DataFrame({"p_value": [0.05, 0.06, 0.5, 0.9, *[np.nan] * 3], "status": statuses})
    rate = tables.rejection_rates(cell.assign(law="normal", n=9, test="score", m=4, percent=50), [0.05]).iloc[
        0
    ]
    assert rate["rejected":].tolist() == pytest.approx([0.25, np.sqrt(3 / 64), 7, 2, 1])


def test_the_modified_scale_and_its_error_are_those_of_scipys_density():
    from statsmodels.tools.numdiff import approx_hess

    row, x = tables.nidd_fits([75]).iloc[0], datasets.nidd()
    excesses = np.asarray(x[x > 75] - 75)
    shape, _, scale = stats.genpareto.fit(excesses, floc=0)
    best = np.array([scale - 75 * shape, shape])
    hessian = approx_hess(best, lambda p: -stats.genpareto.logpdf(excesses, p[1], 0, p[0] + 75 * p[1]).sum())
    assert row[["modified_scale", "shape"]].tolist() == pytest.approx(best, rel=1e-3)
    errors = np.sqrt(np.diag(np.linalg.inv(hessian)))
    assert row[["modified_scale_se", "shape_se"]].tolist() == pytest.approx(errors, rel=1e-2)


def made_up(true):
    """Results in which every claim is true, or every claim is false."""
    sign, uniforms, parts = 1 if true else -1, (np.arange(1000) + 0.5) / 1000, []
    cells = itertools.product(["exponential", "normal"], [500, 2000], piecewise.TESTS, [6, 10], [50, 90])
    for law, n, test, m, percent in cells:
        rate = 0.5 + sign * (n / 2e4 + (test == "score") / 10 - m / 50 - percent / 500)
        rate = rate if law == "normal" else 0.05 if true else 0.15
        labels = {"law": law, "n": n, "test": test, "m": m, "percent": percent, "replicate": range(1000)}
        parts.append(pd.DataFrame(labels | {"rejected": 1.0 * (uniforms < rate)}))
    power = pd.concat(parts)
    null = power.query("law == 'normal' and test == 'score'").assign(m=lambda rows: 16 - rows["m"])
    p_values = {"threshold": [70 if true else 75], "p_chi_squared": 0.3, "p_simulated": 0.3 if true else 0.4}
    table = pd.DataFrame(p_values).assign(failed_simulations=0)
    tests = {"score": SimpleNamespace(table=table)}
    fits = tables.nidd_fits([70, 75, 80])
    if not true:
        fits[["shape", "profile_lower", "profile_upper"]] *= -1
    return Results(power, null, 0.05, 10, tests, 1000, fits)


@pytest.mark.parametrize(("true", "expected"), [(True, "holds"), (False, "does not hold")])
def test_each_claim_holds_or_fails_as_the_results_say(true, expected):
    findings, checks = judge(PART.claims, made_up(true))
    assert findings["verdict"].tolist() == [expected] * 10 + ["cannot be redone"]
    gain = checks.set_index("check").loc["normal, N = 500, m = 6 less m = 10"]
    assert gain["value"] == pytest.approx(0.08 if true else -0.08)
