import numpy as np
import pandas as pd
import pytest
from scipy import stats
from study_tools import build, only, plan_of, rows_in

from tailcut.selectors.registry import METHODS

FISK = {"law": "fisk", "parameters": {"c": 3, "scale": 2}, "n": 300}


def test_a_law_of_scipy_gets_every_selector_and_algorithm_against_its_true_quantiles(tmp_path):
    change = only(
        {"mine": {"scenarios": ["mine"], "methods": list(METHODS)}},
        {"limits": {"scenarios": ["mine"], "algorithms": ["alg1", "alg2"]}},
        scenarios={"mine": FISK},
        algorithms={"alg2": {"n_resamples": 3}},
        replicates=3,
    )
    build(tmp_path, change, "results/summary.csv")
    rows, summary = rows_in(tmp_path), pd.read_csv(tmp_path / "results/summary.csv")
    assert set(summary["grid"]) == {"50(5)95"} and set(summary["method"]) == {*METHODS, "alg1", "alg2"}

    value, truth = (
        summary.set_index(["method", "target", "measure"])["value"],
        stats.fisk(3, scale=2).isf(1 / 3000),
    )
    fits = rows["mine"].query("method == 'eqd'")
    levels = stats.genpareto.isf(0.1 / fits["n_excesses"], fits["shape"], fits["threshold"], fits["scale"])
    assert value["eqd", "1/10n", "bias"] == pytest.approx(np.mean(levels) - truth)
    limits = rows["limits"].query("method == 'alg2' and target == '1/10n' and confidence == 50")
    assert value["alg2", "1/10n", "coverage_50"] == pytest.approx(
        np.mean((limits["lower"] < truth) & (truth < limits["upper"]))
    )
    page = (tmp_path / "results/summaries/mine.md").read_text()
    assert "scipy.stats.fisk(c=3, scale=2). 3 samples of 300 values." in page and "| 1/10n | rmse |" in page


def test_a_file_is_a_scenario_of_the_paper_and_of_the_bench_at_its_sizes(tmp_path):
    bench = {
        "distributions": ["mine"],
        "methods": [],
        "designs": [{"n": 200, "grids": ["50(5)95"]}],
        "intervals": {"methods": [], "other_grids": None},
        "applications": {"series": []},
    }
    batch = {"mine": {"scenarios": ["mine"], "methods": ["quantile"]}}
    change = only(batch, scenarios={"mine": {"file": "frechet.py", "n": 700}}, replicates=2, beyond=bench)
    build(tmp_path, change, "results/summaries/mine.csv", "beyond_tables")
    assert set(rows_in(tmp_path)["mine"]["n"]) == {700}
    errors = pd.read_csv(tmp_path / "results/beyond/errors.csv")
    assert set(zip(errors["distribution"], errors["n"], strict=True)) == {("mine", 200)}


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        (FISK | {"law": "fiskk"}, "scenarios.mine: unknown law 'fiskk' .did you mean 'fisk'"),
        (FISK | {"law": "poisson"}, "scenarios.mine: unknown law 'poisson'"),
        (FISK | {"parameters": {}}, "scenarios.mine: scipy.stats.fisk.*'c'"),
        (FISK | {"parameters": {"c": -1}}, "scenarios.mine: scipy.stats.fisk.*Domain error"),
        (FISK | {"file": "frechet.py"}, "scenarios.mine: give either"),
        ({"file": "absent.py", "n": 100}, "scenarios.mine: there is no file"),
        ({"law": "norm"}, "selections.mine: give the scenario 'mine' its sample size"),
    ],
)
def test_a_scenario_that_could_not_run_is_refused_by_its_key(entry, message):
    with pytest.raises(ValueError, match=message):
        plan_of(scenarios={"mine": entry}, selections={"mine": {"scenarios": ["mine"], "methods": ["eqd"]}})
