"""A folder that has been used before never passes off an old result as a new one."""

import json
import shutil

import pandas as pd
import pytest
from click.testing import CliRunner
from study_tools import ROOT, build, only

from tailcut.cli import main
from tailcut.study.engine import hashing

HEADLINE = {"scenarios": ["case2"], "methods": ["eqd"]}
SMALL = only({"headline": HEADLINE}, replicates=3, seed=7)
TOP_K = {"replicates": 2, "top_k": {"sizes": [200], "n_permutations": 20, "chunk_size": 2}}


@pytest.fixture
def clone(tmp_path):
    """The committed results of the main paper."""
    ignore = shutil.ignore_patterns("chunks", "companions", "beyond", "summaries", "selections", "intervals")
    shutil.copytree(ROOT / "results", tmp_path / "results", ignore=ignore)
    return tmp_path


def published(folder):
    paths = (path for path in folder.rglob("*") if path.is_file() and "chunks" not in path.parts)
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def compare(folder):
    return CliRunner().invoke(main, ["compare", str(folder)], catch_exceptions=False)


def test_a_run_changes_nothing_but_its_own_files(clone):
    committed = published(clone)
    mine = {"selections": {"mine": {"scenarios": ["case5"], "methods": ["quantile"]}}, "replicates": 3}
    build(clone, mine, "results/summaries/mine.csv")
    with_mine = published(clone)
    build(clone, TOP_K, "top_k")
    after = published(clone)
    assert "results/selections/mine.parquet" in with_mine
    assert committed.items() < with_mine.items() < after.items()
    assert all("/top_k/" in path for path in after.keys() - with_mine.keys())
    assert compare(clone).exit_code == 0


def test_a_summary_of_another_config_is_named(clone):
    build(clone, SMALL, "results/summary.csv")
    result = compare(clone)
    assert result.exit_code == 1 and "Full size" not in result.output and "OK" not in result.output
    (line,) = (line for line in result.output.splitlines() if "results/summary.csv" in line)
    assert "replicates=3 (the other files have 500)" in line and "seed=7" in line and "table_" not in line


def test_a_small_headline_leaves_no_false_conflict_and_no_claim_of_full_size(clone):
    build(clone, SMALL, "headline")
    output, page = compare(clone).output, (clone / "results/REPORT.md").read_text()
    assert "where the comparison has" not in output
    for text in (output, page):
        assert "Full size" not in text and "results/tables/table_2.md" in text
    assert len(pd.read_csv(clone / "results/comparison.csv").query("table == 'S.22'")) == 81


def test_a_report_loses_its_notice_once_the_folder_is_of_one_config_again(tmp_path):
    change = only({"headline": HEADLINE}, replicates=2)
    build(tmp_path, change, "paper_report")
    before = published(tmp_path)
    build(tmp_path, change | {"seed": 1}, "results/tables/table_2.csv")
    assert (tmp_path / "results/REPORT.md").read_text().startswith("> **Other runs")
    build(tmp_path, change, "results/tables/table_2.csv")
    assert published(tmp_path) == before


def test_one_small_companion_is_named_in_the_joint_report(tmp_path):
    shutil.copytree(ROOT / "results", tmp_path / "results", ignore=shutil.ignore_patterns("chunks"))
    build(tmp_path, TOP_K, "top_k")
    page = (tmp_path / "results/companions/REPORT.md").read_text()
    assert "results/companions/top_k/spread.csv" in page.partition("\n")[0] and "Full size" not in page
    assert "results/companions/top_k/spread.csv" in compare(tmp_path).output


def test_restored_files_are_replaced_again(clone):
    committed = published(clone)
    build(clone, SMALL, "headline")
    first = published(clone)
    for path, content in committed.items():
        (clone / path).write_bytes(content)
    build(clone, SMALL, "headline")
    assert published(clone) == first
    assert "3 replicates" in (clone / "results/tables/table_2.md").read_text()


def test_chunks_of_two_seeds_are_not_pooled(tmp_path):
    more, spread = TOP_K | {"replicates": 4, "seed": 7}, "results/companions/top_k/spread.csv"
    build(tmp_path / "used", TOP_K, "top_k")
    other_seed = (tmp_path / "used" / spread).read_text()
    for name in ("used", "new"):
        build(tmp_path / name, more, "top_k")
    assert (tmp_path / "used" / spread).read_text() == (tmp_path / "new" / spread).read_text() != other_seed


def test_each_file_can_be_traced_to_its_config_size_and_versions(tmp_path):
    build(tmp_path, SMALL, "results/tables/table_2.md")
    ledger = json.loads((tmp_path / "results/tables/provenance.json").read_text())
    entry = ledger["files"]["table_2.md"]
    assert (entry["replicates"], ledger["configs"][entry["configs"][0]]["seed"]) == (3, 7)
    assert ledger["software"][entry["software"]]["packages"]["pandas"] == pd.__version__


def test_a_job_that_fails_or_a_damaged_store_leaves_every_file_as_it_was(clone, monkeypatch):
    before = published(clone)
    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setattr("tailcut.study.paper.render.forms", lambda *_: 1 / 0)
        build(clone, SMALL, "headline")
    (summary,) = clone.glob("results/chunks/outputs/*/results/summaries/headline.csv")
    summary.write_text(summary.read_text().replace("rmse", "RMSE"))
    with pytest.raises(ValueError, match=r"summary_of_headline-\w+ is damaged"):
        build(clone, SMALL, "headline")
    assert published(clone) == before


def test_code_that_is_edited_during_a_run_stores_nothing(tmp_path, monkeypatch):
    digests = iter(["at the start", "later"])
    monkeypatch.setattr(hashing, "package_digest", lambda: next(digests))
    with pytest.raises(ValueError, match="edited during the run"):
        build(tmp_path, SMALL, "headline")
    assert not list(tmp_path.rglob("*.parquet"))
