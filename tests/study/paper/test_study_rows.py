"""The rows that the jobs make, run in this process."""

import numpy as np
import pandas as pd
import pytest
from study_tools import assert_same_rows, only, run_here

import tailcut
from tailcut.study.engine.cases import SCENARIOS
from tailcut.study.engine.seeds import Seeding
from tailcut.study.paper.simulate import draw

SMALL_ALG2 = {"alg2": {"n_resamples": 4, "n_simulations": 10}}


@pytest.mark.parametrize("stream", ["r", "fresh"])
def test_values_do_not_depend_on_chunks_or_batches_and_any_parts_go_together(tmp_path, stream):
    change = only(
        {
            "some": {
                "scenarios": ["case4", "nidd"],
                "grids": ["0(20)80"],
                "methods": ["wadsworth", "eqd_observed"],
            }
        },
        {
            "limits": {
                "scenarios": ["case5"],
                "grids": ["0(20)60 above mode"],
                "methods": ["varty"],
                "algorithms": ["alg1", "alg1b_drawn_rate", "alg2"],
            }
        },
        algorithms=SMALL_ALG2,
        replicates=5,
        stream=stream,
    )
    whole = run_here(tmp_path / "whole", change)
    assert_same_rows(
        whole, run_here(tmp_path / "split", {**change, "chunk_size": 2, "interval_chunk_size": 3})
    )
    assert whole["some"].groupby("scenario").size().to_dict() == {"case4": 15, "nidd": 2}
    assert set(whole["limits"]["method"]) == {"alg1_varty", "alg1b_drawn_rate_varty", "alg2_varty"}
    assert (whole["limits"]["lower"] < whole["limits"]["upper"]).all()


def test_rows_are_what_the_library_gives(tmp_path):
    batch = {"scenarios": ["case4"], "algorithms": ["alg1", "alg1b", "alg2"]}
    change = only({"w": {"scenarios": ["case4"], "methods": ["wadsworth"]}}, {"limits": batch}, replicates=2)
    rows = run_here(tmp_path, {**change, "algorithms": SMALL_ALG2})
    x, stream = draw(SCENARIOS["case4"], 2, Seeding())
    chosen = rows["w"].set_index(["method", "replicate"])["threshold"]
    for method in ("eqd", "wadsworth"):
        assert (
            chosen[method, 2] == tailcut.select_threshold(x, method, rng=stream, as_published=True).threshold
        )
    limits = rows["limits"].set_index(["method", "replicate", "target", "confidence"]).sort_index()
    for algorithm, uncertainty in [("alg1", "parameter"), ("alg1b", "rate")]:
        expected = tailcut.return_levels(
            x,
            probabilities=[1e-4],
            threshold=chosen["eqd", 2],
            uncertainty=uncertainty,
            confidence_level=0.8,
            rng=tailcut.RStream(2),
            as_published=True,
        ).table
        found = limits.loc[(algorithm, 2, "1/10n", 80), ["lower", "upper"]]
        assert found.tolist() == pytest.approx(expected[["lower", "upper"]].iloc[0].tolist(), rel=1e-12)


def test_a_failure_is_a_row_with_its_reason(tmp_path):
    batch = {"scenarios": ["case5"], "grids": ["95;96"], "algorithms": ["alg1", "alg2"]}
    rows = run_here(tmp_path, only({}, {"limits": batch}, replicates=2, algorithms=SMALL_ALG2))
    for table in rows.values():
        assert (table["status"] == "failed").all()
        assert table["reason"].str.contains("excess").all()
    summary = pd.read_csv(tmp_path / "results/summaries/limits.csv")
    assert (summary.loc[summary["measure"] == "failure_percent", "value"] == 100).all()
    assert summary.loc[summary["measure"] == "coverage_95", "value"].isna().all()


def test_the_authors_own_replicates_are_replayed(tmp_path, shared):
    methods = ["eqd", "varty", "wadsworth", "eqd_observed", "eqd_no_bootstrap", "danielsson2019"]
    batches = {
        "plain": {"scenarios": ["case2", "case4", "gaussian"], "methods": methods},
        "mode": {"scenarios": ["case4"], "grids": ["0(5)95 above mode"], "methods": ["eqd"]},
    }
    ours = pd.concat(run_here(tmp_path, only(batches, replicates=5)).values())
    theirs = pd.read_csv(shared / "reference" / "authors_replicates.csv")
    both = ours.merge(theirs, on=["scenario", "grid", "method", "replicate"], suffixes=("", "_theirs"))
    assert len(both) == 85
    np.testing.assert_allclose(both["threshold"], both["threshold_theirs"], rtol=1e-12)
    fitted = both[both["method"] == "eqd"]
    np.testing.assert_allclose(fitted["shape"], fitted["shape_theirs"], atol=1e-6)
