"""Times `tailcut estimate` on NetCDF grids of 30 years of daily rain, and measures its peak memory.

The target is 10,000 cells in 3 minutes on two cores, under 1 GB, with memory that does not grow with the
grid. With no arguments it runs 2,500 and 10,000 cells, which needs 0.5 GB of disk and an idle machine.
"""

import argparse
import contextlib
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import netCDF4
import numpy as np
import psutil
from timing import machine

import tailcut

DAYS, ROW = 10_957, 50


def rain(rng: np.random.Generator, *shape: int) -> np.ndarray:
    """Six days in ten are dry."""
    return (rng.gamma(0.8, 8, shape) * (rng.random(shape) < 0.4)).astype(np.float32)


def write_grid(path: Path, n_cells: int) -> None:
    """A year at a time, with time as the first dimension, as models write it."""
    rng, sizes = np.random.default_rng(1), {"time": DAYS, "lat": n_cells // ROW, "lon": ROW}
    with netCDF4.Dataset(path, "w") as file:
        for name, size in sizes.items():
            file.createDimension(name, size)
            file.createVariable(name, "f8", [name])[:] = np.arange(size)
        file["time"].units = "days since 1991-01-01"
        values = file.createVariable("pr", "f4", list(sizes))
        for start in range(0, DAYS, 365):
            values[start : start + 365] = rain(rng, min(365, DAYS - start), sizes["lat"], ROW)


def measure(path: Path, jobs: int) -> tuple[float, float, float]:
    """Wall seconds, CPU seconds, and the peak of the resident memory of all the processes together, in MB."""
    command = [sys.executable, "-m", "tailcut", "estimate", path, "--periods", "50", "--jobs", str(jobs)]
    before, started, peak = os.times(), time.perf_counter(), 0
    process = psutil.Popen([*command, "--output", path.with_name("levels.nc")], stdout=subprocess.DEVNULL)
    while process.poll() is None:
        with contextlib.suppress(psutil.NoSuchProcess):
            family = [process, *process.children(recursive=True)]
            peak = max(peak, sum(member.memory_info().rss for member in family))
        time.sleep(0.2)
    if process.returncode:
        sys.exit("the command failed: its error is above")
    after = os.times()
    cpu = after.children_user + after.children_system - before.children_user - before.children_system
    return time.perf_counter() - started, cpu, peak / 1e6


def bare_fit() -> float:
    """The CPU seconds of `fit_tail` and one level for one cell. Its first call compiles, and is left out."""
    times = []
    for series in rain(np.random.default_rng(2), 21, DAYS).astype(np.float64):
        started = time.process_time()
        tailcut.fit_tail(series).return_levels(50, years=30)
        times.append(time.process_time() - started)
    return float(np.median(times[1:]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cells", nargs="*", type=int, default=[2_500, 10_000], help=f"multiples of {ROW}")
    parser.add_argument("--jobs", type=int, default=2)
    arguments, baseline = parser.parse_args(), bare_fit()
    print(f"{machine()}. A bare fit takes {1000 * baseline:.1f} ms.\n")
    print("| cells | wall time | CPU time | CPU over the bare fits' | peak memory |\n|---|---|---|---|---|")
    for n_cells in arguments.cells:
        with tempfile.TemporaryDirectory() as folder:
            write_grid(path := Path(folder) / "rain.nc", n_cells)
            wall, cpu, memory = measure(path, arguments.jobs)
        ratio = cpu / (n_cells * baseline)
        print(f"| {n_cells:,} | {wall:.0f} s | {cpu:.1f} s | {ratio:.2f} | {memory:.0f} MB |", flush=True)


if __name__ == "__main__":
    main()
