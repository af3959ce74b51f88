"""Running a small bench in this process."""

from contextlib import chdir
from functools import cache
from pathlib import Path

import yaml

from tailcut.study.beyond import applications, intervals, selections
from tailcut.study.beyond.outputs import make_tables
from tailcut.study.beyond.plan import STAGES, Bench
from tailcut.study.chunks import write_rows

ROOT = Path(__file__).parents[2]
RUNNERS = dict(zip(STAGES, (selections.select, intervals.bootstrap, applications.apply), strict=True))
SMALL = {
    "replicates": 6,
    "designs": [{"n": 300, "grids": ["50(5)95"]}],
    "distributions": ["lognormal"],
    "methods": [],
    "intervals": {
        "replicates": 2,
        "n": 300,
        "distributions": [],
        "methods": [],
        "other_grids": None,
        "n_resamples": 4,
        "n_simulations": 10,
    },
    "applications": {"series": []},
}


def merged(base, change):
    if not (isinstance(base, dict) and isinstance(change, dict)):
        return change
    return {**base, **{key: merged(base.get(key), value) for key, value in change.items()}}


@cache
def shipped():
    """The config of the full bench."""
    return yaml.safe_load((ROOT / "config.yaml").read_text())["beyond"]


def small_bench(**change):
    return Bench(merged(merged(shipped(), SMALL), change), 0, [ROOT])


def run(bench, folder):
    """Run every job, and make the tables."""
    with chdir(folder):
        for stage, runner in RUNNERS.items():
            for path in bench.files(stage):
                write_rows(runner(bench.jobs[path]), path)
        return make_tables({stage: bench.files(stage) for stage in STAGES}, bench.summary)
