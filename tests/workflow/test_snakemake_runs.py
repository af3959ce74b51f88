"""Small runs of the real workflow, each in a temporary folder."""

import json
import os
import re
import resource
import shutil
import signal
import subprocess
import time
from importlib.metadata import version

import pandas as pd
import pytest
from packaging.version import Version
from workflow_tools import ROOT, assert_same_rows, command, only, rows_in, run_here, snakemake

from tailcut.study.manifest import FORMAT_VERSION

SUMMARY = "results/summary.csv"
TINY = only({"tiny": {"scenarios": ["case2"], "methods": ["eqd"]}}, replicates=4, chunk_size=2)


def chunks_in(folder):
    """When each chunk of selections was written."""
    return {path: path.stat().st_mtime_ns for path in folder.glob("results/chunks/select/*/*/[0-9]*.parquet")}


@pytest.fixture(scope="module")
def expected(tmp_path_factory):
    return run_here(tmp_path_factory.mktemp("expected"), {**TINY, "chunk_size": 4})


def test_the_headline_on_two_cores(tmp_path):
    batch = {"scenarios": ["case2"], "methods": ["eqd", "wadsworth"]}
    change = only({"headline": batch, "nidd": {"methods": ["eqd"]}}, replicates=3)
    folder = tmp_path / "a folder"
    snakemake(folder, change, "--cores", "2", "headline")
    assert_same_rows(rows_in(folder), run_here(tmp_path / "here", change))
    assert "67.10" in (folder / "results/tables/table_7.md").read_text()
    assert (folder / "results/tables/table_2.csv").is_file()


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


def test_a_misspelt_method_is_refused_before_any_job(tmp_path):
    printed = snakemake(tmp_path, {}, "--config", "selections={headline: {methods: [eqdd]}}", succeeds=False)
    assert "unknown method 'eqdd' (did you mean 'eqd'?)" in printed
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
        scripts |= set(tmp_path.glob(".snakemake/scripts/*select_thresholds.py"))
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
        resource.setrlimit(resource.RLIMIT_FSIZE, (1_000_000, 1_000_000))

    printed = snakemake(tmp_path, TINY, SUMMARY, succeeds=False, preexec_fn=allow_small_files_only)
    assert "File too large" in printed
    assert not list(tmp_path.rglob("*.parquet"))


def test_damaged_and_stale_chunks_never_enter_the_summary(tmp_path, expected):
    fewer = {**TINY, "replicates": 2}
    snakemake(tmp_path, fewer, SUMMARY)
    summary_of_two, first = (tmp_path / SUMMARY).read_text(), chunks_in(tmp_path)

    # Raising the replicates keeps the full chunk, and so meets the damage done to it.
    (chunk,) = first
    whole = chunk.read_bytes()
    chunk.write_bytes(whole[:-100])
    assert f"{chunk.relative_to(tmp_path)} is truncated" in snakemake(tmp_path, TINY, SUMMARY, succeeds=False)
    chunk.unlink()
    (second,) = chunks_in(tmp_path).items()
    snakemake(tmp_path, TINY, SUMMARY)
    assert second in chunks_in(tmp_path).items()
    assert_same_rows(rows_in(tmp_path), expected)

    # Going back needs no selection, and is noticed even without Snakemake's records.
    before = chunks_in(tmp_path)
    shutil.rmtree(tmp_path / ".snakemake")
    snakemake(tmp_path, fewer, SUMMARY)
    assert (tmp_path / SUMMARY).read_text() == summary_of_two
    assert chunks_in(tmp_path) == before


@pytest.mark.skipif(Version(version("snakemake")) < Version("9.27"), reason="its linter has other rules")
def test_lint_gives_only_the_documented_remarks(tmp_path):
    printed = snakemake(tmp_path, {}, "--lint", succeeds=False)
    remarks = set(re.findall(r"^ +\* (.*?)\.?:$", printed, flags=re.MULTILINE))
    page = (ROOT / "docs" / "workflow.md").read_text()
    assert remarks
    assert [remark for remark in remarks if f'"{remark}"' not in page] == []
