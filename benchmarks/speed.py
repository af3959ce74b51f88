"""Prints the tables of docs/performance.md. Run it on an otherwise idle machine: `make benchmark`."""

import json
import shutil
import time
import warnings
from collections.abc import Iterator
from functools import partial
from multiprocessing import Pool

import numpy as np
import resources
from scipy.stats import genpareto
from timing import Timer, duration, in_turn, machine, r_timer, timer
from whole_paper import RECORD

import tailcut
from tailcut.study.engine.cases import SCENARIOS
from tailcut.study.engine.grids import parse_grid

# The work, its time, the baseline, its time, the ratio in words, the target, and whether it is met.
Row = tuple[str, str, str, str, str, str, bool | None]


def sample(name: str) -> np.ndarray:
    return SCENARIOS[name].sample(tailcut.RStream(1))


def selection(x: np.ndarray, rng: object = None) -> Timer:
    """Timed for about as long as R takes, so that both sides average over the machine's swings."""
    return timer(partial(tailcut.select_threshold, x, rng=rng or tailcut.RStream(1)), at_least=2)


def faster(work: str, ours: float, baseline: str, theirs: float, target: float) -> Row:
    ratio = theirs / ours
    shown = f"{ratio:,.0f}" if ratio >= 20 else f"{ratio:.2f}"
    return (
        work,
        duration(ours),
        baseline,
        duration(theirs),
        f"{shown} times as fast",
        f"{target:g}",
        ratio >= target,
    )


def against_r() -> Iterator[Row]:
    if shutil.which("Rscript") is None:
        yield "EQD", "", "baseline.R", "", "not measured: R is not installed", "600", None
        return
    for name, target in (("case1", 600), ("case4", 600), ("case5", 200)):
        x = sample(name)
        sources = {"RStream": tailcut.RStream(1), "Generator": np.random.default_rng(1)}
        times = in_turn({"R": r_timer(x)} | {kind: selection(x, rng=rng) for kind, rng in sources.items()})
        for kind in sources:
            yield faster(f"EQD on {name}, `{kind}`", times[kind], "`baseline.R`", times["R"], target)


def for_each_value() -> Iterator[Row]:
    samples = {name: sample(name) for name in ("case1", "case8")}
    times = in_turn({name: selection(x) for name, x in samples.items()})
    for name, x in samples.items():
        times[name] /= 100 * tailcut.select_threshold(x).diagnostics["n_excesses"].sum()
    yield faster("EQD on case8, for each value resampled", times["case8"], "ours on case1", times["case1"], 1)


def other_selectors() -> Iterator[Row]:
    methods = ("northrop", "wadsworth", "danielsson2001", "danielsson2019")

    def run(x: np.ndarray, method: str, grid: str) -> None:
        try:
            tailcut.select_threshold(x, method, quantiles=parse_grid(grid).levels, rng=tailcut.RStream(1))
        except tailcut.SelectionError:
            # Danielsson 2001 often leaves too few excesses, which it finds only when its work is done.
            if method != "danielsson2001":
                raise

    for name in ("case1", "gaussian"):
        x, grid = sample(name), SCENARIOS[name].grid
        times = in_turn({method: timer(partial(run, x, method, grid)) for method in ("eqd", *methods)})
        for method in methods:
            yield faster(f"`{method}` on {name}, {grid}", times[method], "our EQD", times["eqd"], 1)


def fit() -> Iterator[Row]:
    y = tailcut.gpd.sample(1000, 0.5, 0.1, 1)
    times = in_turn(
        {"ours": timer(lambda: tailcut.fit_gpd(y, 0)), "SciPy": timer(lambda: genpareto.fit(y, floc=0))}
    )
    yield faster("`fit_gpd` on 1,000 values", times["ours"], "SciPy", times["SciPy"], 100)
    gains = []
    for seed, true_shape in enumerate(np.linspace(-0.9, 2, 30)):
        y = tailcut.gpd.sample(1000, 0.5, true_shape, seed)
        shape, _, scale = genpareto.fit(y, floc=0)
        if shape > -1:
            gains.append(tailcut.fit_gpd(y, 0).log_likelihood - genpareto.logpdf(y, shape, 0, scale).sum())
    work = f"its log-likelihood, {len(gains)} shapes from -0.9 to 2"
    yield work, "", "SciPy's", "", f"least gain {min(gains):.1e}", "0", min(gains) >= 0


def bare_levels(x: np.ndarray, n_resamples: int = 200, n_jobs: int = 1) -> None:
    tailcut.return_levels(x, probabilities=[1e-3, 1e-4, 1e-5], n_resamples=n_resamples, n_jobs=n_jobs)


def algorithm_2() -> Iterator[Row]:
    x = sample("case4")
    run = partial(bare_levels, x)
    stream = tailcut.RStream(1)
    plain = timer(lambda: [tailcut.select_threshold(x, rng=stream) for _ in range(200)])
    ours, theirs = in_turn({"all": timer(run), "eqd": plain}, 31).values()
    ratio = f"{ours / theirs:.2f} times as long"
    yield (
        "Algorithm 2 on case4",
        duration(ours),
        "200 of our EQD",
        duration(theirs),
        ratio,
        "1.25",
        ours <= 1.25 * theirs,
    )
    with Pool(2) as pool:
        ways = {str(jobs): partial(run, n_jobs=jobs) for jobs in (1, 2)}
        ways["apart"] = partial(pool.map, run, [100, 100], 1)
        times = in_turn({name: timer(way, time.perf_counter) for name, way in ways.items()}, 31)
    yield faster("Algorithm 2, `n_jobs=2`, wall time", times["2"], "`n_jobs=1`", times["1"], 1.8)
    limit = faster(
        "the machine's limit: two processes, half each", times["apart"], "`n_jobs=1`", times["1"], 0
    )
    yield *limit[:5], "", None


def overhead() -> Iterator[Row]:
    work = "the workflow's own overhead"
    if not RECORD.exists():
        yield work, "", "the whole run", "", "not measured: run `make benchmark-paper` first", "15%", None
        return
    record = json.loads(RECORD.read_text())
    spent, total = record["overhead"], record["total"]
    yield (
        work,
        f"{spent:,.0f} s",
        "the whole run",
        f"{total:,.0f} s",
        f"{spent / total:.1%}",
        "15%",
        spent < 0.15 * total,
    )


def main() -> None:
    warnings.simplefilter("ignore", tailcut.TailcutWarning)
    print(f"{machine()}\n\n| work | time | baseline | its time | result | target | met |\n{'|---' * 7}|")
    for part in (against_r, for_each_value, algorithm_2, other_selectors, fit, overhead):
        for *cells, met in part():
            print("|", " | ".join([*cells, {True: "yes", False: "NO", None: ""}[met]]), "|", flush=True)
    resources.main()


if __name__ == "__main__":
    main()
