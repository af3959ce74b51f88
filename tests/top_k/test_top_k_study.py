import numpy as np
import pandas as pd
import pytest

from tailcut.study.companions.top_k import simulate
from tailcut.study.companions.top_k.outputs import write_outputs

OPTIONS = {"n_permutations": 200, "alpha": 0.05}


@pytest.fixture(scope="module")
def rows():
    return simulate.choices(500, range(1, 201), seed=0, **OPTIONS)


def test_the_spread_of_k_is_that_of_the_r_package(rows):
    # The 5%, 50% and 95% points of k* with dfphase1's rsp.
    for estimator, points in {"pickands": [14, 48, 93], "moment": [12, 30, 87]}.items():
        k = rows["k"][rows["estimator"] == estimator]
        np.testing.assert_allclose(np.percentile(k, [5, 50, 95]), points, atol=10)


def test_a_replicate_does_not_depend_on_its_chunk(rows):
    alone = simulate.choices(500, [9], seed=0, **OPTIONS)
    np.testing.assert_array_equal(alone["estimate"], rows.query("replicate == 9")["estimate"])


def test_outputs_show_the_first_replicate(rows, tmp_path, monkeypatch):
    saved = []
    monkeypatch.setattr(
        f"{write_outputs.__module__}.save_figure", lambda figure, png, pdf: saved.append(png.stem)
    )
    alarms = simulate.false_alarms(125, range(1, 11), seed=0, **OPTIONS).assign(alarm=True)
    write_outputs(rows, alarms, {"sizes": [500], **OPTIONS}, 0, tmp_path, tmp_path)
    assert saved == ["figure_1", "figure_2", "figure_3", "figure_4", "spread"]
    chosen = pd.read_csv(tmp_path / "example.csv").query("chosen").set_index("estimator")["k"]
    assert chosen.tolist() == rows.query("replicate == 1").set_index("estimator")["k"][chosen.index].tolist()
    assert pd.read_csv(tmp_path / "findings.csv")["verdict"][:2].tolist() == ["holds", "does not hold"]
