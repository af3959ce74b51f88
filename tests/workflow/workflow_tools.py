"""Running the workflow in tests: through Snakemake, or job by job in this process."""

import copy
import subprocess
import sys
from contextlib import chdir
from functools import cache
from pathlib import Path

import pandas as pd
import yaml

from tailcut.study.config import checked_config
from tailcut.study.intervals import bootstrap
from tailcut.study.plan import Plan
from tailcut.study.samples import simulate
from tailcut.study.selection import select
from tailcut.study.summary import summarise

ROOT = Path(__file__).parents[2]


@cache
def _defaults():
    return yaml.safe_load((ROOT / "config.yaml").read_text())


def _merged(base, change):
    if not (isinstance(base, dict) and isinstance(change, dict)):
        return change
    return {**base, **{key: _merged(base.get(key), value) for key, value in change.items()}}


def load_config(**change):
    """The checked config, with a change merged in as Snakemake merges it."""
    return checked_config(_merged(copy.deepcopy(_defaults()), change), ROOT / "workflow" / "schemas")


def only(selections, intervals=None, **change):
    """A change to the config that leaves just these batches."""
    return {
        "selections": {**dict.fromkeys(_defaults()["selections"]), **selections},
        "intervals": {**dict.fromkeys(_defaults()["intervals"]), **(intervals or {})},
        **change,
    }


def run_here(folder, change):
    """Run each job of the plan in this process. Returns the rows of each batch."""
    plan = Plan(load_config(**change))
    stages = {"samples": None, "select": select, "intervals": bootstrap}

    def make(path):
        job = plan.jobs[path]
        if not Path(path).exists():
            for needed in (*job.samples, *job.selections):
                make(needed)
            stage = stages[path.split("/")[2]]
            stage(job.task, job.selections, path) if stage else simulate(job.task, path)

    folder.mkdir(exist_ok=True)
    with chdir(folder):
        for path in plan.jobs:
            make(path)
        for name, task in plan.batches.items():
            summarise(task, f"results/{task['kind']}/{name}.parquet", f"results/summaries/{name}.csv")
    return rows_in(folder)


def rows_in(folder):
    """The rows of each batch in a run's folder, without their times."""
    paths = [*folder.glob("results/selections/*.parquet"), *folder.glob("results/intervals/*.parquet")]
    return {path.stem: pd.read_parquet(path).drop(columns="seconds") for path in paths}


def assert_same_rows(first, second):
    assert first and first.keys() == second.keys()
    for name, rows in first.items():
        pd.testing.assert_frame_equal(rows, second[name], check_exact=True)


def command(folder, change, *arguments):
    """Snakemake's command line for a run in this folder."""
    folder.mkdir(exist_ok=True)
    (folder / "change.yaml").write_text(yaml.safe_dump(change))
    place = ["--snakefile", ROOT / "Snakefile", "--directory", folder, "--configfile", folder / "change.yaml"]
    return [sys.executable, "-m", "snakemake", *map(str, place), "--cores", "1", *arguments]


def snakemake(folder, change, *arguments, succeeds=True, **options):
    """Run Snakemake, and return all that it printed."""
    done = subprocess.run(
        command(folder, change, *arguments),
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        **options,
    )
    assert (done.returncode == 0) == succeeds, done.stdout
    return done.stdout
