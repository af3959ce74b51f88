"""One method's intervals on a chunk of replicates. The samples are those of the point estimates."""

import time
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from importlib import import_module
from typing import Any

import pandas as pd

from tailcut._types import FloatArray
from tailcut.errors import SelectionError
from tailcut.selectors.choice import Selector
from tailcut.streams import Stream
from tailcut.study.beyond.entries import distribution_of, draw, selector_of
from tailcut.study.chunks import replicates_of
from tailcut.study.intervals import failed_rows, limit_rows
from tailcut.study.targets import probability
from tailcut.uncertainty.bootstrap import Draws, parameter_bootstrap, threshold_bootstrap

AVERAGED = "averaged"
AVERAGED_MODULE = "tailcut.uncertainty.averaged"


def bootstrap(task: Mapping[str, Any]) -> pd.DataFrame:
    """A row for each distribution, replicate, kind of interval and target."""
    method, n, targets, confidences = task["method"], task["n"], task["targets"], [task["confidence"]]
    selector = selector_of(method, task["grid"])
    rows = []
    for entry in task["distributions"]:
        distribution = distribution_of(entry)
        for replicate in replicates_of(task["chunk"]):
            x, stream = draw(distribution, entry["name"], n, replicate, task["seed"])
            labels = {"distribution": entry["name"], "n": n, "grid": task["grid"], "method": method["name"]}
            for kind, run in _kinds(task, selector, x, stream):
                started = time.process_time()
                try:
                    limits = limit_rows(run(), targets, confidences)
                except SelectionError as error:
                    limits = failed_rows(str(error), targets, confidences)
                more = {"uncertainty": kind, "replicate": replicate, "seconds": time.process_time() - started}
                rows += [{**labels, **more, **limit} for limit in limits]
    return pd.DataFrame(rows)


def _kinds(
    task: Mapping[str, Any], selector: Selector, x: FloatArray, stream: Stream
) -> Iterator[tuple[str, Callable[[], Draws]]]:
    """The intervals that `return_levels` would give from this stream, by its names for them."""
    probabilities = [probability(target, x.size) for target in task["targets"]]

    def averaged() -> Draws:
        # By name, so that the other methods' fingerprints do not take in its code.
        averaged_levels = import_module(AVERAGED_MODULE).averaged_levels
        problem, level = selector.problem(x, stream), task["confidence"] / 100
        return averaged_levels(problem, probabilities, per_year=None, confidence_level=level)[0]

    def bootstrapped(kind: str) -> Draws:
        own, count = stream.copy(), task["n_simulations"]
        known = parameter_bootstrap(selector.choose(x, own).fit, probabilities, own, n_simulations=count)
        if kind == "parameter":
            return known
        return threshold_bootstrap(
            x, selector, probabilities, own, n_resamples=task["n_resamples"], n_simulations=count
        )

    if task["method"]["name"] == AVERAGED:
        yield AVERAGED, averaged
    else:
        yield from ((kind, partial(bootstrapped, kind)) for kind in ("parameter", "threshold"))
