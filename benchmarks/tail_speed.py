"""The speed of `fit_tail`, its cost on a million values, and how far its limits move with the seed.

    python benchmarks/tail_speed.py [CHECKOUT]

The baseline is Algorithm 2 at its defaults, of the version of tailcut in CHECKOUT, or else of this one.
"""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
from scipy import stats

import tailcut

TIMED = """
import resource, time, numpy as np, tailcut
x, p = np.random.default_rng(1).lognormal(size={n}), np.array([1, 0.1, 0.01]) / {n}
work = lambda x, **quick: {work}
work(x[:1000], n_resamples=2)
start = time.process_time()
for _ in range({repeats}):
    work(x)
print((time.process_time() - start) / {repeats}, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024)
"""
OURS = "tailcut.fit_tail(x).return_levels(probabilities=p)"
ALGORITHM_2 = "tailcut.return_levels(x, probabilities=p, **quick)"
LAWS = [stats.norm(), stats.expon(), stats.lognorm(1), stats.t(4), stats.beta(2, 4), stats.halfcauchy()]


def timed(work, n, repeats, root=Path(__file__).parents[1]):
    """CPU seconds for one call after compiling, and the peak megabytes of the whole process, on Linux."""
    command = [sys.executable, "-c", TIMED.format(work=work, n=n, repeats=repeats)]
    environment = os.environ | {"PYTHONPATH": str(Path(root) / "src")}
    return [float(word) for word in subprocess.check_output(command, env=environment).split()]


def seed_spread(x):
    """The coefficient of variation of each limit at 1/10n, over 20 seeds."""
    fits = (tailcut.fit_tail(x, rng=seed) for seed in range(20))
    return stats.variation(
        [fit.return_levels(probabilities=1e-4).loc[0, ["lower", "upper"]] for fit in fits], ddof=1
    )


if __name__ == "__main__":
    ours, baseline = timed(OURS, 1000, 100)[0], timed(ALGORITHM_2, 1000, 2, *sys.argv[1:])[0]
    print(f"n = 1,000: {1000 * ours:.1f} ms, {baseline / ours:.0f} times as fast as Algorithm 2")
    print("A million values: {:.2f} s, {:.0f} MB".format(*timed(OURS, 10**6, 2)))
    spreads = [seed_spread(law.rvs(1000, seed)) for law in LAWS for seed in range(4)]
    print(f"Lower and upper limit over seeds: median {np.median(spreads, 0)}, most {np.max(spreads, 0)}")
