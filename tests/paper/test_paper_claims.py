import numpy as np
import pandas as pd
import pytest

from tailcut.study.paper import claims, published
from tailcut.study.paper.differences import scaled_differences
from tailcut.study.paper.nidd import analyse
from tailcut.study.paper.running_text import running_text
from tailcut.study.scenarios import SCENARIOS


def selections(scenario, method, thresholds, grid="0(5)95"):
    thresholds = np.asarray(thresholds, dtype=float)
    return pd.DataFrame(
        {"scenario": scenario, "grid": grid, "method": method, "replicate": np.arange(thresholds.size) + 1}
        | {"threshold": thresholds, "scale": 0.5, "shape": 0.1, "n_excesses": 100, "n": 1200}
        | {"status": np.where(np.isnan(thresholds), "failed", "ok")}
    )


def test_a_difference_is_taken_over_the_replicates_that_both_methods_answered():
    ours, theirs = (
        selections("case1", "eqd", [1.1, 1.1, 9] * 5),
        selections("case1", "wadsworth", [1.4, 0.6, None] * 5),
    )
    row = claims.examine(claims.by_run(ours, theirs.iloc[::-1])).iloc[0]
    assert (row["difference"], row["replicates"], row["outcome"]) == (pytest.approx(-0.3), 10, "for")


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
    rows = claims.examine(claims.by_run(*frames)).query("replicates > 0")
    assert list(rows["difference"]) == pytest.approx([-0.25, -0.2, -0.05])
    assert rows["se"].iloc[1] == pytest.approx(np.sqrt(0.2 * 0.8 / 99))
    assert list(rows["outcome"]) == ["for", "for", "within noise"]


def test_a_handful_of_replicates_decides_no_claim():
    ours, theirs = selections("case1", "eqd", [1.5, 1.6]), selections("case1", "wadsworth", [1.1, 1.2])
    assert set(claims.examine(claims.by_run(ours, theirs))["outcome"]) == {"within noise"}


# Intervals with 95% coverage all cover with a chance of 0.95^n: 0.0236 at 73 and 0.0225 at 74, where two
# standard errors stand for 0.0228.
@pytest.mark.parametrize(("n", "expected"), [(20, "within noise"), (73, "within noise"), (74, "against")])
def test_intervals_that_all_cover_are_judged_by_the_chance_of_that(n, expected):
    labels = {"scenario": "case4", "grid": "0(5)95", "method": "alg1", "target": "1/n", "confidence": 95}
    rows = pd.DataFrame({**labels, "replicate": range(n), "status": "ok", "lower": 0, "upper": 99})
    assert list(claims.examine(claims.by_run(rows)).query("replicates > 0")["outcome"]) == [expected]


@pytest.mark.parametrize(
    ("differences", "margin", "expected"),
    [
        ([-3, -5], None, "holds"),
        ([-3, 1], None, "holds, some within noise"),
        ([-3, 3], None, "partly holds"),
        ([-1, 3], None, "does not hold"),
        ([-1, np.nan], None, "not resolved"),
        ([-1, 2], 5, "holds"),
        ([-8], 5, "does not hold"),
    ],
)
def test_verdicts(differences, margin, expected):
    assert claims.verdict([claims.outcome(difference, 1, margin) for difference in differences]) == expected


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
    settings = {"stream": "r", "seed": 0, "as_published": True, "n_resamples": 2}
    numbers = running_text([analyse(rows, settings, [tmp_path / "figure.png"])], {})
    assert len(numbers) == (published.running_text()["section"] == "7").sum() == 14
    assert set(numbers["status"][:12]) == {"exact"}
    assert (tmp_path / "figure.png").read_bytes().startswith(b"\x89PNG")


def test_the_pictures_band_is_the_rule_for_consistency():
    ours = [1.0004, 1.0005 + 3 * np.sqrt(2) * 0.01, 0.9995 - np.sqrt(2) * 0.01, np.nan]
    rows = pd.DataFrame(
        {"published": "1.000", "reproduced": ours, "mc_se": 0.01, "status": ["exact", *["x"] * 3]}
    )
    np.testing.assert_allclose(scaled_differences(rows), [0, 3, -1, np.nan])
