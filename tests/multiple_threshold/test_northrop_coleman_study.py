import numpy as np
import pandas as pd
import pytest

from tailcut import piecewise
from tailcut.study.companions.northrop_coleman import findings, tables
from tailcut.study.companions.northrop_coleman.outputs import write_outputs
from tailcut.study.companions.northrop_coleman.simulate import simulate_study

DESIGN = {"laws": ["exponential", "hybrid"], "sizes": [1000], "grids": ["50;70;90;95"]}


@pytest.fixture(scope="module")
def rows():
    return simulate_study("power", range(1, 601), DESIGN, seed=0)


def test_size_is_near_five_percent_and_power_is_high(rows):
    rates = tables.rejection_rates(rows, [0.05])
    exponential = rates[rates["law"] == "exponential"]
    assert len(exponential) == 6
    np.testing.assert_allclose(exponential["rejected"], 0.05, atol=0.025)
    assert rates.query("law == 'hybrid' and percent == 50")["rejected"].min() > 0.8


def test_a_replicate_does_not_depend_on_its_chunk(rows):
    alone = simulate_study("power", [7], DESIGN, seed=0)
    np.testing.assert_array_equal(alone["statistic"], rows.query("replicate == 7")["statistic"])


def test_failed_fits_are_counted_and_left_out(rows):
    cell = rows.query("law == 'hybrid' and test == 'score' and percent == 50")[:4].assign(
        p_value=[0.01, 0.5, np.nan, np.nan],
        status=[piecewise.TESTED, piecewise.TESTED, piecewise.IRREGULAR, piecewise.NO_MAXIMUM],
    )
    rate = tables.rejection_rates(cell, [0.05]).iloc[0]
    assert rate[["rejected", "replicates", "irregular", "no_maximum"]].tolist() == [0.5, 4, 1, 1]


def test_verdicts_follow_the_numbers(rows):
    def verdicts(rows):
        size = next(findings.size_findings(tables.rejection_rates(rows, [0.05]), 4))
        return size.verdict, next(findings.power_findings(rows, 0.05, 4)).verdict

    assert verdicts(rows) == ("holds", "holds")
    assert verdicts(rows.assign(p_value=0.0)) == ("does not hold", "does not hold")


def test_grids_that_cannot_be_told_apart_are_refused():
    with pytest.raises(ValueError, match="must differ"):
        simulate_study("power", [1], {**DESIGN, "grids": ["50;60", "70;80"]}, seed=0)


def test_outputs(rows, tmp_path, monkeypatch):
    saved = []
    monkeypatch.setattr(
        f"{write_outputs.__module__}.save_figure", lambda figure, png, pdf: saved.append(png.stem)
    )
    null = simulate_study(
        "null_distribution", range(1, 21), {"sizes": [300], "grids": ["50(5)95"], "lowest": [50]}, 0
    )
    nidd = {"lowest": 65, "highest": 120, "steps": [5], "simulations": 10, "compared": [70, 75]}
    write_outputs(rows, null, {"alpha": 0.05, "power": DESIGN, "nidd": nidd}, 0, tmp_path, tmp_path)
    assert saved == [f"figure_{i}" for i in range(1, 6)]
    judged = pd.read_csv(tmp_path / "findings.csv")
    assert judged[judged["finding"].str.contains("m³/s")]["verdict"].tolist() == ["holds"] * 3
    assert judged["verdict"].iloc[-1] == "cannot be redone"
