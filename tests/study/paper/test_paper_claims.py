from itertools import product

import numpy as np
import pandas as pd
import pytest
from study_tools import context_of

from tailcut.study.engine import findings
from tailcut.study.engine.cases import SCENARIOS
from tailcut.study.paper import claims, nidd, published
from tailcut.study.paper.design import Design
from tailcut.study.paper.differences import scaled_differences
from tailcut.study.paper.running_text import running_text


def selections(scenario, method, thresholds, grid="0(5)95"):
    thresholds = np.asarray(thresholds, dtype=float)
    return pd.DataFrame(
        {"scenario": scenario, "grid": grid, "method": method, "replicate": np.arange(thresholds.size) + 1}
        | {"threshold": thresholds, "scale": 0.5, "shape": 0.1, "n_excesses": 100, "n": 1200}
        | {"status": np.where(np.isnan(thresholds), "failed", "ok")}
    )


def examine(frames):
    frames = [frames] if isinstance(frames, pd.DataFrame) else frames
    return claims.table(findings.judge(claims.CLAIMS, claims.by_run(*frames))[1])


def test_a_difference_is_taken_over_the_replicates_that_both_methods_answered():
    ours, theirs = (
        selections("case1", "eqd", [1.1, 1.1, 9] * 50),
        selections("case1", "wadsworth", [1.4, 0.6, None] * 50),
    )
    row = examine((ours, theirs.iloc[::-1])).iloc[0]
    assert (row["difference"], row["replicates"], row["outcome"]) == (pytest.approx(-0.3), 100, "for")


def test_coverage_is_paired_and_set_against_nominal():
    truth = SCENARIOS["case4"].true_quantile(1 / 1000)
    frames = [
        pd.DataFrame(
            {"scenario": "case4", "grid": "0(5)95", "method": method, "replicate": range(100)}
        ).assign(
            target="1/n",
            confidence=95,
            status="ok",
            lower=0,
            upper=np.where(np.arange(100) < covered, truth + 1, 1),
        )
        for method, covered in (("alg1", 70), ("alg2", 90))
    ]
    rows = examine(frames).query("replicates > 0")
    assert list(rows["difference"]) == pytest.approx([-0.25, -0.2, -0.05])
    assert rows["se"].iloc[1] == pytest.approx(np.sqrt(0.2 * 0.8 / 99))
    assert list(rows["outcome"]) == ["for", "for", "within noise"]


def test_a_handful_of_replicates_decides_no_claim():
    ours, theirs = selections("case1", "eqd", [1.5, 1.6]), selections("case1", "wadsworth", [1.1, 1.2])
    assert set(examine((ours, theirs))["outcome"]) == {"within noise"}


@pytest.fixture(scope="module")
def upside_down():
    """Made-up results in which every ranking of the paper is reversed, and nothing is close."""
    design, frames, noise = Design(context_of()), [], np.random.default_rng(1).uniform(0, 0.01, 200)
    for run in design.claimed - {run for run in design.claimed if run.scenario == "nidd"}:
        order = {"gaussian_large": ["wadsworth", "eqd"], "case8": ["northrop", "eqd"]}.get(run.scenario, [])
        distance = order.index(run.method) + 1 if run.method in order else 3 + 2 * (run.method == "eqd")
        frames.append(selections(run.scenario, run.method, 30 + distance + noise, run.grid))
    for (scenario, grid, _), (method, upper) in product(
        design.intervals["coverage"], {"alg1": 99, "alg2": 0}.items()
    ):
        cells = product(range(200), ["1/n", "1/10n", "1/100n"], [80, 95])
        rows = pd.DataFrame(cells, columns=["replicate", "target", "confidence"])
        frames.append(
            rows.assign(scenario=scenario, grid=grid, method=method, status="ok", lower=-1, upper=upper)
        )
    return claims.by_run(*frames)


@pytest.mark.parametrize("claim", claims.CLAIMS, ids=lambda claim: claim.text[:40])
def test_each_claim_can_fail(claim, upside_down):
    assert findings.judge([claim], upside_down)[0]["verdict"].item() == findings.FAILS


def test_the_shares_of_samples():
    ours, theirs = (
        selections("case5", "eqd", [1.1, 1.2, 0.9, 1.5]),
        selections("case5", "northrop", [1.3, 1.2, 2, 1]),
    )
    assert list(running_text([], claims.by_run(ours, theirs))["reproduced"]) == [50, 25]


def test_section_7_has_the_printed_fits(tmp_path):
    x = SCENARIOS["nidd"].sample(None)
    chosen = [("eqd", "0(1)93", 0.03), ("wadsworth", "0(30)90", 0.9), ("northrop", "0(1)90", 0)]
    rows = pd.concat(
        selections("nidd", method, [np.quantile(x, level)], grid) for method, grid, level in chosen
    )
    rows.to_parquet(tmp_path / "nidd.parquet")
    files = {"results/selections/nidd.parquet": tmp_path / "nidd.parquet"}
    made = nidd.analyse(files, seeding={"stream": "r", "seed": 0}, as_published=True, n_resamples=2)
    numbers = running_text([made[nidd.NUMBERS]], {})
    assert len(numbers) == (published.running_text()["section"] == "7").sum() == 14
    assert set(numbers["status"][:12]) == {"exact"}
    assert len(made[nidd.FIGURE].axes) >= 2


def test_the_pictures_band_is_the_rule_for_consistency():
    ours = [1.0004, 1.0005 + 3 * np.sqrt(2) * 0.01, 0.9995 - np.sqrt(2) * 0.01, np.nan]
    rows = pd.DataFrame(
        {"published": "1.000", "reproduced": ours, "mc_se": 0.01, "status": ["exact", *["x"] * 3]}
    )
    np.testing.assert_allclose(scaled_differences(rows), [0, 3, -1, np.nan])
