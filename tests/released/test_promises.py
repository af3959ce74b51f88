"""What was written for commit 9b1057d, and what was stored with it, still works."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest
import yaml
from click.testing import CliRunner
from program import answers
from study_tools import assert_same_rows, build, plan_of, rows_in

from tailcut.cli import main

HERE = Path(__file__).parent
CONFIG = yaml.safe_load((HERE / "config.yaml").read_text())
TARGETS = """
paper headline summary table_1 figures nidd_analysis nidd_scores compare paper_report tables_of_headline
companions companions_report top_k top_k_outputs northrop northrop_outputs northrop_coleman
northrop_coleman_outputs minkah minkah_summarise minkah_figures minkah_applications minkah_findings
beyond beyond_tables beyond_report anderson_darling_table
"""


def assert_holds(now, then):
    """A mapping may have gained keys."""
    if isinstance(then, dict | list):
        for key in then if isinstance(then, dict) else range(max(len(now), len(then))):
            assert_holds(now[key], then[key])
    else:
        assert now == pytest.approx(then, rel=1e-6)


@pytest.mark.filterwarnings("ignore::tailcut.TailcutWarning")
def test_a_released_program_gets_the_same_answers():
    assert_holds(answers(), json.loads((HERE / "answers.json").read_text()))


def test_the_released_targets_are_there():
    assert set(TARGETS.split()) <= set(plan_of().targets)


def test_a_released_folder_opens_whole():
    output = (
        CliRunner().invoke(main, ["compare", "--all", str(HERE / "results")], catch_exceptions=False).output
    )
    assert f"of {len(pd.read_csv(HERE / 'results/comparison.csv'))} cells differ" in output
    assert "Smaller than the paper's size: 3 replicates" in output and "mixes" not in output


def test_a_released_config_gives_the_same_values_in_its_folder(tmp_path):
    shutil.copytree(HERE / "results", tmp_path / "results")
    build(tmp_path, CONFIG, "headline", "results/summary.csv")
    assert_same_rows(rows_in(HERE), rows_in(tmp_path), exact=False)
    for name in ("summary.csv", "sizes.csv", "tables/table_2.csv", "tables/table_7.csv"):
        pd.testing.assert_frame_equal(
            *(pd.read_csv(folder / "results" / name) for folder in (HERE, tmp_path))
        )


def test_a_released_folder_whose_summary_is_from_another_run_is_not_taken_for_one_run(tmp_path):
    folder = shutil.copytree(HERE / "results", tmp_path / "results")
    (folder / "sizes.csv").write_text((folder / "sizes.csv").read_text().replace(",3,", ",500,"))
    output = CliRunner().invoke(main, ["compare", str(folder)], catch_exceptions=False).output
    assert (
        "replicates=500 (results/summary.csv has 3): results/tables/table_2.csv" in output
        and "Full size" not in output
    )
