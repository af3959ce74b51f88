"""What 50 and 500 cores would make of the main paper, from the times of a finished local run.

Usage: cluster_estimate.py FOLDER. The jobs of profiles/slurm are laid out on the cores, longest first, each
with the CPU time that its replicates took in FOLDER. Nothing waits in a queue.
"""

import heapq
import json
import sys
from pathlib import Path

import pandas as pd
import yaml
from tailcut.study.chunks import replicates_of
from tailcut.study.logs import read_usage
from tailcut.study.plan import Plan

PROFILE = Path(__file__).parents[1] / "profiles" / "slurm" / "config.yaml"
START_SECONDS = 10  # a job reads the Snakefile twice, then starts its script
NOTICE_SECONDS = 40  # the plugin's wait between two looks at the queue
SUBMITTED = ("simulate", "select", "bootstrap")
CELL = ["scenario", "grid", "method"]


def job_seconds(plan: Plan, folder: Path) -> dict[str, float]:
    paths = [*folder.glob("results/selections/*.parquet"), *folder.glob("results/intervals/*.parquet")]
    rows = pd.concat(pd.read_parquet(path, columns=[*CELL, "replicate", "seconds"]) for path in paths)
    spent = rows.groupby([*CELL, "replicate"])["seconds"].first().to_dict()
    return {
        path: sum(
            spent[*cell, job.task["method"], replicate]
            for cell in job.task.get("cells", [])
            for replicate in replicates_of(job.task["chunk"])
        )
        for path, job in plan.jobs.items()
    }


def wall_seconds(plan: Plan, seconds: dict[str, float], cores: int) -> float:
    free, noticed = [0.0] * cores, {}
    while len(noticed) < len(seconds):
        needs = {path: job.samples + job.selections for path, job in plan.jobs.items() if path not in noticed}
        ready = [path for path, inputs in needs.items() if all(name in noticed for name in inputs)]
        for path in sorted(ready, key=seconds.get, reverse=True):
            start = max([heapq.heappop(free), *(noticed[name] for name in needs[path])])
            heapq.heappush(free, end := start + START_SECONDS + seconds[path])
            noticed[path] = end + NOTICE_SECONDS
    return max(noticed.values())


if __name__ == "__main__":
    folder, profile = Path(sys.argv[1]), yaml.safe_load(PROFILE.read_text())
    sizes = {key: int(value) for key, value in (entry.split("=") for entry in profile["config"])}
    plan = Plan({**json.loads((folder / "results" / "manifest.json").read_text())["config"], **sizes})
    seconds = job_seconds(plan, folder)
    rest = [job for job in read_usage(folder / "logs") if job["rule"] not in SUBMITTED]
    after = sum(job["startup_cpu_seconds"] + job["cpu_seconds"] for job in rest) / profile["local-cores"]
    print(f"{len(seconds)} jobs: {sum(seconds.values()):.0f} s in all, {max(seconds.values()):.0f} s at most")
    print(f"summaries, tables and figures: {after:.0f} s")
    for cores in (50, 500):
        print(f"{cores} cores: {(wall_seconds(plan, seconds, cores) + after) / 60:.1f} minutes")
