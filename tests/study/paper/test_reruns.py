import numpy as np
import pandas as pd
import pytest
from study_tools import build, only

import tailcut
from tailcut.study.engine.cases import SCENARIOS
from tailcut.study.engine.seeds import Seeding

BATCH = {"headline": {"scenarios": ["case2"], "methods": ["northrop"]}}
CHANGE = only(BATCH, replicates=6, reruns={"runs": 4, "chunk_size": 10})
CELL = "table == 'S.9' and measure == 'rmse'"


def northrops_error(replicate):
    x = SCENARIOS["case2"].sample(Seeding("fresh", 1).start(SCENARIOS["case2"], replicate))
    return tailcut.select_threshold(x, "northrop", as_published=True).threshold - 1


@pytest.mark.filterwarnings("ignore::tailcut.TailcutWarning")
def test_the_print_is_placed_among_whole_runs_and_quoted_while_they_match(tmp_path):
    with pytest.raises(ValueError, match="make `paper` first"):
        build(tmp_path, CHANGE, "reruns")
    build(tmp_path, CHANGE, "compare")
    build(tmp_path, CHANGE, "reruns")
    comparison, reruns = (pd.read_csv(tmp_path / f"results/{name}.csv") for name in ("comparison", "reruns"))
    assert len(reruns) == comparison["status"].isin(["undetermined", "differs"]).sum() < len(comparison)

    rmses = np.sqrt(np.mean(np.reshape([northrops_error(i) for i in range(1, 25)], (4, 6)) ** 2, axis=1))
    row = reruns.query(CELL).iloc[0]
    assert (row["below_print"], row["median"]) == (np.sum(rmses < 0.507), pytest.approx(np.median(rmses)))

    def note(**change):
        build(tmp_path, CHANGE | change, "compare")
        return pd.read_csv(tmp_path / "results/comparison.csv").query(CELL)["note"].iloc[0]

    assert f"Of 4 runs of 6 replicates on other streams, {row['below_print']} give less" in note()
    assert "Of 4 runs" not in note(replicates=5)
    assert "Of 4 runs" not in note(as_published=False)
