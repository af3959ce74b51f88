"""Timing two or more pieces of work in turn, so that a busy machine slows them alike."""

import platform
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable, Mapping
from pathlib import Path

import numpy as np

Timer = Callable[[], float]


def timer(work: Callable[[], object], clock: Timer = time.process_time, at_least: float = 0.3) -> Timer:
    """Seconds for one call of `work`, as the mean of enough calls. It is run once first, to compile."""
    work()

    def measure() -> float:
        calls, start = 0, clock()
        while (spent := clock() - start) < at_least:
            work()
            calls += 1
        return spent / calls

    return measure


def r_timer(x: np.ndarray) -> Timer:
    """The CPU seconds that baseline.R reports for its EQD on this sample, without R's start-up."""

    def measure() -> float:
        with tempfile.TemporaryDirectory() as folder:
            np.savetxt(values := Path(folder, "values.txt"), x, "%.17g")
            command = ["Rscript", str(Path(__file__).with_name("baseline.R")), str(values), "1"]
            return float(subprocess.run(command, capture_output=True, check=True).stdout.split()[1])

    return measure


def in_turn(timers: Mapping[str, Timer], n_rounds: int = 7) -> dict[str, float]:
    """Each timer's median over the rounds. Ratios near 1 need many, on a shared host."""
    rounds = [{name: measure() for name, measure in timers.items()} for _ in range(n_rounds)]
    return {name: statistics.median(times[name] for times in rounds) for name in timers}


def duration(seconds: float) -> str:
    """Three digits, in a fitting unit."""
    for unit, size in (("s", 1), ("ms", 1e-3), ("µs", 1e-6)):
        if seconds >= size:
            return f"{seconds / size:.3g} {unit}"
    return f"{seconds / 1e-9:.3g} ns"


def machine() -> str:
    """The CPU and the versions that the times depend on."""
    import llvmlite.binding
    import numba

    cpu = llvmlite.binding.get_host_cpu_name()
    return f"CPU {cpu} ({platform.machine()}), Python {platform.python_version()}, Numba {numba.__version__}"
