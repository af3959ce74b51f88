"""The benchmarks measure under the conditions that they name."""

import subprocess
import sys
from pathlib import Path

BENCHMARKS = Path(__file__).parents[1] / "benchmarks"


def test_keeping_to_avx2_leaves_disabled_what_was_disabled():
    program = """
import os, numpy, timing
os.environ["NPY_DISABLE_CPU_FEATURES"] = "AVX512_SPR FMA4"
timing.keep_to_avx2()
print(os.environ["NPY_DISABLE_CPU_FEATURES"])
"""
    command = [sys.executable, "-c", program]
    done = subprocess.run(command, cwd=BENCHMARKS, capture_output=True, text=True, check=True)
    assert {"AVX512_SPR", "FMA4"} <= set(done.stdout.split())
