"""Prints the table of docs/performance.md, timing this checkout and the first release in turn.

With no arguments it takes about three minutes. Run it on an otherwise idle machine: `make benchmark`.
The parts `make` and `paper` run the workflow in both versions, take some minutes and half an hour, and
must be asked for by name. They time the last commit, not uncommitted edits.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
from timing import HERE, Version, duration, in_turn, keep_to_avx2, machine, r_timer, vector_set

import tailcut
from tailcut.cli import main as command_line
from tailcut.study.engine.cases import SCENARIOS

RELEASE = "9b1057d"
ROOT = HERE.parent

Row = list[str]


@dataclass(frozen=True)
class Setting:
    """The two versions, a folder for temporary files, and how many rounds the quickest rows get."""

    ours: Version
    released: Version
    scratch: Path
    rounds: int

    def sample(self, name: str, n: int | None = None) -> Path:
        """A file with a sample from one of the paper's scenarios, at its own size or at `n`."""
        scenario = SCENARIOS[name] if n is None else SCENARIOS[name].resized(n)
        np.savetxt(path := self.scratch / f"{name}-{n}.txt", scenario.sample(tailcut.RStream(1)), "%.17g")
        return path

    def both(self, work: str, sample: Path, **options: object) -> list[float]:
        """Our CPU time and the release's."""
        timers = [version.timer(work, sample, **options) for version in (self.ours, self.released)]
        return in_turn(timers, self.rounds)


def checkout(commit: str, parent: Path) -> Version:
    """The commit's files, in a new folder."""
    folder = tempfile.mkdtemp(dir=parent)
    archive = subprocess.run(["git", "archive", commit], cwd=ROOT, stdout=subprocess.PIPE, check=True)
    subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
    return Version(Path(folder))


def share(work: str, ours: float, theirs: float, baseline: str = RELEASE, target: float | None = None) -> Row:
    """A row that gives our time as a share of the baseline's, which should be at most the target."""
    ratio = ours / theirs
    verdict = ["", ""] if target is None else [f"{target:g}", "yes" if ratio <= target else "NO"]
    return [work, duration(ours), baseline, duration(theirs), f"{ratio:#.3g}", *verdict]


def unmeasured(work: str, reason: str) -> Row:
    return [work, "", "", "", f"not measured: {reason}", "", ""]


def eqd(setting: Setting) -> Iterator[Row]:
    x = setting.sample("case1")
    if shutil.which("Rscript"):
        ours, theirs = in_turn([setting.ours.timer("select", x), r_timer(x)], setting.rounds // 2 + 1)
        target = 800 if vector_set() == "AVX-512" else 600
        result = [
            f"{theirs / ours:,.0f} times as fast",
            str(target),
            "yes" if theirs / ours >= target else "NO",
        ]
        yield ["EQD on case1", duration(ours), "`baseline.R`", duration(theirs), *result]
    else:
        yield unmeasured("EQD against `baseline.R`", "R is not installed")
    for method in ("eqd", "varty", "tails"):
        yield share(f"`{method}` on case1", *setting.both("select", x, method=method))
    yield share("`eqd`, then its `diagnostics`", *setting.both("select", x, diagnostics=True))
    yield share("`eqd` on 120,000 values", *setting.both("select", setting.sample("case1", 120_000)))


def algorithm_2(setting: Setting) -> Iterator[Row]:
    x = setting.sample("case4")
    yield share("Algorithm 2 on case4", *setting.both("levels", x), target=0.6)
    pair = (setting.ours, Version(setting.ours.root))

    def apart() -> float:
        started = time.perf_counter()
        for version in pair:
            version.start("levels", x, n_resamples=100)
        for version in pair:
            version.finish()
        return time.perf_counter() - started

    apart()
    times = in_turn([setting.ours.timer("levels", x, "wall", n_jobs=2), apart], setting.rounds)
    yield share("Algorithm 2, `n_jobs=2`, wall time", *times, "two processes, half each", 1.05)


def first_calls(setting: Setting) -> Iterator[Row]:
    def first(version: Version, command: str) -> float:
        years = [] if command == "select" else ["--years", str(tailcut.datasets.NIDD_YEARS)]
        return version.cold(
            [sys.executable, "-m", "tailcut", command, str(tailcut.datasets.NIDD_FILE), *years]
        ).cpu

    rounds, ours = setting.rounds // 8 + 1, {}
    for command in ("select", "levels"):
        timers = [partial(first, version, command) for version in (setting.ours, setting.released)]
        ours[command], theirs = in_turn(timers, rounds)
        yield share(f"first `tailcut {command}`, compiling", ours[command], theirs, target=0.6)
    work = "first `tailcut estimate`, compiling"
    if command_line.get_command(None, "estimate") is None:
        yield unmeasured(work, "there is no such command")
    else:
        [seconds] = in_turn([partial(first, setting.ours, "estimate")], rounds)
        yield share(work, seconds, ours["levels"], "our first `levels`", 1)


def others(setting: Setting) -> Iterator[Row]:
    x, ours = setting.sample("case1"), setting.ours
    timers = {"`fit_tail` with three levels": ours.timer("tail", x)}
    timers |= {f"`{name}`": ours.timer("select", x, method=name) for name in ("northrop", "danielsson2019")}
    *times, eqd_time = in_turn([*timers.values(), ours.timer("select", x)], setting.rounds)
    for name, seconds in zip(timers, times, strict=True):
        yield share(f"{name} on case1", seconds, eqd_time, "our EQD")
    np.savetxt(y := setting.scratch / "excesses.txt", tailcut.gpd.sample(1000, 0.5, 0.1, 1))
    times = in_turn([ours.timer("fit", y), ours.timer("scipy_fit", y)], setting.rounds)
    yield share("`fit_gpd` on 1,000 values", *times, "SciPy")


def workflow(target: str, clock: str, n_rounds: int, scratch: Path) -> list[float]:
    """A target of the Makefile in fresh copies of each version, with this environment for its install."""
    command = ["make", target, f"BIN={Path(sys.executable).parent}", "INSTALLED="]

    def fresh(commit: str) -> float:
        return getattr(checkout(commit, scratch).cold(command), clock)

    return in_turn([partial(fresh, commit) for commit in ("HEAD", RELEASE)], n_rounds)


def headline(setting: Setting) -> Iterator[Row]:
    times = workflow("headline", "wall", setting.rounds // 4 + 1, setting.scratch)
    yield share("`make` on a fresh clone, wall time", *times, target=0.6)


def paper(setting: Setting) -> Iterator[Row]:
    yield share("the whole paper", *workflow("paper", "cpu", 1, setting.scratch), target=0.55)


QUICK = {"eqd": eqd, "algorithm2": algorithm_2, "first": first_calls, "others": others}
PARTS = QUICK | {"make": headline, "paper": paper}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=list(QUICK), help=f"any of {', '.join(PARTS)}")
    parser.add_argument("--released", type=Path, help=f"a checkout of {RELEASE}; by default git makes one")
    parser.add_argument("--rounds", type=int, default=7, help="how often the quickest rows are timed")
    parser.add_argument("--avx2", action="store_true", help="leave a CPU's AVX-512 unused, in both versions")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"unknown part {unknown.pop()!r}: choose from {', '.join(PARTS)}")
    if arguments.rounds < 1:
        parser.error("--rounds must be at least 1")
    if arguments.released and not (arguments.released / "src" / "tailcut").is_dir():
        parser.error(f"{arguments.released} is not a checkout of tailcut")
    if arguments.avx2:
        keep_to_avx2()
    with tempfile.TemporaryDirectory() as scratch:
        released = Version(arguments.released) if arguments.released else checkout(RELEASE, Path(scratch))
        setting = Setting(Version(ROOT), released, Path(scratch), arguments.rounds)
        print(f"{machine()}, {os.cpu_count()} cores, load {os.getloadavg()[0]:.1f} at the start\n")
        print(f"| work | time | baseline | its time | ratio | target | met |\n{'|---' * 7}|")
        for part in arguments.parts:
            for row in PARTS[part](setting):
                print("|", " | ".join(row), "|", flush=True)


if __name__ == "__main__":
    main()
