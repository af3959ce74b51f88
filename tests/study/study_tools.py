"""Running the workflow in tests: through Snakemake, or job by job in this process."""

import copy
import subprocess
import sys
from contextlib import chdir
from functools import cache
from pathlib import Path

import pandas as pd
import yaml

from tailcut.study.engine import jobs, views
from tailcut.study.engine.config import checked_config
from tailcut.study.engine.declaration import Context
from tailcut.study.engine.plan import Plan, declared_studies

ROOT = Path(__file__).parents[2]


@cache
def _defaults():
    return yaml.safe_load((ROOT / "config.yaml").read_text())


def merged(base, change):
    if not (isinstance(base, dict) and isinstance(change, dict)):
        return change
    return {**base, **{key: merged(base.get(key), value) for key, value in change.items()}}


def load_config(**change):
    """The checked config, with a change merged in as Snakemake merges it. It downloads nothing."""
    offline = {"northrop": {"waves": {"url": None}}} if "url" in _defaults()["northrop"]["waves"] else {}
    config = merged(merged(copy.deepcopy(_defaults()), offline), change)
    return checked_config(config, ROOT / "workflow" / "schemas")


def context_of(**change):
    return Context(load_config(**change), _defaults(), [Path.cwd(), ROOT / "examples", ROOT])


def plan_of(**change):
    return Plan(declared_studies(context_of(**change)))


def only(selections, intervals=None, **change):
    """A change to the config that leaves just these batches."""
    return {
        "selections": {**dict.fromkeys(_defaults()["selections"]), **selections},
        "intervals": {**dict.fromkeys(_defaults()["intervals"]), **(intervals or {})},
        **change,
    }


def build(folder, change, *targets):
    """Make these targets in this process, job by job as Snakemake would. Returns what they say."""
    folder.mkdir(exist_ok=True)
    with chdir(folder):
        plan = plan_of(**change)

        def make(path):
            if Path(path).exists():
                return
            name = path.split("/")[3].rpartition("-")[0]
            if path.endswith(".parquet"):
                return jobs.simulate(plan.simulation(name, path).task, path)
            task, inputs = plan.summary(name, path)
            for needed in inputs:
                make(needed)
            jobs.summarise(task, path)

        said = ""
        for task, inputs in map(plan.publication, targets):
            for needed in inputs:
                make(needed)
            said += views.publish(task)
    return said


def run_here(folder, change):
    """The rows of each batch of the main study."""
    build(folder, change, "results/summary.csv")
    return rows_in(folder)


def rows_in(folder):
    """The rows of each batch in a run's folder, without their times."""
    paths = [*folder.glob("results/selections/*.parquet"), *folder.glob("results/intervals/*.parquet")]
    return {path.stem: pd.read_parquet(path).drop(columns="seconds") for path in paths}


def assert_same_rows(first, second, exact=True):
    assert first and first.keys() == second.keys()
    for name, rows in first.items():
        pd.testing.assert_frame_equal(rows, second[name], check_exact=exact)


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
