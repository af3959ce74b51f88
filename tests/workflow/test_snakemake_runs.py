"""Small runs of the real workflow, each in a temporary folder."""

import json
import os
import re
import resource
import shutil
import signal
import subprocess
import sys
import time
from importlib.metadata import version

import pandas as pd
import pytest
from packaging.version import Version
from study_tools import ROOT, assert_same_rows, command, only, rows_in, run_here, snakemake

from tailcut.study.engine.provenance import FORMAT_VERSION

SUMMARY = "results/summary.csv"
TINY = only({"tiny": {"scenarios": ["case2"], "methods": ["eqd"]}}, replicates=4, chunk_size=2)


def chunks_in(folder):
    """When each chunk of selections was written."""
    return {path: path.stat().st_mtime_ns for path in folder.glob("results/chunks/rows/*/[0-9]*.parquet")}


@pytest.fixture(scope="module")
def expected(tmp_path_factory):
    return run_here(tmp_path_factory.mktemp("expected"), {**TINY, "chunk_size": 4})


def test_make_shows_the_tables_beside_the_print_in_about_a_screen(tmp_path):
    batch = {"scenarios": ["case2"], "methods": ["eqd"]}
    change = only({"headline": batch, "nidd": {"methods": ["eqd"]}}, replicates=3)
    folder = tmp_path / "a folder"
    line = [sys.executable, "-m", "tailcut.study.engine.console", *command(folder, change, "headline")[3:]]
    done = subprocess.run([*line, "--cores", "2"], cwd=tmp_path, capture_output=True, text=True, check=True)
    assert_same_rows(rows_in(folder), run_here(tmp_path / "here", change))
    lines = done.stdout.splitlines()
    assert len(lines) < 45 and max(map(len, lines)) < 130 and "Finished job" not in done.stderr
    assert re.search(r"Case 2 +0\.\d+ \(0\.060\)", done.stdout) and "67.10" in done.stdout
    assert "Finished job" in (tmp_path / "logs/snakemake.log").read_text()


def test_a_seventh_study_needs_no_rule_or_script(tmp_path):
    package = shutil.copytree(ROOT / "src/tailcut", tmp_path / "src/tailcut")
    (package / "study/dice").mkdir()
    shutil.copy(ROOT / "examples/dice_study.py", package / "study/dice/study.py")
    environment = {**os.environ, "PYTHONPATH": str(package.parent)}
    snakemake(tmp_path / "run", {"replicates": 400}, "dice", env=environment)
    means = pd.read_csv(tmp_path / "run/results/dice/means.csv")
    assert means["mean"].tolist() == pytest.approx([3.5, 10.5], abs=3 * means["mc_se"].max())


def test_a_dry_run_writes_nothing(tmp_path):
    (tmp_path / "results").mkdir()
    assert "dry-run" in snakemake(tmp_path, {}, "--dry-run", "headline")
    assert {path.name for path in tmp_path.iterdir()} == {"results", "change.yaml", ".snakemake"}
    assert not any((tmp_path / "results").iterdir())


def test_intervals_the_summary_and_the_manifest(tmp_path):
    batch = {"scenarios": ["case5"], "algorithms": ["alg1", "alg2"]}
    change = only({}, {"coverage": batch}, replicates=2, algorithms={"alg2": {"n_resamples": 3}})
    folder = tmp_path / "run"
    snakemake(folder, change, SUMMARY, "--config", "stream=fresh", "seed=7")
    assert_same_rows(rows_in(folder), run_here(tmp_path / "here", {**change, "stream": "fresh", "seed": 7}))
    assert {"rmse", "coverage_95", "width_ratio_80"} <= set(pd.read_csv(folder / SUMMARY)["measure"])

    manifest = json.loads((folder / "results/manifest.json").read_text())
    assert (manifest["format_version"], manifest["config"]["seed"]) == (FORMAT_VERSION, 7)
    assert manifest["packages"]["pandas"] == pd.__version__
    assert manifest["code"] == json.loads((folder / "results/last_run.json").read_text())["code"]

    (folder / "results/manifest.json").write_text(
        json.dumps({**manifest, "format_version": FORMAT_VERSION + 1})
    )
    assert "upgrade tailcut" in snakemake(folder, change, SUMMARY, succeeds=False)


def test_a_bad_value_is_refused_in_a_line_before_any_job(tmp_path):
    printed = snakemake(
        tmp_path, {}, "--config", "methods={eqd: {options: {n_bootstraps: -5}}}", succeeds=False
    )
    assert "methods.eqd.options: n_bootstraps must be" in printed and len(printed.splitlines()) < 8
    assert not (tmp_path / "results").exists()


@pytest.mark.parametrize("interruption", [signal.SIGINT, signal.SIGKILL], ids=["ctrl-c", "kill"])
def test_an_interrupted_run_is_finished_by_the_documented_command(tmp_path, expected, interruption):
    process = subprocess.Popen(
        command(tmp_path, TINY, SUMMARY),
        stderr=subprocess.DEVNULL,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    # With one core, the second script to start shows that the first chunk is finished.
    scripts = set()
    while len(scripts) < 2:
        assert process.poll() is None
        scripts |= set(tmp_path.glob(".snakemake/scripts/*simulate.py"))
        time.sleep(0.02)
    os.killpg(process.pid, interruption)
    assert process.wait() != 0
    finished = chunks_in(tmp_path)
    assert finished and not (tmp_path / SUMMARY).exists()

    if interruption == signal.SIGKILL:
        snakemake(tmp_path, TINY, SUMMARY, "--unlock")
    snakemake(tmp_path, TINY, SUMMARY)
    assert min(finished.items(), key=lambda item: item[1]) in chunks_in(tmp_path).items()
    assert_same_rows(rows_in(tmp_path), expected)


def test_a_full_disk_leaves_no_part_of_a_file(tmp_path):
    def allow_small_files_only():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))

    many = only({"tiny": {"scenarios": ["case5"], "methods": ["quantile"]}}, replicates=4000, chunk_size=4000)
    run_here(tmp_path / "compiled", many | {"replicates": 1})
    tmp_path = tmp_path / "run"
    printed = snakemake(tmp_path, many, SUMMARY, succeeds=False, preexec_fn=allow_small_files_only)
    assert "File too large" in printed
    assert not list(tmp_path.rglob("*.parquet"))


def test_exit_0_rests_neither_on_file_times_nor_on_snakemakes_records(tmp_path, expected):
    fewer = {**TINY, "replicates": 2}
    snakemake(tmp_path, fewer, SUMMARY)
    summary_of_two, first = (tmp_path / SUMMARY).read_text(), chunks_in(tmp_path)
    assert "Nothing to be done" in snakemake(tmp_path, fewer, SUMMARY)

    # The scripts are newer than the chunk, as after a pull, and the old summary is newer than anything.
    (chunk,) = first
    os.utime(chunk, (1, 1))
    os.utime(tmp_path / SUMMARY, (2**32, 2**32))
    snakemake(tmp_path, TINY, SUMMARY)
    assert_same_rows(rows_in(tmp_path), expected)
    assert chunk.stat().st_mtime == 1

    # Going back needs no simulation.
    before = chunks_in(tmp_path)
    shutil.rmtree(tmp_path / ".snakemake")
    snakemake(tmp_path, fewer, "summary")
    assert ((tmp_path / SUMMARY).read_text(), chunks_in(tmp_path)) == (summary_of_two, before)
    assert "No rule to produce" in snakemake(tmp_path, {}, "results/summaries/tiny.csv", succeeds=False)


@pytest.mark.skipif(Version(version("snakemake")) < Version("9.27"), reason="its linter has other rules")
def test_lint_gives_only_the_documented_remarks(tmp_path):
    printed = snakemake(tmp_path, {}, "--lint", succeeds=False)
    remarks = set(re.findall(r"^ +\* (.*?)\.?:$", printed, flags=re.MULTILINE))
    page = (ROOT / "docs" / "workflow.md").read_text()
    assert remarks
    assert [remark for remark in remarks if f'"{remark}"' not in page] == []
