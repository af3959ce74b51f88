"""A progress bar on a terminal, and an early word anywhere on how long a slow run will take."""

import sys
import time
from dataclasses import replace
from typing import Any

import numpy as np
from numba.core import event
from tqdm import tqdm

from tailcut.analysis.events import Events
from tailcut.analysis.run import Question, answer

LONG_SECONDS = 10
_PILOT_VALUES = 10_000
_PILOT_COUNTS = {"n_bootstraps": 100, "n_simulations": 200}


def duration(seconds: float) -> str:
    """A rough length of time."""
    for limit, unit, length in ((90, "seconds", 1), (5_400, "minutes", 60), (172_800, "hours", 3_600)):
        if seconds < limit:
            return f"{seconds / length:.0f} {unit}"
    return f"{seconds / 86_400:,.0f} days"


class _Compiling(event.Listener):
    """When Numba last compiled, to keep that out of the estimate."""

    def __init__(self) -> None:
        self.last = 0.0

    def on_start(self, _: Any) -> None:
        self.last = time.monotonic()

    def on_end(self, _: Any) -> None:
        self.last = time.monotonic()


class Progress:
    """Call it with (done, total) inside its `with` block."""

    def __init__(self) -> None:
        self._compiling = _Compiling()
        self._bar: tqdm | None = None
        self._mark: tuple[float, int] | None = None
        self._promised: float | None = None

    def __enter__(self) -> "Progress":
        event.register("numba:compile", self._compiling)
        return self

    def __exit__(self, *_: object) -> None:
        event.unregister("numba:compile", self._compiling)
        if self._bar is not None:
            self._bar.close()

    def __call__(self, done: int, total: int) -> None:
        now = time.monotonic()
        if self._mark is None or self._mark[0] < self._compiling.last:
            self._mark = now, done
        elif now - self._mark[0] > 1 and done > self._mark[1] + 2:
            self._announce((now - self._mark[0]) * (total - done) / (done - self._mark[1]))
        if self._bar is None and sys.stderr.isatty():
            layout = "{percentage:3.0f}% |{bar:40}| {remaining} left"
            self._bar = tqdm(total=total, initial=done, bar_format=layout, leave=False, smoothing=0.1)
        if self._bar is not None:
            self._bar.update(done - self._bar.n)

    def _announce(self, seconds: float, advice: str = "") -> None:
        """Say it once, and again only if the run proves much slower."""
        if seconds > LONG_SECONDS and (self._promised is None or seconds > 2 * self._promised):
            lead = (
                "This will take about"
                if self._promised is None
                else "Slower than expected: the rest takes about"
            )
            tqdm.write(f"{lead} {duration(seconds)}.{advice}", file=sys.stderr)
            self._promised = seconds

    def forecast(self, events: Events, question: Question) -> None:
        """Where even the first step will be slow, time a small version of the run and scale it up."""
        options = dict(question.options)
        size = min(events.n, _PILOT_VALUES)
        growth = 1.0
        for name, most in _PILOT_COUNTS.items():
            if isinstance(options.get(name), int) and options[name] > most:
                growth, options[name] = max(growth, options[name] / most), most
        for name in ("quantiles", "candidates"):
            if (given := len(options.get(name, ()))) > 20:
                options[name] = options[name][:: given // 20]
                growth *= given / len(options[name])
        growth *= events.n / size
        if growth * size < 5 * _PILOT_VALUES:
            return
        rows = np.linspace(0, events.n - 1, size).astype(int)
        small = replace(events, values=events.sign * events.x[rows], times=None, peaks=None, coverage=None)
        passes = 1.0
        if question.levels and question.kind == "threshold":
            jobs = options["n_jobs"] if isinstance(question.rng, int) else 1
            passes += options.pop("n_resamples", 200) / jobs
        pilot = replace(question, rng=1, options=options, periods=None, aep=None)
        if question.levels:
            kind = "parameter" if question.kind == "threshold" else question.kind
            pilot = replace(pilot, probabilities=[1e-9], uncertainty=kind)
        try:
            for _ in range(2):  # the first loads the compiled code
                start = time.monotonic()
                answer(small, pilot)
        except ValueError:
            return  # the run itself says what is wrong, or else is timed as it goes
        advice = " Fewer --resamples, or a --grid that starts higher, would be quicker." * (passes > 1)
        self._announce((time.monotonic() - start) * growth * passes, advice)
