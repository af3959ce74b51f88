"""Start-up, growth with the sample's size, and the use of vector instructions."""

import json
import os
import re
import subprocess
import sys
import tempfile
import time
import tracemalloc
from functools import partial

from timing import duration, in_turn, timer

import tailcut
from tailcut.study.engine.cases import SCENARIOS


def cold_start() -> None:
    """In a new process with an empty cache: the time to compile, and the machine code that came of it."""
    start = time.perf_counter()
    x = tailcut.datasets.nidd()
    tailcut.select_threshold(x)
    found = {"first": time.perf_counter() - start}
    tailcut.return_levels(x, years=35, n_resamples=1)
    found["levels"] = time.perf_counter() - start

    from tailcut.kernels import discrepancy, likelihood, parametric, series, twister

    loops = {
        "random words": twister.refill,
        "Newton's sums": likelihood.climb,
        "series terms": series.body_terms,
        "single-precision quantiles": discrepancy.single_sum,
        "double-precision quantiles": discrepancy.exact_discrepancy,
        "simulated excesses": parametric.refit_simulations,
    }
    found["vectors"] = {name: packed_arithmetic(loop) for name, loop in loops.items()}
    print(json.dumps(found))


def packed_arithmetic(function) -> str:
    """How many instructions of the function itself do arithmetic on its widest vectors."""
    code = function.inspect_asm(function.signatures[0]).split(".Lfunc_end")[0]
    operation = r"^\s*v?(?:f?(?:n?m(?:add|sub)\d*|add|mul|div)p[sd]|pxor|pternlog|fmla|fmul|fadd|eor)\w*\s.*"
    lines = re.findall(operation, code, re.MULTILINE)
    for register, bits in (("zmm", 512), ("ymm", 256), ("xmm", 128), (r"\.(4s|2d|16b)", 128)):
        if count := sum(bool(re.search(register, line)) for line in lines):
            return f"{count} on {bits} bits"
    return "NONE"


def start_up() -> None:
    with tempfile.TemporaryDirectory() as folder:
        run = partial(
            subprocess.run, env=os.environ | {"NUMBA_CACHE_DIR": folder}, check=True, capture_output=True
        )
        cold = json.loads(run([sys.executable, __file__, "cold"]).stdout)
        first_call = "import tailcut; tailcut.select_threshold(tailcut.datasets.nidd())"
        codes = {"`import tailcut`": "import tailcut", "first `select_threshold`, from the cache": first_call}
        warm = in_turn(
            {k: timer(partial(run, [sys.executable, "-c", v]), time.perf_counter) for k, v in codes.items()}
        )
    warm["first `select_threshold`, compiling"] = cold["first"]
    warm["first `return_levels`, compiling"] = cold["levels"]
    print("\n| a new process | wall time |\n|---|---|")
    for name, seconds in warm.items():
        print(f"| {name} | {duration(seconds)} |")
    print("\n| loop | vector instructions |\n|---|---|")
    for name, count in cold["vectors"].items():
        print(f"| {name} | {count} |")


def growth() -> None:
    samples = {n: SCENARIOS["case1"].resized(n).sample(tailcut.RStream(1)) for n in (1200, 12_000, 120_000)}
    times = in_turn({str(n): timer(partial(tailcut.select_threshold, x)) for n, x in samples.items()})
    print("\n| n | EQD | for each value | peak memory, in samples |\n|---|---|---|---|")
    for n, x in samples.items():
        tracemalloc.start()
        tailcut.select_threshold(x)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        print(
            f"| {n:,} | {duration(times[str(n)])} | {duration(times[str(n)] / n)} | {peak / x.nbytes:.1f} |"
        )


def main() -> None:
    growth()
    start_up()


if __name__ == "__main__":
    cold_start() if sys.argv[1:] == ["cold"] else main()
