"""Timing two or more pieces of work in turn, so that a busy machine slows them alike."""

import json
import os
import platform
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).parent

Timer = Callable[[], float]


class Seconds(NamedTuple):
    """What a piece of work took."""

    cpu: float
    wall: float


class Version:
    """A checkout of tailcut, which runs in processes of its own."""

    def __init__(self, root: Path) -> None:
        self.root = root
        self.environment = os.environ | {"PYTHONPATH": str(root.resolve() / "src")}

    @cached_property
    def _worker(self) -> subprocess.Popen:
        command, pipe = [sys.executable, str(HERE / "worker.py")], subprocess.PIPE
        return subprocess.Popen(command, env=self.environment, stdin=pipe, stdout=pipe, text=True)

    def start(self, work: str, sample: Path, **options: object) -> None:
        """Begin a function of worker.py."""
        print(json.dumps([work, str(sample), options]), file=self._worker.stdin, flush=True)

    def finish(self) -> Seconds:
        """Wait for the work that was begun."""
        answer = self._worker.stdout.readline()
        if not answer:
            sys.exit(f"the work failed in {self.root}: its error is above")
        return Seconds(*map(float, answer.split()))

    def timer(self, work: str, sample: Path, clock: str = "cpu", **options: object) -> Timer:
        """Seconds for one call of a function of worker.py. It is run once first, to compile."""

        def measure() -> float:
            self.start(work, sample, **options)
            return getattr(self.finish(), clock)

        measure()
        return measure

    def cold(self, command: Sequence[str]) -> Seconds:
        """A command in the checkout's folder, as on a new machine: with no compiled kernels."""
        with tempfile.TemporaryDirectory() as cache:
            before, started = os.times(), time.perf_counter()
            environment = self.environment | {"NUMBA_CACHE_DIR": cache}
            done = subprocess.run(command, cwd=self.root, env=environment, capture_output=True, text=True)
            after, wall = os.times(), time.perf_counter() - started
        if done.returncode:
            sys.exit(f"{' '.join(command)} failed in {self.root}:\n{done.stderr[-2000:]}")
        cpu = after.children_user + after.children_system - before.children_user - before.children_system
        return Seconds(cpu, wall)


def r_timer(sample: Path) -> Timer:
    """The CPU seconds that baseline.R reports for its EQD on this sample, without R's start-up."""
    command = ["Rscript", str(HERE / "baseline.R"), str(sample), "1"]
    return lambda: float(subprocess.run(command, capture_output=True, check=True).stdout.split()[1])


def in_turn(timers: Sequence[Timer], n_rounds: int) -> list[float]:
    """Each timer's median over the rounds."""
    rounds = [[measure() for measure in timers] for _ in range(n_rounds)]
    return [statistics.median(times) for times in zip(*rounds, strict=True)]


def duration(seconds: float) -> str:
    """Three digits or more, in a fitting unit."""
    if seconds >= 999.5:
        return f"{seconds:,.0f} s"
    for unit, size in (("s", 1), ("ms", 1e-3), ("µs", 1e-6)):
        if seconds >= size:
            return f"{seconds / size:.3g} {unit}"
    return f"{seconds / 1e-9:.3g} ns"


def vector_set() -> str:
    """The widest vector instructions that the kernels use, of the two that the targets name."""
    from tailcut.kernels.cache import cpu_features

    features = cpu_features()
    return "AVX-512" if "+avx512f" in features else "AVX2" if "+avx2" in features else "no AVX2"


def keep_to_avx2() -> None:
    """Have the processes that this one starts do without AVX-512, in the kernels and in NumPy."""
    import llvmlite.binding
    import numba
    import numpy as np

    found = np.show_config(mode="dicts")["SIMD Extensions"]["found"]
    # NumPy does not list what the environment has already disabled.
    disabled = os.environ.get("NPY_DISABLE_CPU_FEATURES", "").split()
    disabled += [name for name in found if re.search("512|V4", name)]
    os.environ["NPY_DISABLE_CPU_FEATURES"] = " ".join(disabled)
    features = llvmlite.binding.get_host_cpu_features().flatten()
    os.environ["NUMBA_CPU_FEATURES"] = re.sub(r"\+(avx512|avx10|evex512)", r"-\1", features)
    numba.config.reload_config()


def machine() -> str:
    """The CPU and the versions that the times depend on."""
    import llvmlite.binding
    import numba

    cpu = llvmlite.binding.get_host_cpu_name()
    return f"CPU {cpu} ({vector_set()}), Python {platform.python_version()}, Numba {numba.__version__}"
