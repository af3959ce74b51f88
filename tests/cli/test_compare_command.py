"""`tailcut compare`, on made-up results whose numbers are the printed ones."""

import re
import shutil
from pathlib import Path

import pandas as pd
import pytest
from click.testing import CliRunner
from study_tools import build, only

from tailcut.cli import main
from tailcut.study.engine.writers import to_csv, write
from tailcut.study.paper import comparison, headline, published, report, tabulate
from tailcut.study.paper.layout import Cell
from tailcut.study.paper.tables import HEADLINE, PAPER_TABLES, merge_rows

NO_RERUNS = {"path": None, "methods": {}, "replicates": 500}
RUN = {"stream": "r", "seed": 0, "bootstraps": "200 x 200"}
CELL = Cell("case6", "0(5)95", "eqd", "threshold", "rmse")  # only in Table S.17, as 0.107
COMMITTED = Path(__file__).parents[2] / "results"


def make(folder, changes=None, names=tuple(PAPER_TABLES), replicates=500):
    values = {
        PAPER_TABLES[n].source(c): published.number(text)
        for (n, c), text in published.printed_cells().items()
    }
    rows = [(*cell, value, 0.002, replicates) for cell, value in (values | (changes or {})).items()]
    folder.mkdir(exist_ok=True)
    pd.DataFrame(rows, columns=[*Cell._fields, "value", "mc_se", "replicates"]).to_csv(
        folder / "summary.csv", index=False
    )
    made = tabulate.make(batch(folder), names, RUN) | comparison.make(batch(folder), names, RUN, NO_RERUNS)
    for path, content in made.items():
        write(content, folder / path.removeprefix("results/"))
    return folder


def batch(folder):
    return {"results/summaries/all.csv": folder / "summary.csv"}


def compare(*arguments):
    return CliRunner().invoke(main, ["compare", *map(str, arguments)], catch_exceptions=False)


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


@pytest.fixture
def folder(tmp_path):
    return make(tmp_path / "results", names=["3", "7", "S.17"])


def test_the_committed_results_are_whole_and_pass():
    result = compare(COMMITTED)
    assert result.exit_code == 0
    assert "0 of 809 cells differ without" in result.output
    assert "the 809 are 635 distinct ones" in result.output
    assert "Full size: 500 replicates" in result.output and "Missing" not in result.output


def test_a_changed_cell_of_the_committed_results_fails(tmp_path):
    ignore = shutil.ignore_patterns("chunks", "companions", "beyond", "*.parquet")
    copy = shutil.copytree(COMMITTED, tmp_path / "results", ignore=ignore)
    edit(copy / "tables" / "table_2.csv", "Case 1,0.048", "Case 1,0.049")
    result = compare(copy)
    assert result.exit_code == 1
    assert "table_2.csv has 0.049 where the comparison has 0.048" in result.output


def test_a_changed_result_fails_whatever_status_is_recorded(tmp_path):
    folder = make(tmp_path, {CELL: 0.2}, names=["S.17"])
    edit(folder / "comparison.csv", "differs", "exact")
    result = compare(folder)
    assert result.exit_code == 1
    assert "Table S.17, case6 0(5)95 eqd threshold rmse: published 0.107, ours 0.200" in result.output


def test_a_change_to_the_comparison_alone_fails(folder):
    assert compare(folder).exit_code == 0
    edit(folder / "comparison.csv", "0.107,0.107", "0.107,0.2")
    assert compare(folder).exit_code == 1


def test_an_explained_difference_passes_until_it_moves(tmp_path, monkeypatch):
    monkeypatch.setattr(published, "explained", lambda: {("S.17", CELL): (0.2, "A known cause.")})
    result = compare(make(tmp_path, {CELL: 0.2}, names=["S.17"]))
    assert result.exit_code == 0 and "A known cause." in result.output
    result = compare(make(tmp_path, {CELL: 0.2001}, names=["S.17"]))
    assert result.exit_code == 1 and "Has moved from 0.2," in result.output


def test_an_undetermined_cell_is_listed_and_passes(tmp_path):
    folder = make(tmp_path, {CELL: 0.2}, names=["S.17"])
    edit(folder / "comparison.csv", "0.2,0.002", "0.2,0.1")
    result = compare(folder)
    assert result.exit_code == 0 and "undetermined (1):\n  Table S.17, case6" in result.output


def test_a_small_run_and_missing_tables_are_named(tmp_path):
    folder = make(tmp_path, names=[name for name in PAPER_TABLES if name != "S.9"], replicates=20)
    (folder / "tables" / "table_4.csv").unlink()
    output = compare(folder).output
    assert "Smaller than the paper's size: 20 replicates" in output
    assert "Missing tables: 4, S.9." in output


def test_two_folders(folder, tmp_path):
    near = compare("--all", folder, make(tmp_path / "near", {CELL: 0.110}, names=["S.17"]))
    assert near.exit_code == 0 and "first 0.107, second 0.110" in near.output
    assert compare(folder, make(tmp_path / "far", {CELL: 0.120}, names=["S.17"])).exit_code == 1


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("comparison.csv", "", "cannot read"),
        ("comparison.csv", "table,scenario\n", "lacks the columns"),
        ("tables/table_3.csv", "j,EQD\n0,1\n", "rows and columns of Table 3"),
        ("manifest.json", '{"format_version": 99}', "upgrade tailcut"),
    ],
)
def test_a_damaged_folder_is_not_taken_for_a_difference(folder, name, text, message):
    (folder / name).write_text(text)
    result = compare(folder)
    assert result.exit_code == 2 and message in result.output


@pytest.mark.parametrize(
    "text", ["a,b\n1,2\n", f"{','.join(Cell._fields)},value,mc_se,replicates\n{','.join(CELL)},high,1,5\n"]
)
def test_a_summary_that_is_not_ours_is_not_taken_for_a_difference(tmp_path, text):
    (tmp_path / "summary.csv").write_text(text)
    result = compare(tmp_path)
    assert result.exit_code == 2 and "summary.csv as a summary" in result.output


def test_an_empty_folder_is_refused(tmp_path):
    result = compare(tmp_path)
    assert result.exit_code == 2 and "run the workflow first" in result.output


def test_the_headline_never_shortens_the_comparison(tmp_path):
    folder = make(tmp_path)
    before = (folder / "comparison.csv").read_text()

    def merged():
        part = headline.make(batch(folder), HEADLINE, RUN, NO_RERUNS)["results/comparison.csv"]
        return merge_rows(before, to_csv(part))

    assert merged() == before
    edit(folder / "summary.csv", "22.916", "33.0")
    old, new = before.splitlines(), merged().splitlines()
    changed = [b for a, b in zip(old, new, strict=True) if a != b]
    assert len(new) == 810 and len(changed) == 1 and ",22.916,33,0.002,differs," in changed[0]


def test_the_report_gives_the_verdict_first_and_each_difference(tmp_path):
    folder = make(tmp_path, {CELL: 0.2}, names=["3", "S.17"])
    files = {f"results/{path.relative_to(folder)}": path for path in folder.rglob("*.csv")}
    page = report.make(files)[report.PAGE]
    assert "Of 42 of the 809 published cells, 41 are reproduced to the printed digit" in page[:500]
    assert "| EQD | 0.078 (0.078) | 0.200 (0.107) ✗ | 0.185 (0.185) |" in page
    assert "| S.17 | Case 6, eqd, threshold, rmse | 0.107 | 0.200 | 0.002 | Not on the list" in page
    assert "Missing tables: 2, 4" in page


def test_the_readme_gives_the_committed_counts():
    statuses = pd.read_csv(COMMITTED / "comparison.csv")["status"]
    sentence = re.search(
        r"(?s)Of its (\d+)\s+table cells.*? differ\b", (COMMITTED.parent / "README.md").read_text("utf-8")
    )[0]
    counts = statuses.value_counts()[["exact", "consistent", "erratum", "undetermined", "differs"]]
    assert [int(number) for number in re.findall(r"\d+", sentence)] == [len(statuses), *counts]


def test_a_single_small_table_is_judged_alone_and_called_small(tmp_path):
    batch = {
        "headline": {
            "scenarios": ["case1", "case2", "case3", "case4"],
            "methods": ["eqd", "wadsworth", "northrop"],
        }
    }
    build(tmp_path, only(batch, replicates=2), "results/tables/table_2.csv")
    output = compare(tmp_path).output
    judged = re.findall(r"(?m)^ +(\S+)(?: +\d+){6}$", output)
    assert {f"table_{name}" for name in judged[:-1]} == {
        path.stem for path in tmp_path.glob("results/tables/*.csv")
    }
    assert "Smaller than the paper's size: 2 replicates" in output
    assert "says little about the paper" in output
