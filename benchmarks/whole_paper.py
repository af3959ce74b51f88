"""Runs the whole paper in an empty folder, and prints its time rule by rule: `make benchmark-paper`.

Usage: whole_paper.py [FOLDER]. Without a folder the results are thrown away.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pandas as pd
from timing import machine

from tailcut.study.engine.jobs import USAGE

ROOT = Path(__file__).parents[1]
RECORD = ROOT / "logs" / "benchmark-paper.json"


def read_usage(folder: Path) -> list[dict]:
    """The last line of each finished job's log."""
    lines = (line for path in folder.rglob("*.log") for line in path.read_text().splitlines()[-1:])
    return [json.loads(line.removeprefix(USAGE)) for line in lines if line.startswith(USAGE)]


def measure(folder: Path) -> None:
    if folder.exists() and any(folder.iterdir()):
        sys.exit(f"{folder} is not empty, so some jobs might not run")
    started = time.perf_counter()
    command = [
        "snakemake",
        "--snakefile",
        str(ROOT / "Snakefile"),
        "--directory",
        str(folder),
        "--cores",
        "all",
    ]
    subprocess.run([sys.executable, "-m", *command], check=True)
    wall, total = time.perf_counter() - started, os.times().children_user + os.times().children_system
    usage = pd.DataFrame(read_usage(folder / "logs"))
    jobs = usage.groupby("rule")
    # All that is not a job's own work is overhead: Snakemake, and each job's start and imports.
    overhead = total - jobs["cpu_seconds"].sum().sum()
    print(f"\n{machine()}, {os.cpu_count()} cores: {wall / 60:.1f} minutes\n")
    print("| rule | jobs | CPU seconds | longest job | peak MB |\n|---|---|---|---|---|")
    for rule, rows in sorted(jobs, key=lambda pair: -pair[1]["cpu_seconds"].sum()):
        seconds, peak = rows["cpu_seconds"], rows["peak_mb"].max()
        print(f"| `{rule}` | {len(rows)} | {seconds.sum():,.0f} | {seconds.max():,.0f} | {peak:,} |")
    print(f"| overhead | | {overhead:,.0f} | | |\n| total | {jobs.size().sum()} | {total:,.0f} | | |")
    RECORD.parent.mkdir(exist_ok=True)
    RECORD.write_text(json.dumps({"total": total, "overhead": overhead, "wall": wall}))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        measure(Path(sys.argv[1] if len(sys.argv) > 1 else scratch))
