"""Times pieces of work in the version of tailcut on PYTHONPATH, so that speed.py can take two in turn.

Each line of input is a JSON list: the name of a function below, a file with a sample, and its keywords. The
answer is a line with the CPU seconds and the wall seconds of one call.
"""

import json
import sys
import time
import warnings

import numpy as np

import tailcut


def select(x: np.ndarray, method: str = "eqd", diagnostics: bool = False) -> None:
    choice = tailcut.select_threshold(x, method, rng=STREAM)
    if diagnostics:
        choice.diagnostics  # noqa: B018


def levels(x: np.ndarray, **options: int) -> None:
    tailcut.return_levels(x, probabilities=[1e-3, 1e-4, 1e-5], **options)


def tail(x: np.ndarray) -> None:
    tailcut.fit_tail(x).return_levels(probabilities=[1e-3, 1e-4, 1e-5])


def fit(x: np.ndarray) -> None:
    tailcut.fit_gpd(x, 0)


def scipy_fit(x: np.ndarray) -> None:
    from scipy.stats import genpareto

    genpareto.fit(x, floc=0)


STREAM = tailcut.RStream(1)
WORK = {work.__name__: work for work in (select, levels, tail, fit, scipy_fit)}
AT_LEAST = 0.15  # CPU seconds for one answer

if __name__ == "__main__":
    warnings.simplefilter("ignore", tailcut.TailcutWarning)
    for line in sys.stdin:
        name, path, options = json.loads(line)
        x, calls = np.loadtxt(path), 0
        cpu, wall = time.process_time(), time.perf_counter()
        while time.process_time() - cpu < AT_LEAST:
            WORK[name](x, **options)
            calls += 1
        print((time.process_time() - cpu) / calls, (time.perf_counter() - wall) / calls, flush=True)
