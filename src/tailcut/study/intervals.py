"""Running Algorithm 1, 1b or 2 on a chunk of replicates. Only the intervals' limits are kept."""

import math
import time
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from tailcut._types import FloatArray
from tailcut.errors import SelectionError
from tailcut.gpd import fit_above
from tailcut.streams import Stream
from tailcut.study.chunks import PathName, read_rows, replicates_of, write_rows
from tailcut.study.grids import parse_grid
from tailcut.study.samples import read_samples
from tailcut.study.scenarios import SCENARIOS
from tailcut.study.seeds import Seeding
from tailcut.study.selection import selector_for
from tailcut.study.targets import probability
from tailcut.uncertainty.bootstrap import Draws, parameter_bootstrap, threshold_bootstrap


def limit_rows(draws: Draws, targets: Sequence[str], confidences: Sequence[float]) -> list[dict[str, Any]]:
    """A row for each confidence level, in percent, and each target of the draws."""
    outcome = {"status": "ok", "reason": "", "failed_resamples": sum(draws.failures.values())}
    return [
        {"target": target, "confidence": confidence, "lower": float(lower), "upper": float(upper), **outcome}
        for confidence in confidences
        for target, lower, upper in zip(targets, *draws.limits(confidence / 100), strict=True)
    ]


def failed_rows(reason: str, targets: Sequence[str], confidences: Sequence[float]) -> list[dict[str, Any]]:
    """The rows of a replicate that has no intervals."""
    outcome = {"status": "failed", "reason": reason, "failed_resamples": 0}
    return [
        {"target": target, "confidence": confidence, "lower": math.nan, "upper": math.nan, **outcome}
        for confidence in confidences
        for target in targets
    ]


def bootstrap(task: Mapping[str, Any], selections: Sequence[PathName], output: PathName) -> None:
    """Run the task's algorithm on each of its scenarios and grids.

    Algorithms 1 and 1b start from the thresholds in `selections`. Algorithm 2 makes its own choices.
    """
    seeding, targets, confidences = Seeding.of(task), task["targets"], task["confidences"]
    keys = ["scenario", "grid", "replicate"]
    chosen = read_rows(selections, check_place=True).set_index(keys) if selections else None
    names = {"method": task["method"], "selector": task["selector"], "algorithm": task["algorithm"]}
    rows = []
    for name, grid in task["cells"]:
        scenario = SCENARIOS[name]
        probabilities = np.array([probability(target, scenario.n) for target in targets])
        for replicate, x, _ in read_samples(
            task["samples"][name], scenario, replicates_of(task["chunk"]), seeding
        ):
            started = time.process_time()
            data = parse_grid(grid).data(x, scenario)
            # Where only the data above the mode are used, a level is exceeded by a larger share of them.
            shares = probabilities * (x.size / data.size)
            stream = seeding.start(scenario, replicate, "intervals")
            try:
                if chosen is None:
                    draws = _unknown_threshold(task, grid, data, shares, stream)
                else:
                    draws = _known_threshold(task, chosen.loc[name, grid, replicate], data, shares, stream)
                limits = limit_rows(draws, targets, confidences)
            except SelectionError as error:
                limits = failed_rows(str(error), targets, confidences)
            seconds = time.process_time() - started
            labels = {"scenario": name, "grid": grid, **names, "replicate": replicate}
            rows += [{**labels, **limit, "seconds": seconds} for limit in limits]
    write_rows(pd.DataFrame(rows), output)


def _known_threshold(
    task: Mapping[str, Any], selection: pd.Series, x: FloatArray, probabilities: FloatArray, stream: Stream
) -> Draws:
    if selection["status"] != "ok":
        raise SelectionError(selection["reason"])
    settings = task["settings"]
    return parameter_bootstrap(
        fit_above(x, selection["threshold"], task["selector_settings"]["as_published"]),
        probabilities,
        stream,
        n_simulations=settings["n_simulations"],
        draw_count=settings["uncertainty"] == "rate",
        as_published=settings["as_published"],
    )


def _unknown_threshold(
    task: Mapping[str, Any], grid: str, x: FloatArray, probabilities: FloatArray, stream: Stream
) -> Draws:
    settings = task["settings"]
    return threshold_bootstrap(
        x,
        selector_for(task["selector_settings"], grid),
        probabilities,
        stream,
        n_resamples=settings["n_resamples"],
        n_simulations=settings["n_simulations"],
    )
