"""Running a selector on a chunk of replicates: a row for each, also where it fails."""

import math
import time
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from tailcut._types import FloatArray
from tailcut.errors import SelectionError
from tailcut.selectors.choice import Selector, make_selector
from tailcut.streams import Stream
from tailcut.study.chunks import PathName, read_rows, replicates_of, write_rows
from tailcut.study.grids import parse_grid
from tailcut.study.samples import read_samples
from tailcut.study.scenarios import SCENARIOS
from tailcut.study.seeds import Seeding

_NO_ANSWER = {"threshold": math.nan, "level": math.nan, "scale": math.nan, "shape": math.nan, "n_excesses": 0}


def selector_for(settings: Mapping[str, Any], grid: str) -> Selector:
    """The selector of a method in the config, on this grid."""
    return make_selector(
        settings["selector"],
        quantiles=parse_grid(grid).levels,
        as_published=settings["as_published"],
        **settings["options"],
    )


def select_row(selector: Selector, x: FloatArray, stream: Stream) -> dict[str, Any]:
    """The choice and its fit, or the reason why there is none, with the CPU time that it took."""
    started = time.process_time()
    try:
        choice = selector.choose(x, stream)
        row = {
            "threshold": float(choice.threshold),
            "level": float(choice.level),
            "scale": float(choice.fit.scale),
            "shape": float(choice.fit.shape),
            "n_excesses": int(choice.fit.n_excesses),
            "status": "ok",
            "reason": "",
        }
    except SelectionError as error:
        row = {**_NO_ANSWER, "status": "failed", "reason": str(error)}
    return {**row, "n": x.size, "seconds": time.process_time() - started}


def select(task: Mapping[str, Any], earlier: Sequence[PathName], output: PathName) -> None:
    """Run the task's method on each of its scenarios and grids.

    `earlier` holds the rows of the method whose stream this one continues, if there is one.
    """
    settings = task["settings"]
    ends = _stream_ends(earlier, settings["after"]) if settings["after"] else None
    rows: list[dict[str, Any]] = []
    for name, grid in task["cells"]:
        scenario, selector = SCENARIOS[name], selector_for(settings, grid)
        for replicate, x, stream in _replicates(task, name):
            if ends is not None:
                stream.state[:] = np.frombuffer(ends[name, grid, replicate], dtype=stream.state.dtype)
            data = parse_grid(grid).data(x, scenario)
            if not rows:
                select_row(selector, data, stream.copy())  # loads the kernels, which must not be timed
            labels = {"scenario": name, "grid": grid, "method": task["method"], "replicate": replicate}
            rows.append({**labels, **select_row(selector, data, stream), "n": x.size})
            if task["keeps_stream"]:
                rows[-1]["stream"] = stream.state.tobytes()
    write_rows(pd.DataFrame(rows), output)


def _replicates(task: Mapping[str, Any], name: str) -> Iterator[tuple[int, FloatArray, Stream]]:
    scenario, seeding, replicates = SCENARIOS[name], Seeding.of(task), replicates_of(task["chunk"])
    if task["settings"]["serial_seed"] is None:
        yield from read_samples(task["samples"][name], scenario, replicates, seeding)
        return
    # Each sample is drawn from where the selector left the one stream.
    stream = seeding.r_stream(task["settings"]["serial_seed"])
    for replicate in replicates:
        yield replicate, scenario.sample(stream), stream


def _stream_ends(paths: Sequence[PathName], method: str) -> dict[tuple[str, str, int], bytes]:
    rows = read_rows(paths, check_place=True)
    rows = rows[rows["method"] == method]
    return dict(
        zip(zip(rows["scenario"], rows["grid"], rows["replicate"], strict=True), rows["stream"], strict=True)
    )
